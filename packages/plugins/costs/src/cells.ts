// The cells that a cost on summaries compares, and its messages about them.
import { type CellTrials, InputError, type Observed, type Options, suggest } from "@firstpass/core";
import { trialCount } from "@firstpass/summaries/observed";

/** A design cell that has trials. */
export interface FilledCell {
  readonly index: number;
  readonly levels: Readonly<Record<string, string>>;
  readonly correct: number;
  /** The subjects who have trials in it. */
  readonly subjects: readonly string[];
  /** For each of them. */
  readonly trials: readonly CellTrials[];
}

/** A cell without trials adds nothing to a cost, so subjects may each see a part of the design. */
export function filledCells({ cells, subjects }: Observed): FilledCell[] {
  const filled = cells
    .map(({ levels, correct }, index) => {
      const present = subjects.filter((subject) => trialCount(subject.cells[index]) > 0);
      const trials = present.map((subject) => subject.cells[index]);
      return { index, levels, correct, subjects: present.map(({ name }) => name), trials };
    })
    .filter(({ trials }) => trials.length > 0);
  if (filled.length === 0) throw noTrials(subjects);
  return filled;
}

export function noTrials(subjects: Observed["subjects"]): InputError {
  const whose = subjects.length === 1 ? ` of subject ${subjects[0].name}` : "";
  return new InputError(`There are no trials${whose} to score. Check the data's filters and trimming.`);
}

/** Says whose trials in which cell are too few, and for what. */
export function thinData({ subjects, levels }: FilledCell, lack: string, remedy: string): InputError {
  const who = subjects.length === 1 ? `Subject ${subjects[0]}` : `Each of the ${subjects.length} subjects`;
  const cell = Object.values(levels).join(".") || "all";
  return new InputError(`${who} has ${lack} in cell ${cell}. ${remedy}, or use the cost neg_log_like.`);
}

/** The cells by their levels of `factors`, which `option` names, joined by ".". */
export function groupCells(
  cells: readonly FilledCell[],
  factors: readonly string[],
  option: string,
): Map<string, FilledCell[]> {
  const known = Object.keys(cells[0].levels);
  const unknown = factors.find((factor) => !known.includes(factor));
  if (unknown !== undefined)
    throw new InputError(
      `The cost's option ${option} names "${unknown}", which is not a factor. ${suggest(unknown, known)}`,
    );
  const groups = new Map<string, FilledCell[]>();
  for (const cell of cells) {
    const key = factors.map((factor) => cell.levels[factor]).join(".") || "all";
    groups.set(key, [...(groups.get(key) ?? []), cell]);
  }
  return groups;
}

/**
 * A cell's trials as if all had the same deadline, the earliest at which one timed out. Later responses count as
 * timeouts, so that each part of the distribution is either seen in all trials or in none.
 */
export function atCommonDeadline(trials: readonly CellTrials[]): {
  deadline: number;
  /** By response, then subject. */
  times: Float64Array[][];
  total: number;
} {
  const deadline = trials.reduce((least, { timeouts }) => timeouts.reduce((a, b) => Math.min(a, b), least), Infinity);
  return {
    deadline,
    times: trials[0].times.map((_, response) =>
      trials.map(({ times }) => times[response].filter((t) => t <= deadline)),
    ),
    total: trials.reduce((count, one) => count + trialCount(one), 0),
  };
}

export function optionsSchema(properties: Options): Options {
  return { type: "object", additionalProperties: false, properties };
}

/** A number or a list of them, as R writes a vector, each strictly between 0 and `whole`. */
export function sharesSchema(whole: number, description: string, minItems = 1): Options {
  const share = { type: "number", exclusiveMinimum: 0, exclusiveMaximum: whole };
  return { description, anyOf: [share, { type: "array", items: share, minItems, maxItems: 1000, uniqueItems: true }] };
}

export function countSchema(description: string): Options {
  return { type: "integer", minimum: 1, maximum: 1000, description };
}

/** The ascending list that an option under `sharesSchema` states. */
export function sharesOf(option: unknown): number[] | undefined {
  const shares = [(option ?? []) as number | number[]].flat().sort((a, b) => a - b);
  return shares.length > 0 ? shares : undefined;
}

/** A prediction without a value, such as a quantile of a response that is never made, is infinitely bad. */
export function orInfinity(cost: number): number {
  return Number.isNaN(cost) ? Infinity : cost;
}
