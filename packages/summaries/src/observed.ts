// Summaries of trials.
import type { CellTrials } from "@firstpass/core";
import { countUpTo, evenCuts, meanOf, type QuantileType, sampleQuantile, sdOf, tileEdges } from "./samples.ts";
import { byPosition, type CellSummary, type SummaryPlan } from "./summary.ts";

export function responseCount({ times }: CellTrials): number {
  return times.reduce((count, { length }) => count + length, 0);
}

/** Responses and timeouts, without the trimmed. */
export function trialCount(trials: CellTrials): number {
  return responseCount(trials) + trials.timeouts.length;
}

function meansBetween(values: Float64Array, edges: readonly number[]): number[] {
  return edges.slice(1).map((end, i) => meanOf(values.subarray(edges[i], end)));
}

function accuracyFunction(trials: CellTrials, correct: number, plan: SummaryPlan) {
  const ranked = trials.times
    .flatMap((times, response) => Array.from(times, (time, i) => ({ time, response, row: trials.rows[response][i] })))
    .sort((a, b) => a.time - b.time || a.row - b.row);
  const times = Float64Array.from(ranked, ({ time }) => time);
  const hits = Float64Array.from(ranked, ({ response }) => Number(response === correct));
  const cuts = evenCuts(plan.bins).map((p) => countUpTo(times, sampleQuantile(times, p, plan.quantileType)));
  const edges = plan.binning === "ranks" ? tileEdges(times.length, plan.bins) : [0, ...cuts, times.length];
  return { accuracy: meansBetween(hits, edges), binMeans: meansBetween(times, edges) };
}

/** One subject's summary of one cell. What the trials are too few for is NaN. */
export function observedSummary(trials: CellTrials, correct: number, plan: SummaryPlan): CellSummary {
  const { points, quantileType, countTrimmed } = plan;
  const counts = trials.times.map(({ length }, response) => length + (countTrimmed ? trials.trimmed[response] : 0));
  const total = counts.reduce((sum, count) => sum + count, trials.timeouts.length);
  return {
    responses: trials.times.map((times, response) => ({
      p: counts[response] / total,
      mean: meanOf(times),
      sd: sdOf(times),
      points:
        "probs" in points
          ? points.probs.map((p) => sampleQuantile(times, p, quantileType))
          : meansBetween(times, tileEdges(times.length, points.tiles)),
    })),
    ...accuracyFunction(trials, correct, plan),
  };
}

/** One response's quantiles, averaged over the subjects who gave it often enough. */
export interface QuantileBins {
  /** Empty if no subject did. */
  readonly edges: readonly number[];
  /** The trials of those subjects. */
  readonly count: number;
}

/** Takes each subject's ascending times. */
export function quantileBins(
  samples: readonly Float64Array[],
  probs: readonly number[],
  type: QuantileType,
  fewest: number,
): QuantileBins {
  const kept = samples.filter(({ length }) => length >= fewest);
  return {
    edges: kept.length ? byPosition(kept.map((times) => probs.map((p) => sampleQuantile(times, p, type)))) : [],
    count: kept.reduce((count, { length }) => count + length, 0),
  };
}
