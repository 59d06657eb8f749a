import { resolve } from "node:path";
import { openStudy, type Study } from "@firstpass/analysis/study";
import type { Trials } from "@firstpass/data";
import { registryFor } from "@firstpass/library/open";
import { Source, type Spec } from "@firstpass/spec";
import { loadPlugins } from "../load-plugins.ts";

/** A study as plain data, from which another thread or machine builds the same one. */
export interface Parcel {
  readonly spec: Spec;
  readonly file: string;
  readonly trials?: Trials;
}

export function pack({ spec, source, trials }: Study): Parcel {
  return { spec, file: source.file, trials };
}

export async function unpack({ spec, file, trials }: Parcel, pluginPaths?: readonly string[]): Promise<Study> {
  const registry = registryFor({ plugins: await loadPlugins(pluginPaths) });
  return openStudy({ spec, trials, registry, source: new Source(file) });
}

export function absolute(paths: readonly string[] = []): string[] {
  return paths.map((path) => resolve(path));
}
