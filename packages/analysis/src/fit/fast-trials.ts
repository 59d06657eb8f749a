// Trials that come too early for the model.
import type { Distribution } from "@firstpass/core";
import { cdfAt } from "@firstpass/numerics/distribution";
import { pooledTimes } from "@firstpass/summaries/samples";
import { trialCount } from "@firstpass/summaries/observed";
import type { Problem } from "./problem.ts";
import type { FitWarning } from "./types.ts";

const remedy =
  "Allow for lapses, as in observation.lapse: {share: 0.02, window: [0, 2]}, or set a cut-off with data.trim.";

interface Trial {
  readonly time: number;
  readonly row: number;
}

/** The trials whose times `chosen` picks, ascending. */
function trialsWhere(
  problem: Problem,
  chosen: (times: Float64Array, cell: number, response: number) => (k: number) => boolean,
): Trial[] {
  const found: Trial[] = [];
  for (const { cells } of problem.scorer.subjects) {
    cells.forEach(({ times, rows }, cell) =>
      times.forEach((some, response) => {
        const picks = chosen(some, cell, response);
        for (let k = 0; k < some.length; k++) if (picks(k)) found.push({ time: some[k], row: rows[response][k] });
      }),
    );
  }
  return found.sort((a, b) => a.time - b.time);
}

function listed(trials: readonly Trial[]): string {
  const first = trials.slice(0, 3).map(({ time, row }) => `${Number(time.toPrecision(4))} s in data row ${row + 1}`);
  return first.join(", ") + (trials.length > 3 ? ` and ${trials.length - 3} more` : "");
}

/** Names the trials that have no density at all, if there are any. */
export function impossibleTrials(problem: Problem, distributions: readonly Distribution[]): string | undefined {
  const trials = trialsWhere(problem, (times, cell, response) => {
    const densities = new Float64Array(times.length);
    if (times.length > 0) distributions[cell].density(response, times, densities);
    return (k) => !(densities[k] > 0);
  });
  if (trials.length === 0) return undefined;
  return `The model rules out some trials, as it does those faster than the non-decision time: ${listed(trials)}. Lower that time's range. ${remedy}`;
}

/** Fast guesses: trials that the fit cannot explain, or that stand apart and have pulled the fit toward them. */
export function fastTrials(problem: Problem, distributions: readonly Distribution[]): FitWarning[] {
  const { scorer, study } = problem;
  const times = pooledTimes(scorer.subjects.flatMap(({ cells }) => cells.flatMap((cell) => cell.times)));
  const counts = distributions.map((_, cell) =>
    scorer.subjects.reduce((sum, { cells }) => sum + trialCount(cells[cell]), 0),
  );
  const expectedBy = (time: number): number =>
    distributions.reduce(
      (sum, one, cell) => sum + counts[cell] * study.responses.reduce((p, _, r) => p + cdfAt(one, r, time), 0),
      0,
    );

  const few = Math.min(Math.ceil(0.03 * times.length), times.length - 1);
  let unexplained = 0;
  while (unexplained < few && expectedBy(times[unexplained]) < 2e-4) unexplained++;
  let apart = 0;
  if (!study.spec.observation?.lapse && times.length >= 20) {
    const usualLead = times[times.length >> 1] - times[Math.floor(0.05 * times.length)];
    for (let k = 1; k <= few; k++) if (times[k] - times[k - 1] > Math.max(0.05, 0.8 * usualLead)) apart = k;
  }
  const count = Math.max(unexplained, apart);
  if (count === 0) return [];
  const message = `Some trials look like fast guesses: they are faster than the non-decision time, or pull it down. ${remedy}`;
  return [
    {
      kind: "fast-trials",
      message,
      detail: listed(trialsWhere(problem, (some) => (k) => some[k] <= times[count - 1])),
    },
  ];
}
