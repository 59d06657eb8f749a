import { InputError } from "@firstpass/core";
import { survivalAt } from "@firstpass/numerics/distribution";
import { predictedMoments, predictedQuantiles } from "@firstpass/summaries/predicted";
import { Predictor } from "./predictor.ts";
import { defaultedValues, type Study } from "./study.ts";

export interface PredictedCell {
  readonly condition: string;
  readonly response: string;
  readonly p: number;
  /** In seconds, given the response; NaN for a response that cannot occur. So are the quantiles. */
  readonly meanRt: number;
  readonly sdRt: number;
  readonly quantiles: Readonly<Record<string, number>>;
}

export interface Prediction {
  readonly cells: readonly PredictedCell[];
  /** For each condition, the probability of no response. */
  readonly undecided: Readonly<Record<string, number>>;
  /** The solver's estimate of the largest error of a CDF. */
  readonly error: number;
  readonly warnings: readonly string[];
}

export function predictStudy(study: Study, probabilities: readonly number[] = [0.1, 0.3, 0.5, 0.7, 0.9]): Prediction {
  if (!probabilities.every((p) => p > 0 && p < 1))
    throw new InputError(`quantiles must be probabilities between 0 and 1, but are ${probabilities.join(", ")}.`);
  const ascending = probabilities.toSorted((a, b) => a - b);
  const predictor = new Predictor(study);
  const distributions = predictor.at();
  const cells = study.cells.flatMap(({ condition }, i) =>
    study.responses.map((response, r) => {
      const { p, mean, sd } = predictedMoments(distributions[i], r);
      const quantiles = predictedQuantiles(distributions[i], r, ascending).map((time, k) => [ascending[k], time]);
      return { condition, response, p, meanRt: mean, sdRt: sd, quantiles: Object.fromEntries(quantiles) };
    }),
  );
  const undecided = study.cells.map(({ condition }, i) => [condition, survivalAt(distributions[i], Infinity)]);
  const error = distributions.reduce((largest, one) => Math.max(largest, one.error), 0);
  return {
    cells,
    undecided: Object.fromEntries(undecided),
    error,
    warnings: [...defaultedValues(study), ...predictor.doubts(distributions)],
  };
}
