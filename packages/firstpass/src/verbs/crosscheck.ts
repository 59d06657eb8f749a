import { crosscheckStudy, type Crosscheck } from "@firstpass/analysis/crosscheck";
import { open } from "../open.ts";
import type { ModelInput, ModelOptions } from "../options.ts";

export interface CrosscheckOptions extends ModelOptions {
  /** The largest difference of CDFs that counts as agreement; by default ten times the tolerance. */
  readonly within?: number;
  readonly cost?: string;
}

/** Runs every solver that accepts the model, and compares each with `solver`, or else with the automatic choice. */
export async function crosscheck(model: ModelInput, options: CrosscheckOptions = {}): Promise<Crosscheck> {
  return crosscheckStudy(await open(model, options, { also: ["within", "cost"], cost: options.cost }), options.within);
}
