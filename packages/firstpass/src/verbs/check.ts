import { checkStudy, type Check } from "@firstpass/analysis/check";
import { open } from "../open.ts";
import type { ModelInput, ModelOptions } from "../options.ts";

/** Validates a model and its data, and says how both were understood. */
export async function check(model: ModelInput, options: ModelOptions = {}): Promise<Check> {
  return checkStudy(await open(model, options));
}
