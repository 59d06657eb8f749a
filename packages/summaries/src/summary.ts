// The form that observed and predicted summaries share. Times are seconds, and NaN stands for a missing value.
import type { Cost, Options } from "@firstpass/core";
import { evenCuts, meanOf, type QuantileType, sdOf } from "./samples.ts";

/** What stands for a response's times: quantiles, or the means of equally filled tiles. */
export type Points = { readonly probs: readonly number[] } | { readonly tiles: number };

export interface SummaryPlan {
  readonly points: Points;
  readonly quantileType: QuantileType;
  /** Of the conditional accuracy function. */
  readonly bins: number;
  /** Whether trials go to bins by rank, ties in row order, or by the quantiles of their times, ties together. */
  readonly binning: "ranks" | "quantiles";
  /** Whether trials that were left out for their time count in the shares of the responses. */
  readonly countTrimmed: boolean;
}

export const conventions: Readonly<Record<"driftdm" | "dmcfun", SummaryPlan>> = {
  driftdm: { points: { probs: evenCuts(10) }, quantileType: 7, bins: 5, binning: "quantiles", countTrimmed: false },
  dmcfun: { points: { probs: evenCuts(20) }, quantileType: 5, bins: 5, binning: "ranks", countTrimmed: true },
};

/** A cost that compares summaries says which, so that a description can show the same ones. */
export interface SummaryCost extends Cost {
  summaries(options: Options): SummaryPlan;
}

export interface ResponseSummary {
  /** The share of all trials, those without a response included. */
  readonly p: number;
  readonly mean: number;
  readonly sd: number;
  readonly points: readonly number[];
}

export interface CellSummary {
  readonly responses: readonly ResponseSummary[];
  /** The share of correct responses in each bin, fastest first. */
  readonly accuracy: readonly number[];
  /** The mean time in each bin. */
  readonly binMeans: readonly number[];
}

/** A statistic over subjects. */
export type Statistic = (values: readonly number[]) => number;

const present = (values: readonly number[]): number[] => values.filter((value) => !Number.isNaN(value));

/** Unweighted, skipping missing values. */
export const meanOverSubjects: Statistic = (values) => meanOf(present(values));
export const sdOverSubjects: Statistic = (values) => sdOf(present(values));
/** As in DMCfun, the divisor counts the subjects whose value is missing too. */
export const seOverSubjects: Statistic = (values) => sdOverSubjects(values) / Math.sqrt(values.length);

/** The statistic at each position of equally long rows, of which there is at least one. */
export function byPosition(rows: readonly (readonly number[])[], statistic: Statistic = meanOverSubjects): number[] {
  return rows[0].map((_, i) => statistic(rows.map((row) => row[i])));
}

/** The statistic of each entry, over at least one summary. For quantiles the mean is the Vincent average. */
export function combineSummaries(
  summaries: readonly CellSummary[],
  statistic: Statistic = meanOverSubjects,
): CellSummary {
  const over = (row: (summary: CellSummary) => readonly number[]): number[] =>
    byPosition(summaries.map(row), statistic);
  return {
    responses: summaries[0].responses.map((_, i) => {
      const [p, mean, sd] = over(({ responses }) => [responses[i].p, responses[i].mean, responses[i].sd]);
      return { p, mean, sd, points: over(({ responses }) => responses[i].points) };
    }),
    accuracy: over(({ accuracy }) => accuracy),
    binMeans: over(({ binMeans }) => binMeans),
  };
}

/** How one condition differs from a baseline, against the time at which it does. */
export interface Delta {
  /** The mean of the two conditions' times. */
  readonly time: readonly number[];
  readonly effect: readonly number[];
}

/** The delta function: how much later the second's quantiles are than the first's. */
export function timeDelta({ points: early }: ResponseSummary, { points: late }: ResponseSummary): Delta {
  return { time: midway(early, late), effect: late.map((time, i) => time - early[i]) };
}

/** How much higher the error rate is than the baseline's, bin by bin. */
export function errorRateDelta(baseline: CellSummary, other: CellSummary): Delta {
  return {
    time: midway(baseline.binMeans, other.binMeans),
    effect: baseline.accuracy.map((accuracy, i) => accuracy - other.accuracy[i]),
  };
}

function midway(first: readonly number[], second: readonly number[]): number[] {
  return first.map((time, i) => (time + second[i]) / 2);
}
