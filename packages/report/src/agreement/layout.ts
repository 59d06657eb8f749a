// Which conditions the figures show, in what order, and under what names.
import type { Study } from "@firstpass/analysis/study";
import { inDesignOrder, type Levels } from "@firstpass/spec";
import { trialCount } from "@firstpass/summaries/observed";
import { mostPanels } from "../figure.ts";
import type { Layout } from "./types.ts";

const numberOf = (level: string): number => (level.trim() === "" ? NaN : Number(level.replace(/Inf$/, "Infinity")));
const areNumbers = (levels: readonly string[]): boolean => !levels.map(numberOf).some(Number.isNaN);

/** Indices of the study's cells: all that have trials, or those with the most. Levels that are numbers ascend. */
export function shownCells({ cells, factors, trials }: Study): number[] {
  const sizes = cells.map(
    (_, i) => trials?.subjects.reduce((sum, subject) => sum + trialCount(subject.cells[i]), 0) ?? 1,
  );
  const largest = [...cells.keys()].filter((i) => sizes[i] > 0).sort((a, b) => sizes[b] - sizes[a]);
  const indices = new Map(largest.slice(0, mostPanels).map((i): [Levels, number] => [cells[i].levels, i]));
  const sorted = Object.entries(factors).map(([name, levels]) => [
    name,
    areNumbers(levels) ? levels.toSorted((a, b) => numberOf(a) - numberOf(b)) : levels,
  ]);
  return inDesignOrder([...indices.keys()], Object.fromEntries(sorted)).map((levels) => Number(indices.get(levels)));
}

/** Colours go to the factor that `contrast`, a pair of cells of a delta function, differs in. */
export function layoutOf(
  { cells, factors, responses }: Study,
  shown: readonly number[],
  contrast?: { baseline: number; cell: number },
): Layout {
  const names = Object.keys(factors);
  const colored = names.find(
    (name) => !contrast || cells[contrast.cell].levels[name] !== cells[contrast.baseline].levels[name],
  );
  // A bare number would not say what it is a level of.
  const numeric = names.filter((name) => areNumbers(factors[name]));
  const label = (i: number, of: readonly string[]): string =>
    of.map((name) => `${numeric.includes(name) ? `${name} ` : ""}${cells[i].levels[name]}`).join(", ");
  const levelOf = (i: number): string => (colored === undefined ? "all" : label(i, [colored]));
  const levels = [...new Set(shown.map(levelOf))];
  const conditions = shown.map((i) => ({
    name: label(i, names) || "all",
    correct: cells[i].correct,
    level: levels.indexOf(levelOf(i)),
    rest: label(
      i,
      names.filter((name) => name !== colored),
    ),
  }));
  return { responses, levels, baseline: contrast && levelOf(contrast.baseline), conditions };
}
