import { crosscheckStudy, type Crosscheck } from "@firstpass/analysis/crosscheck";
import { withPackages } from "../crosscheck-with.ts";
import { open } from "../open.ts";
import type { ModelInput, ModelOptions } from "../options.ts";

export interface CrosscheckOptions extends ModelOptions {
  /** The largest difference of CDFs that counts as agreement; by default ten times the tolerance. */
  readonly within?: number;
  readonly cost?: string;
  /** Packages to run the model in as well: driftdm, dmcfun, ggdmc, rtdists or pyddm. They must be installed. */
  readonly with?: string | readonly string[];
}

/** Runs every solver that accepts the model, and compares each with `solver`, or else with the automatic choice. */
export async function crosscheck(model: ModelInput, options: CrosscheckOptions = {}): Promise<Crosscheck> {
  const study = await open(model, options, { also: ["within", "cost", "with"], cost: options.cost });
  return withPackages(study, crosscheckStudy(study, options.within), [options.with ?? []].flat(), options.within);
}
