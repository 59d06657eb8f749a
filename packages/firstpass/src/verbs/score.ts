import { scoreStudy, type Score } from "@firstpass/analysis/score";
import { open } from "../open.ts";
import type { ModelInput, ModelOptions } from "../options.ts";

export interface ScoreOptions extends ModelOptions {
  readonly cost?: string;
}

/** The cost at the model's values. */
export async function score(model: ModelInput, options: ScoreOptions = {}): Promise<Score> {
  return scoreStudy(await open(model, options, { also: ["cost"], cost: options.cost }));
}
