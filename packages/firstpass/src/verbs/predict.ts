import { predictStudy, type Prediction } from "@firstpass/analysis/predict";
import { open } from "../open.ts";
import type { ModelInput, ModelOptions } from "../options.ts";

export interface PredictOptions extends ModelOptions {
  /** By default 0.1, 0.3, 0.5, 0.7 and 0.9. */
  readonly quantiles?: readonly number[];
}

/** Response probabilities, means and quantiles at the model's values. */
export async function predict(model: ModelInput, options: PredictOptions = {}): Promise<Prediction> {
  return predictStudy(await open(model, options, { also: ["quantiles"], data: "levels" }), options.quantiles);
}
