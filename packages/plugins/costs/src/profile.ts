// What the RMSE family compares: the correct response's quantiles and the conditional accuracy function of each cell.
import type { Distribution } from "@firstpass/core";
import { observedSummary } from "@firstpass/summaries/observed";
import { costPrecision, predictedAccuracy, predictedPoints } from "@firstpass/summaries/predicted";
import { combineSummaries, type SummaryPlan } from "@firstpass/summaries/summary";
import { type FilledCell, thinData } from "./cells.ts";

/** Cell after cell. */
export interface Profile {
  readonly times: readonly number[];
  readonly accuracy: readonly number[];
}

/** Averaged over subjects, skipping those who lack a value. `binsOption` is the option that sets the number of bins. */
export function observedProfile(cells: readonly FilledCell[], plan: SummaryPlan, binsOption: string): Profile {
  const parts = cells.map((cell) => {
    const { responses, accuracy } = combineSummaries(
      cell.trials.map((one) => observedSummary(one, cell.correct, plan)),
    );
    const times = responses[cell.correct].points;
    if (times.every(Number.isNaN)) throw thinData(cell, "no correct response", "Check how the responses are coded");
    if (times.some(Number.isNaN)) throw thinData(cell, `fewer than ${times.length} correct responses`, "Lower nDelta");
    if (accuracy.some(Number.isNaN))
      throw thinData(cell, `too few distinct times to fill ${plan.bins} accuracy bins`, `Lower ${binsOption}`);
    return { times, accuracy };
  });
  return { times: parts.flatMap(({ times }) => times), accuracy: parts.flatMap(({ accuracy }) => accuracy) };
}

export function predictedProfile(
  cells: readonly FilledCell[],
  distributions: readonly Distribution[],
  plan: SummaryPlan,
): Profile {
  const times: number[] = [];
  const accuracy: number[] = [];
  for (const { index, correct } of cells) {
    times.push(...predictedPoints(distributions[index], correct, plan.points, costPrecision));
    accuracy.push(...predictedAccuracy(distributions[index], correct, plan.bins, costPrecision));
  }
  return { times, accuracy };
}

/** Differences whose Euclidean length is `weight` times their root mean square. */
function weighted(observed: readonly number[], predicted: readonly number[], weight: number): number[] {
  const factor = weight / Math.sqrt(observed.length);
  return observed.map((value, i) => factor * (value - predicted[i]));
}

/**
 * Two lists whose lengths add up to w RMS(times) + 1.5 s (1 - w) RMS(accuracy), where w is the times' share of all
 * values, in units of which a second has `perSecond`.
 */
export function rmseParts(observed: Profile, predicted: Profile, perSecond: number): number[][] {
  const weight = observed.times.length / (observed.times.length + observed.accuracy.length);
  return [
    weighted(observed.times, predicted.times, perSecond * weight),
    weighted(observed.accuracy, predicted.accuracy, perSecond * 1.5 * (1 - weight)),
  ];
}
