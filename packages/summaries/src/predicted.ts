// Summaries of a distribution, which must have been solved without a horizon. Times are seconds, given the response,
// and NaN for a response that is never made.
import type { Distribution } from "@firstpass/core";
import { invertCdf } from "./invert.ts";
import { timeLaw } from "./law.ts";
import { meanAndSd, sliceMeans } from "./moments.ts";
import { evenCuts } from "./samples.ts";
import type { CellSummary, Points, SummaryPlan } from "./summary.ts";

/** How exact, in seconds, the quantiles inside a cost are. */
export const costPrecision = 2e-7;

/** A response's probability, and the mean and SD of its times: Infinity where the tail is too heavy to have one. */
export function predictedMoments(
  distribution: Distribution,
  response: number,
): { p: number; mean: number; sd: number } {
  const law = timeLaw(distribution, response);
  return { p: law.mass, ...(law.mass > 0 ? meanAndSd(law) : { mean: NaN, sd: NaN }) };
}

/** A response's quantiles at `probs`, which lie strictly between 0 and 1. */
export function predictedQuantiles(
  distribution: Distribution,
  response: number | "any",
  probs: readonly number[],
  precision = 1e-11,
): number[] {
  const law = timeLaw(distribution, response);
  return law.mass > 0 ? invertCdf(law.cdf, probs, precision) : probs.map(() => NaN);
}

/** The mean time in each of `count` equally likely bins. */
function predictedBinMeans(distribution: Distribution, response: number | "any", count: number): number[] {
  const law = timeLaw(distribution, response);
  return law.mass > 0 ? sliceMeans(law, evenCuts(count)) : new Array<number>(count).fill(NaN);
}

export function predictedPoints(
  distribution: Distribution,
  response: number,
  points: Points,
  precision?: number,
): number[] {
  return "probs" in points
    ? predictedQuantiles(distribution, response, points.probs, precision)
    : predictedBinMeans(distribution, response, points.tiles);
}

/** The conditional accuracy function: the share of `correct` in each of `bins` equally likely bins of all responses. */
export function predictedAccuracy(
  distribution: Distribution,
  correct: number,
  bins: number,
  precision = 1e-11,
): number[] {
  const { mass, cdf } = timeLaw(distribution, "any");
  const cuts = mass > 0 ? invertCdf(cdf, evenCuts(bins), precision) : [NaN];
  if (cuts.some(Number.isNaN)) return new Array<number>(bins).fill(NaN);
  const edges = new Float64Array([...cuts, Infinity]).sort();
  const all = cdf(edges);
  const right = new Float64Array(bins);
  distribution.cdf(correct, edges, right);
  // Dividing by the bin's own mass keeps the share within [0, 1] where an edge falls on a point mass.
  return Array.from(right, (value, i) => (i ? (value - right[i - 1]) / (all[i] - all[i - 1]) : value / all[0]) / mass);
}

export function predictedSummary(distribution: Distribution, correct: number, plan: SummaryPlan): CellSummary {
  return {
    responses: Array.from({ length: distribution.responses }, (_, response) => ({
      ...predictedMoments(distribution, response),
      points: predictedPoints(distribution, response, plan.points),
    })),
    accuracy: predictedAccuracy(distribution, correct, plan.bins),
    binMeans: predictedBinMeans(distribution, "any", plan.bins),
  };
}
