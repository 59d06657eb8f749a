import { listComponents, type Listing } from "@firstpass/analysis/plugins";
import { checkOptionNames, registryFor } from "../open.ts";
import type { ModelOptions } from "../options.ts";

export type { Listing };

export interface PluginsOptions extends Pick<ModelOptions, "plugins"> {
  /** Lists the components of this name alone, with their options, parameters and references. */
  readonly name?: string;
}

/** The models, solvers and other components that are loaded. */
export async function plugins(options: PluginsOptions = {}): Promise<Listing> {
  checkOptionNames(options, ["name", "plugins"]);
  return listComponents(registryFor(options), options.name);
}
