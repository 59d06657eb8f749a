import { type FitOverrides, type Fits, fitStudy, withFitOverrides } from "@firstpass/analysis/fit";
import { runnerFor } from "../host.ts";
import { open } from "../open.ts";
import type { ModelInput, ModelOptions } from "../options.ts";

export interface FitOptions extends ModelOptions, FitOverrides {
  readonly cost?: string;
}

/** Point estimates. A subject that cannot be fitted is listed in `failures`; it rejects only if none can be. */
export async function fit(model: ModelInput, options: FitOptions = {}): Promise<Fits> {
  const study = await open(model, options, { also: ["cost", "optimizer", "by", "verbose"], cost: options.cost });
  return fitStudy(withFitOverrides(study, options), runnerFor(options), options);
}
