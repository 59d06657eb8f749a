// Summaries with names on them. Times are seconds, and NaN stands for a value that the trials are too few for.
import {
  byPosition,
  type CellSummary,
  combineSummaries,
  type Delta,
  errorRateDelta,
  meanOverSubjects,
  type Statistic,
  timeDelta,
} from "@firstpass/summaries/summary";
import type { Study } from "../study.ts";

export interface Tables {
  readonly cells: readonly DescribedCell[];
  readonly deltas: readonly DescribedDelta[];
}

export interface DescribedCell {
  readonly condition: string;
  readonly correct: string;
  readonly responses: readonly {
    readonly response: string;
    readonly p: number;
    readonly meanRt: number;
    readonly sdRt: number;
    /** The quantiles, or the tiles' means. */
    readonly times: readonly number[];
  }[];
  /** The conditional accuracy function: each bin's mean time and share of correct responses, fastest first. */
  readonly caf: { readonly time: readonly number[]; readonly accuracy: readonly number[] };
}

/** Each effect is the condition's value minus the baseline's. */
export interface DescribedDelta {
  readonly condition: string;
  readonly baseline: string;
  /** Of the times of correct responses. */
  readonly correct: Delta;
  /** Of the times of errors, if there are two responses. */
  readonly errors?: Delta;
  /** Of the error rate in each bin of the conditional accuracy function. */
  readonly errorRate: Delta;
}

/** A summary for each of the study's cells, but those without trials. */
export type Summaries = readonly (CellSummary | undefined)[];

/** A statistic, over subjects, of every entry of their summaries. Each entry takes the subjects who have its cells. */
export function tablesOf(
  { cells, responses }: Study,
  contrasts: readonly { baseline: number; cell: number }[],
  subjects: readonly Summaries[],
  statistic: Statistic = meanOverSubjects,
): Tables {
  const described = cells.flatMap(({ condition, correct }, i): DescribedCell[] => {
    const present = subjects.flatMap((summaries) => summaries[i] ?? []);
    if (present.length === 0) return [];
    const summary = combineSummaries(present, statistic);
    const named = summary.responses.map(({ p, mean, sd, points }, r) => {
      return { response: responses[r], p, meanRt: mean, sdRt: sd, times: points };
    });
    const caf = { time: summary.binMeans, accuracy: summary.accuracy };
    return [{ condition, correct: responses[correct], responses: named, caf }];
  });

  const deltas = contrasts.flatMap(({ baseline, cell }): DescribedDelta[] => {
    const pairs = subjects.flatMap(({ [baseline]: early, [cell]: late }) => (early && late ? [{ early, late }] : []));
    if (pairs.length === 0) return [];
    const over = (delta: (early: CellSummary, late: CellSummary) => Delta): Delta => {
      const each = pairs.map(({ early, late }) => delta(early, late));
      const column = (key: keyof Delta): number[] =>
        byPosition(
          each.map((one) => one[key]),
          statistic,
        );
      return { time: column("time"), effect: column("effect") };
    };
    const times = (pick: (correct: number) => number): Delta =>
      over((early, late) =>
        timeDelta(early.responses[pick(cells[baseline].correct)], late.responses[pick(cells[cell].correct)]),
      );
    return [
      {
        condition: cells[cell].condition,
        baseline: cells[baseline].condition,
        correct: times((correct) => correct),
        ...(responses.length === 2 && { errors: times((correct) => 1 - correct) }),
        errorRate: over(errorRateDelta),
      },
    ];
  });
  return { cells: described, deltas };
}
