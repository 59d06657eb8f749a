// Simulated trials as data in memory, for the verbs that go on to fit or summarise them.
import type { CellTrials } from "@firstpass/core";
import type { Trials } from "@firstpass/data";
import { fingerprintOf, subjectFingerprint } from "@firstpass/data/reading/fingerprint";
import { trialCount } from "@firstpass/summaries/observed";
import type { DrawnTrials, Simulation } from "./simulate.ts";
import type { Study } from "./study.ts";

/**
 * Sorts one subject's trials into `count` cells. A trial without a response is a timeout at the data's deadline or the
 * horizon, unless the spec drops timeouts. Nothing is trimmed.
 */
export function cellTrialsOf(
  study: Study,
  drawn: DrawnTrials,
  count: number = study.cells.length,
  firstRow: number = 0,
): CellTrials[] {
  const { data, observation } = study.spec;
  const waited = Math.min(data?.timeouts?.deadline ?? Infinity, observation?.horizon ?? Infinity);
  // In each cell, the trials without a response come first.
  const bins = Array.from({ length: count }, () => [[], ...study.responses.map(() => [])] as number[][]);
  drawn.cells.forEach((cell, trial) => bins[cell][drawn.responses[trial] + 1].push(trial));
  return bins.map(([unanswered, ...answered]) => {
    for (const trials of answered) trials.sort((a, b) => drawn.times[a] - drawn.times[b]);
    return {
      times: answered.map((trials) => new Float64Array(trials.map((trial) => drawn.times[trial]))),
      rows: answered.map((trials) => new Int32Array(trials.map((trial) => firstRow + trial))),
      timeouts: new Float64Array(data?.timeouts?.drop ? 0 : unanswered.length).fill(waited),
      trimmed: answered.map(() => 0),
    };
  });
}

/** To analyse them, pass them to `reopen`. After a staircase, its factor must then take its levels from the data. */
export function trialsOf(study: Study, simulation: Simulation): Trials {
  let [rows, kept] = [0, 0];
  const subjects = simulation.subjects.map((subject) => {
    const cells = cellTrialsOf(study, subject, simulation.cells.length, rows);
    rows += subject.times.length;
    for (const cell of cells) kept += trialCount(cell);
    const bins = cells.map(({ times, timeouts }) => ({
      times: times.map((some) => [...some]),
      timeouts: [...timeouts],
      swapped: false,
    }));
    return { name: subject.name, cells, fingerprint: subjectFingerprint(bins) };
  });
  const cells = simulation.cells.map(({ levels }) => levels);
  const factors = Object.entries(study.factors).map(([name, levels]) => [
    name,
    [...new Set([...levels, ...cells.map((cell) => cell[name])])],
  ]);
  const leftOut = kept < rows ? [{ rule: "no response", rows: rows - kept }] : [];
  return {
    factors: Object.fromEntries(factors),
    cells,
    subjects,
    fingerprint: fingerprintOf(subjects),
    reading: { rows, kept, notes: [`Simulated with seed ${study.seed}.`], leftOut, warnings: [] },
  };
}
