// What the writers share about designs, limits, trials and the observation.
import type { Interval } from "@firstpass/core";
import { namesIn, printExpression, type Levels, type Node } from "@firstpass/spec";
import type { ExportCoefficient, ExportRequest, ExportTrial } from "../adapter.ts";
import { writeCsv } from "../write-csv.ts";
import { rounded, valueOf } from "./algebra.ts";
import { sentences } from "./code.ts";
import { inexpressible } from "./locals.ts";

/** Whether rows that agree in these factors have the same key. */
export function determines(factors: readonly string[], rows: readonly Levels[], keys: readonly unknown[]): boolean {
  const seen = new Map<string, unknown>();
  return rows.every((row, i) => {
    const levels = JSON.stringify(factors.map((factor) => row[factor]));
    if (!seen.has(levels)) seen.set(levels, keys[i]);
    return seen.get(levels) === keys[i];
  });
}

/** As few of the factors as tell the rows' expressions apart. Earlier factors are kept in preference. */
export function neededFactors(factors: readonly string[], rows: readonly Levels[], nodes: readonly Node[]): string[] {
  const keys = nodes.map((node) => printExpression(node));
  return factors.reduceRight(
    (kept, factor) => {
      const fewer = kept.filter((other) => other !== factor);
      return determines(fewer, rows, keys) ? fewer : kept;
    },
    [...factors],
  );
}

/** An expression as a coefficient of its own. Its range is what it spans over the corners of the others' ranges. */
export function asCoefficient(name: string, node: Node, free: readonly ExportCoefficient[]): ExportCoefficient {
  const used = free.filter((one) => namesIn(node).has(one.name));
  if (node.kind === "name") return { ...used[0], name };
  const values = new Map(used.map((one) => [one.name, one.value]));
  const corners = used
    .slice(0, 8)
    .reduce(
      (all, one) => all.flatMap((corner) => one.range.map((end) => new Map([...corner, [one.name, end]]))),
      [values],
    );
  const spanned = [values, ...corners].map((corner) => rounded(valueOf(node, corner))).filter(Number.isFinite);
  const range: Interval = [Math.min(...spanned), Math.max(...spanned)];
  return { name, value: spanned[0], range };
}

/** Columns of trials, in order. null is a missing value. */
export type Columns = ReadonlyMap<string, readonly (string | number | null)[]>;

export function columnsOf(
  rows: readonly ExportTrial[],
  columns: readonly (readonly [string, (trial: ExportTrial) => string | number | null])[],
): Columns {
  return new Map(columns.map(([name, read]) => [name, rows.map(read)]));
}

export function csvOf(columns: Columns): string {
  const all = [...columns.values()];
  return writeCsv(
    [...columns.keys()],
    all[0].map((_, row) => all.map((column) => column[row])),
  );
}

export const answered = ({ trials }: ExportRequest): ExportTrial[] =>
  trials?.rows.filter(({ response }) => response >= 0) ?? [];

export const hasLapses = ({ cells }: ExportRequest): boolean =>
  cells.some(({ lapse: { share } }) => share.kind !== "number" || share.value !== 0);

/** Refuses lapses, which change every prediction, and names what else a package without them leaves out. */
export function withoutLapses(request: ExportRequest, target: string): string[] {
  if (hasLapses(request))
    throw inexpressible(
      target,
      "lapses",
      "Remove observation.lapse (in a PyDDM script, set mixture_coef=0), or export to pyddm.",
    );
  const unanswered = (request.trials?.rows.length ?? 0) - answered(request).length;
  return sentences(
    unanswered > 0 && `The ${unanswered} trials without a response are left out, since ${target} cannot score them.`,
  );
}

/** For a package that has neither a horizon nor a floor. */
export function unobserved({ spec: { observation = {} } }: ExportRequest, target: string): string[] {
  const { horizon, conditional, floor } = observation;
  return sentences(
    Number.isFinite(horizon) &&
      `${target} has no horizon, so responses after ${horizon} s count too${conditional ? ", and the earlier ones are not rescaled to total 1" : ""}.`,
    Boolean(floor) && `The floor of ${floor} under the density is left out.`,
  );
}

/** For a script that scores and fits by `used`, in place of the spec's cost. */
export function otherCost(
  { cost: { name }, trials }: ExportRequest,
  target: string,
  known: readonly string[],
  used: string,
): string[] {
  return sentences(
    trials && !known.includes(name) && `${target} does not have the cost ${name}, so the script uses ${used}.`,
  );
}

export const isBySubject = ({ spec }: ExportRequest): boolean => (spec.fit?.by ?? "subject") === "subject";

/** Where a package's grid ends: at the horizon, if there is one. */
export function endOf({ spec, reach }: ExportRequest): number {
  const { horizon = Infinity } = spec.observation ?? {};
  return horizon < Infinity ? horizon : reach;
}
