// What the pages on a study share.
import { pooledCells } from "@firstpass/analysis/fit/groups";
import { shortList } from "@firstpass/analysis/fit/warnings";
import { subjectTrials, type Study } from "@firstpass/analysis/study";
import { isInvalid } from "@firstpass/core";
import type { Tracer } from "@firstpass/numerics/traces";
import { Comparer, fewestForQuantiles, type Member, type Solved } from "../agreement/numbers.ts";
import type { Agreement } from "../agreement/types.ts";
import { counted } from "../format.ts";
import type { Page, Section, View } from "../page.ts";

/** A page before its version is stamped on it. */
export type Content = Omit<Page, "version">;

/** What a page needs beside a study and its output. */
export interface Making {
  readonly trace: Tracer;
  /** The release that gave the output, if that was not this one. */
  readonly madeWith?: string;
}

export function titleOf({ spec, model }: Study): string {
  // A description goes on, after a comma or colon, to the details.
  return spec.title ?? model.component.description?.split(/[,:;(]/)[0].trim() ?? model.component.name;
}

export function factsOf(
  { model, cells, trials }: Study,
  more: Readonly<Record<string, string | undefined>> = {},
): Page["facts"] {
  const facts = {
    Model: model.component.name,
    Conditions: String(cells.length),
    Subjects: trials && String(trials.subjects.length),
    Trials: trials?.subjects.reduce((sum, subject) => sum + subjectTrials(subject), 0).toLocaleString("en-US"),
    ...more,
  };
  return Object.entries(facts).filter((fact): fact is [string, string] => fact[1] !== undefined);
}

/** One point for everyone, or one for each subject who has one. */
export type Points = Float64Array | ReadonlyMap<string, Float64Array>;

export interface Agreed {
  readonly section: Section;
  readonly warnings: readonly string[];
  /** The end of the first view's time axis. */
  readonly end: number;
}

/**
 * Predictions against the trials, for the group and for each subject. `at` says what the points are. With `pooled` the
 * group is all trials together and not the mean over subjects.
 */
export function agreementOf(study: Study, points: Points, at: string, pooled: boolean = false): Agreed {
  const comparer = new Comparer(study);
  const warnings = new Set<string>();
  const unsolved = new Map<string, string>();
  const solve = (point: Float64Array | undefined, name: string): Solved | undefined => {
    const solved = point && comparer.solve(point);
    if (solved && isInvalid(solved)) return void unsolved.set(name, solved.invalid);
    for (const doubt of solved?.doubts ?? []) warnings.add(doubt);
    return solved;
  };
  const subjects = study.trials?.subjects ?? [];
  const shared = points instanceof Float64Array ? solve(points, "all") : undefined;
  const members = subjects.map(({ name, cells }): Member => ({
    cells,
    solved: points instanceof Float64Array ? shared : solve(points.get(name), name),
  }));
  const predicted = members.some(({ solved }) => solved) ? members.filter(({ solved }) => solved) : members;

  const views: View<Agreement>[] = [];
  if (subjects.length === 0) views.push({ label: "Model", data: comparer.compare([{ solved: shared }]) });
  else if (subjects.length > 1 && pooled)
    views.push({
      label: "All trials, pooled",
      data: comparer.compare([{ cells: pooledCells(subjects), solved: shared }]),
    });
  else if (subjects.length > 1)
    views.push({ label: `Group: mean of ${counted(predicted.length, "subject")}`, data: comparer.compare(predicted) });
  // Coarser curves keep a page of very many subjects and conditions small.
  const steps = subjects.length * comparer.shown.length > 2000 ? 60 : 120;
  members.forEach((member, s) =>
    views.push({ label: `Subject ${subjects[s].name}`, data: comparer.compare([member], undefined, steps) }),
  );

  const [reason] = unsolved.values();
  const whom = points instanceof Float64Array ? "" : ` for subject ${shortList([...unsolved.keys()])}`;
  if (reason) warnings.add(`Nothing is predicted${whom}: ${reason}.`);
  const text = [
    `Predictions are at ${at}.`,
    subjects.length > 1 &&
      !pooled &&
      "The group's figures average observed and predicted values over subjects in the same way.",
    subjects.length > 0 && `A response with fewer than ${fewestForQuantiles} trials has no quantiles.`,
    comparer.shown.length < study.cells.length &&
      `The figures show ${comparer.shown.length} of the ${study.cells.length} conditions${subjects.length > 0 ? ", those with the most trials" : ""}.`,
  ];
  return {
    section: {
      title: subjects.length > 0 ? "Model and data" : "Predictions",
      blocks: [
        { kind: "text", text: text.filter(Boolean).join(" ") },
        { kind: "agreement", layout: comparer.layout, views },
      ],
    },
    warnings: [...warnings, ...omittedDelay(study)],
    end: views[0].data.end,
  };
}

/** D*M fits the decision process alone. */
export function omittedDelay({ cost, spec }: Study): string[] {
  if (cost.component.name !== "dstarm" || spec.observation?.residual) return [];
  return [
    "The D*M cost leaves the non-decision time out of the model, so the predicted times may come earlier than the observed ones. Compare their shapes and probabilities.",
  ];
}
