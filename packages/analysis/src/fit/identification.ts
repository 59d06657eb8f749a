import { type Distribution, isInvalid } from "@firstpass/core";
import { along, scales, withValue } from "@firstpass/numerics/box";
import { dot, symmetricEigen } from "@firstpass/numerics/matrix";
import { pooledTimes } from "@firstpass/summaries/samples";
import type { Scorer } from "../scorer.ts";
import type { Problem } from "./problem.ts";

/** An eigenvalue of the correlations between effects that is zero but for the error of the differences. */
const singular = 1e-8;

/**
 * Among the coefficients at `positions`, those of which some combination leaves every prediction as it is, as scaling
 * drift, bound and noise together does. Their effects on the predictions are then linearly dependent.
 */
export function confounded(problem: Problem, point: Float64Array, positions: readonly number[]): number[] {
  if (positions.length < 2) return [];
  const scale = scales(problem, point);
  const points = positions.flatMap((i) =>
    [1, -1].map((sign) => withValue(point, i, point[i] + sign * 2e-5 * scale[i])),
  );
  const { scorer } = problem;
  const precision = scorer.predictor.plan(point, scorer.predictor.precision);
  const times = probeTimes(scorer);
  const predictions = scorer.predictor
    .solve(problem.counted(points), precision)
    .map((solved) => (isInvalid(solved) ? undefined : cdfsOf(solved, times)));

  const effects = positions.flatMap((position, k) => {
    const [ahead, behind] = [predictions[2 * k], predictions[2 * k + 1]];
    const effect = ahead && behind && along(ahead, -1, behind);
    const size = effect ? Math.sqrt(dot(effect, effect)) : 0;
    return effect && size > 0 ? [{ position, direction: effect.map((change) => change / size) }] : [];
  });
  const { values, vectors } = symmetricEigen(effects.map((a) => effects.map((b) => dot(a.direction, b.direction))));
  const flat = vectors.filter((_, k) => values[k] < singular);
  return effects.filter((_, k) => flat.some((vector) => Math.abs(vector[k]) > 0.02)).map(({ position }) => position);
}

/** Times spread over the observed ones, more densely at both ends. */
function probeTimes({ subjects, cost }: Scorer): Float64Array {
  const all = pooledTimes(subjects.flatMap(({ cells }) => cells.flatMap(({ times }) => times)));
  const at = (k: number): number => all[Math.round(((all.length - 1) * (1 - Math.cos((Math.PI * k) / 23))) / 2)] ?? 0;
  return Float64Array.from({ length: 24 }, (_, k) => Math.min(at(k), cost.horizon));
}

function cdfsOf(distributions: readonly Distribution[], times: Float64Array): Float64Array {
  const { responses } = distributions[0];
  const values = new Float64Array(distributions.length * responses * times.length);
  let at = 0;
  for (const distribution of distributions)
    for (let response = 0; response < responses; response++)
      distribution.cdf(response, times, values.subarray(at, (at += times.length)));
  return values;
}
