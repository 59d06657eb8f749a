import { type Distribution, isInvalid } from "@firstpass/core";
import { along, scales, withValue } from "@firstpass/numerics/box";
import { dot, symmetricEigen } from "@firstpass/numerics/matrix";
import { pooledTimes } from "@firstpass/summaries/samples";
import type { Scorer } from "../scorer.ts";
import type { Axis } from "./axes.ts";
import type { Problem } from "./problem.ts";

/** An eigenvalue of the correlations between effects that is zero but for the error of the differences. */
const singular = 1e-8;

/**
 * The coefficients of which some combination leaves every prediction as it is, as scaling
 * drift, bound and noise together does. Their effects on the predictions are then linearly dependent.
 */
export async function confounded(problem: Problem, estimate: Float64Array, axes: readonly Axis[]): Promise<number[]> {
  const positions = [...axes.keys()].filter((i) => axes[i].hasEffect);
  if (positions.length < 2) return [];
  const scale = scales(problem, estimate);
  // Dependence that matters holds off a limit too, whereas a variability near 0 mimics a shift only there.
  const inward = axes.map(({ limit }, i) => (limit ? (limit === "lower" ? scale[i] : -scale[i]) : 0));
  const point = along(estimate, 0.1, inward);
  const points = positions.flatMap((i) =>
    [1, -1].map((sign) => withValue(point, i, point[i] + sign * 2e-5 * scale[i])),
  );
  const predictions = (await problem.objective().near(estimate).terms?.(points)) ?? cdfsAt(problem, estimate, points);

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

/** For a cost that has no terms for single trials. */
function cdfsAt(problem: Problem, centre: Float64Array, points: Float64Array[]): (Float64Array | undefined)[] {
  const { predictor } = problem.scorer;
  const times = probeTimes(problem.scorer);
  const solved = predictor.solve(problem.counted(points), predictor.plan(centre, predictor.precision));
  return solved.map((distributions) => (isInvalid(distributions) ? undefined : cdfsOf(distributions, times)));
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
