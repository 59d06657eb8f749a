// Who is simulated, and how many trials each has in each cell.
import { suggest } from "@firstpass/core";
import type { Path, SimulateSpec, TrialCounts } from "@firstpass/spec";
import { trialCount } from "@firstpass/summaries/observed";
import type { Study } from "./study.ts";

/** docs/simulation.md states these. */
export const mostTrials = 10_000_000;
const mostSubjects = 100_000;
const mostSubjectCells = 2_000_000;
const defaultTrials = 100;

export interface Size {
  readonly name: string;
  /** For each of the study's cells. */
  readonly counts: readonly number[];
}

export function sizesOf(study: Study, settings: SimulateSpec): Size[] {
  const fault = (key: string, reason: string): Error => study.source.fault(["simulate", key], reason);
  const { trials = defaultTrials, table } = settings;
  const stated = subjectCount(study, settings);
  // Data set the sizes that the settings leave open.
  const observed = stated === undefined ? study.trials?.subjects : undefined;
  const subjects = stated ?? observed?.length ?? 1;
  if (subjects > mostSubjects || subjects * study.cells.length > mostSubjectCells)
    throw fault(
      "subjects",
      `${subjects} subjects are past the limit of ${mostSubjects}, or of ${mostSubjectCells} subjects times conditions. Simulate them in parts, with different seeds.`,
    );
  const listed = Array.isArray(trials) ? trials : [trials];
  const counts = listed.map((one, i) =>
    countsOf(study, one, ["simulate", "trials", ...(listed.length > 1 ? [i] : [])]),
  );
  const sizes = Array.from({ length: subjects }, (_, i) => ({
    name: String(table?.[i]?.subject ?? observed?.[i].name ?? i + 1),
    counts: observed && settings.trials === undefined ? observed[i].cells.map(trialCount) : counts[i % counts.length],
  }));
  const total = sizes.reduce((sum, size) => size.counts.reduce((part, count) => part + count, sum), 0);
  if (total > mostTrials)
    throw fault(
      "trials",
      `these make ${total} trials in all; the limit is ${mostTrials}. Ask for fewer trials or subjects.`,
    );
  if (total === 0) throw fault("trials", "these make no trials at all. Give some condition at least 1.");
  const seen = new Set<string>();
  const twice = sizes.find(({ name }) => seen.has(name) || !seen.add(name));
  if (twice) throw fault("table", `two subjects are named "${twice.name}". Rename one.`);
  return sizes;
}

/** The number that the settings state or imply. A list of one entry serves any number. */
function subjectCount(study: Study, { subjects, trials, table, covariates = {} }: SimulateSpec): number | undefined {
  const lists: [Path, unknown][] = [
    [["table"], table],
    [["trials"], trials],
    ...Object.entries(covariates).map(([name, values]): [Path, unknown] => [["covariates", name], values]),
  ];
  let count = subjects;
  for (const [path, list] of lists) {
    if (!Array.isArray(list) || list.length === 1) continue;
    if (list.length === 0 || list.length !== (count ??= list.length))
      throw study.source.fault(
        ["simulate", ...path],
        `it has ${list.length} entries, but needs one for each of the ${count ?? 1} subjects.`,
      );
  }
  return count ?? table?.length;
}

function countsOf(study: Study, trials: TrialCounts, path: Path): number[] {
  if (typeof trials === "number") return study.cells.map(() => trials);
  const conditions = study.cells.map(({ condition }) => condition);
  const known = new Set(conditions);
  const unknown = Object.keys(trials).find((key) => !known.has(key));
  if (unknown !== undefined)
    throw study.source.fault([...path, unknown], `there is no condition "${unknown}". ${suggest(unknown, conditions)}`);
  return conditions.map((condition) => (Object.hasOwn(trials, condition) ? trials[condition] : 0));
}
