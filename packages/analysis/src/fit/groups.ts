import type { CellTrials } from "@firstpass/core";
import type { Subject } from "@firstpass/data";
import { needTrials, type Study } from "../study.ts";

/** The trials of one fit. */
export interface Group {
  readonly name: string;
  readonly subjects: readonly Subject[];
}

/** One group for each subject, or one for all, as `fit.by` says. */
export function groupsOf(study: Study): Group[] {
  const { subjects } = needTrials(study);
  const by = study.spec.fit?.by ?? "subject";
  if (by === "subject") return subjects.map((subject) => ({ name: subject.name, subjects: [subject] }));
  // Given several subjects, a likelihood pools them by itself and a cost on summaries averages them.
  if (by === "average" || study.cost.component.likelihood) return [{ name: "all", subjects }];
  return [{ name: "all", subjects: [{ ...subjects[0], name: "all", cells: pooledCells(subjects) }] }];
}

export function pooledCells(subjects: readonly Subject[]): readonly CellTrials[] {
  if (subjects.length === 1) return subjects[0].cells;
  return subjects[0].cells.map((first, cell) => {
    const all = subjects.map(({ cells }) => cells[cell]);
    const sorted = first.times.map((_, response) =>
      all
        .flatMap(({ times, rows }) => Array.from(times[response], (time, k) => ({ time, row: rows[response][k] })))
        .sort((a, b) => a.time - b.time),
    );
    return {
      times: sorted.map((trials) => Float64Array.from(trials, ({ time }) => time)),
      rows: sorted.map((trials) => Int32Array.from(trials, ({ row }) => row)),
      timeouts: Float64Array.from(all.flatMap(({ timeouts }) => [...timeouts])).sort(),
      trimmed: first.trimmed.map((_, response) => all.reduce((sum, { trimmed }) => sum + trimmed[response], 0)),
    };
  });
}
