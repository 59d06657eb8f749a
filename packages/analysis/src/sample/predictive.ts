// Posterior predictive summaries: response shares and quantiles of replicated data sets, beside the observed ones.
import { isInvalid, type Distribution, type Random } from "@firstpass/core";
import { drawBeta } from "@firstpass/numerics/random";
import { invertCdf } from "@firstpass/summaries/invert";
import { timeLaw } from "@firstpass/summaries/law";
import { pooledTimes, sampleQuantile } from "@firstpass/summaries/samples";
import { trialCount } from "@firstpass/summaries/observed";
import { Predictor } from "../predictor.ts";
import type { Scorer } from "../scorer.ts";
import type { Study } from "../study.ts";
import type { Predictive, PredictiveCell } from "./types.ts";

const probs = [0.1, 0.3, 0.5, 0.7, 0.9];

/** Far below the sampling error of any quantile. */
const precision = 1e-3;

export function predictiveOf(
  study: Study,
  scorer: Scorer,
  points: readonly Float64Array[],
  random: Random,
): PredictiveCell[] {
  const { cells, subjects } = scorer;
  const predictor = new Predictor(study, cells);
  const counts = cells.map((_, i) => subjects.reduce((sum, subject) => sum + trialCount(subject.cells[i]), 0));
  const replicas = cells.map(() => study.responses.map((): number[][] => []));
  for (const point of points) {
    const [distributions] = predictor.solve([point], { tolerance: Math.max(precision, predictor.precision.tolerance) });
    if (isInvalid(distributions)) continue;
    replicas.forEach((byResponse, i) =>
      byResponse.forEach((list, response) => list.push(replicate(distributions[i], response, counts[i], random))),
    );
  }
  return cells.flatMap(({ condition }, i) =>
    study.responses.map((response, r) => {
      const times = pooledTimes(subjects.map((subject) => subject.cells[i].times[r]));
      const observed = [times.length / counts[i], ...probs.map((p) => sampleQuantile(times, p, 7))];
      const [p, ...quantiles] = observed.map((value, k) => compared(value, replicas[i][r], k));
      return { condition, response, p, quantiles: Object.fromEntries(quantiles.map((one, k) => [probs[k], one])) };
    }),
  );
}

/**
 * A response's share of `trials` new trials, then the quantiles of its times. No times are drawn: the CDF at the
 * rth of n ordered times has the distribution Beta(r, n + 1 - r).
 */
function replicate(distribution: Distribution, response: number, trials: number, random: Random): number[] {
  const law = timeLaw(distribution, response);
  let count = 0;
  for (let i = 0; i < trials; i++) if (random.uniform() < law.mass) count++;
  if (count === 0) return [0];
  const levels = probs.map((p) => drawBeta(random, 1 + p * (count - 1), count - p * (count - 1)));
  return [count / trials, ...invertCdf(law.cdf, levels, precision)];
}

function compared(observed: number, replicas: readonly number[][], statistic: number): Predictive {
  const sorted = Float64Array.from(replicas.flatMap((one) => one.slice(statistic, statistic + 1))).sort();
  const [lower, median, upper] = [0.025, 0.5, 0.975].map((p) => sampleQuantile(sorted, p, 8));
  return { observed, median, lower, upper };
}
