// The folder in which a run keeps its finished units and its samplers' states. docs/long-runs.md gives the layout.
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import type { Study } from "@firstpass/analysis/study";
import { InputError } from "@firstpass/core";
import { writeAtomically } from "../disk.ts";
import { decode, digest, encode } from "./codec.ts";

export const checkpointVersion = 1;

/** What must be equal for two runs to be the same run. */
export interface Identity {
  readonly verb: string;
  readonly spec: string;
  readonly data: string;
  readonly plugins: string;
  readonly shard?: string;
}

const differences: Record<keyof Identity, string> = {
  verb: "another verb",
  data: "other data",
  spec: "another spec, seed or setting",
  plugins: "other plugins",
  shard: "another shard",
};

/** `pluginPaths` count by their content. Where the data lie does not count, so a run may move. */
export function identityOf(verb: string, { spec, trials }: Study, pluginPaths: readonly string[] = []): Identity {
  const subjects = trials?.subjects.map(({ name, cells }) => [
    name,
    cells.map(({ times, timeouts, trimmed }) => [times, timeouts, trimmed]),
  ]);
  return {
    verb,
    spec: digest({ ...spec, data: undefined }),
    data: digest([trials?.cells, subjects]),
    plugins: digest(pluginPaths.map((path) => readFileSync(path, "utf8"))),
  };
}

/** How two runs differ, if they do. */
export function differenceOf(a: Identity, b: Identity): string | undefined {
  const key = (Object.keys(differences) as (keyof Identity)[]).find((one) => a[one] !== b[one]);
  return key && differences[key];
}

export function checkVersion({ version }: { version: number }, file: string): void {
  if (version > checkpointVersion)
    throw new InputError(`Its format version, ${version}, is newer than this release. Update firstpass.`, { file });
}

export function keyOf(task: string, input: unknown): string {
  return digest([task, input]);
}

export class Checkpoint {
  readonly folder: string;

  constructor(folder: string) {
    this.folder = folder;
  }

  /** Starts the checkpoint of the run that writes `out`, or with `resume` takes up the one that is there. */
  static open(out: string, identity: Identity, resume: boolean): Checkpoint {
    const checkpoint = new Checkpoint(`${out}.checkpoint`);
    const file = checkpoint.folder;
    const manifest = checkpoint.read<{ version: number; identity: Identity }>("manifest");
    if (!manifest && checkpoint.names().length > 0)
      throw new InputError("This folder is in the way of the run's checkpoint. Move it, or choose another --out.", {
        file,
      });
    if (manifest && checkpoint.holdsWork()) {
      if (!resume)
        throw new InputError(
          "An unfinished run is kept here. Finish it with --resume, or delete this folder to start again.",
          { file },
        );
      checkVersion(manifest, file);
      const difference = differenceOf(manifest.identity, identity);
      if (difference)
        throw new InputError(
          `This checkpoint is from ${difference}. Repeat the command that made it, or choose another --out.`,
          { file },
        );
      return checkpoint;
    }
    mkdirSync(file, { recursive: true });
    checkpoint.write("manifest", { firstpass: "checkpoint", version: checkpointVersion, identity });
    return checkpoint;
  }

  /** Undefined if it is absent or damaged: what it held is then computed again. */
  read<T>(name: string): T | undefined {
    try {
      return decode<T>(readFileSync(this.path(name), "utf8"));
    } catch {
      return undefined;
    }
  }

  write(name: string, value: unknown): void {
    writeAtomically(this.path(name), encode(value));
  }

  delete(name: string): void {
    rmSync(this.path(name), { force: true });
  }

  output(key: string): { output: unknown } | undefined {
    return this.read(`${key}.done`);
  }

  finish(key: string, output: unknown): void {
    this.write(`${key}.done`, { output });
    this.delete(`${key}.state`);
  }

  /** The entries that it holds, without drafts. */
  names(): string[] {
    const files = existsSync(this.folder) ? readdirSync(this.folder) : [];
    return files.filter((file) => !file.startsWith(".")).map((file) => file.replace(/\.json$/, ""));
  }

  holdsWork(): boolean {
    return this.names().some((name) => /\.(done|state|job)$/.test(name));
  }

  remove(): void {
    rmSync(this.folder, { recursive: true, force: true, maxRetries: 3 });
  }

  private path(name: string): string {
    return join(this.folder, `${name}.json`);
  }
}
