// Reading parts: [, [[, $ and @.
import type { Args } from "../arguments.ts";
import { asSequence, elements, entries, field, flags, optionalNumbers, optionalStrings, take } from "../coerce.ts";
import type { Environment } from "../environment.ts";
import { rowCount, rowNames, takeRows, withColumns } from "../frames.ts";
import type { Interpreter } from "../interpreter.ts";
import { checkedLength, fail, known, unsupported } from "../signals.ts";
import { isCondition, symbolic, terms } from "../symbolic.ts";
import { nameOf } from "../syntax.ts";
import {
  attribute,
  define,
  dimnamesOf,
  dimOf,
  inherits,
  isFrame,
  isVector,
  lengthOf,
  matrix,
  namesOf,
  nil,
  range,
  withNames,
  type Functions,
  type Value,
} from "../values.ts";
import { subsetDataTable } from "./data-table.ts";

/** An index; undefined if it was left empty. */
export type Index = Value | undefined;

export function indicesOf(args: Args, r: Interpreter): Index[] {
  const indices = args.lazyDots.map((arg) => (arg.code.kind === "empty" ? undefined : known(r.force(arg))));
  // Only positive numbers pick elements without a pass over all of them.
  const [first] = indices;
  const target = args.get("x");
  const isDirect =
    first && isVector(first) && first.type !== "logical" && first.type !== "character" && Number(first.values[0]) > 0;
  r.spend(
    (isDirect ? lengthOf(first) : isFrame(target) && indices.length > 1 ? rowCount(target) : lengthOf(target)) >> 5,
  );
  return indices;
}

/** Positions from 0, with -1 for NA. Names that are not found are appended to `added` and numbered past the end. */
export function positions(index: Index, length: number, names?: readonly string[], added?: string[]): number[] {
  if (!index) return range(length);
  if (index.type === "character") {
    const known = new Map<string | null, number>();
    names?.forEach((name, i) => known.has(name) || known.set(name, i));
    return optionalStrings(index).map((name) => {
      if (added && !known.has(name)) known.set(name, length + added.push(name ?? "NA") - 1);
      return known.get(name) ?? -1;
    });
  }
  if (index.type === "logical") {
    const chosen = flags(index);
    const found: number[] = [];
    for (let i = 0; chosen.length > 0 && i < Math.max(length, chosen.length); i++) {
      if (chosen[i % chosen.length] !== 0) found.push(chosen[i % chosen.length] ? i : -1);
    }
    return found;
  }
  if (index.type === "list") fail("a list cannot be an index");
  const wanted = optionalNumbers(index).map((one) => (one === null || Number.isNaN(one) ? null : Math.trunc(one)));
  if (!wanted.some((one) => one !== null && one < 0))
    return wanted.filter((one) => one !== 0).map((one) => (one ?? 0) - 1);
  if (wanted.some((one) => one === null || one > 0)) fail("positive and negative indices cannot be mixed");
  const dropped = new Set(wanted);
  return range(length).filter((i) => !dropped.has(-i - 1));
}

/** For each dimension, the positions chosen; and the cells that they cross. */
export function cellsOf(value: Value, indices: readonly Index[]): { chosen: number[][]; cells: number[] } {
  const dim = dimOf(value);
  if (dim?.length !== indices.length) fail("the number of indices does not fit the dimensions");
  const chosen = indices.map((index, k) => positions(index, dim[k], dimnamesOf(value, k)));
  if (chosen.some((all, k) => all.some((i) => i < 0 || i >= dim[k]))) fail("an index is out of bounds");
  checkedLength(chosen.reduce((total, all) => total * all.length, 1));
  return {
    chosen,
    cells: chosen.reduceRight((later, all, k) => later.flatMap((rest) => all.map((i) => i + rest * dim[k])), [0]),
  };
}

/** The positions for a single index, which may be a matrix with a row for each cell. */
export function linearPositions(value: Value, index: Index, added?: string[]): number[] {
  const [rows, columns] = (index && index.type !== "logical" && dimOf(index)) || [];
  if (!index || columns !== 2 || dimOf(value)?.length !== 2)
    return positions(index, lengthOf(value), namesOf(value), added);
  return range(rows).map((i) => cellsOf(value, [take(index, [i]), take(index, [i + rows])]).cells[0]);
}

function subsetFrame(frame: Value, indices: readonly Index[], drop: boolean | undefined): Value {
  const [columnIndex] = indices.slice(-1);
  if (indices.length > 2 || (columnIndex && dimOf(columnIndex)))
    unsupported("Index a data frame by rows and columns, as in x[rows, columns].");
  const all = entries(frame);
  const columns = positions(columnIndex, all.length, namesOf(frame)).map(
    (j) => all[j] ?? fail(`undefined columns were selected; there are ${namesOf(frame)?.join(", ")}`),
  );
  const narrowed = withColumns(frame, columns);
  if (indices.length < 2) return narrowed;
  const [rowIndex] = indices;
  const result = rowIndex
    ? takeRows(
        narrowed,
        positions(rowIndex, rowCount(frame), rowIndex.type === "character" ? rowNames(frame) : undefined),
      )
    : narrowed;
  return columns.length === 1 && (drop ?? !(inherits(frame, "tbl_df") || inherits(frame, "data.table")))
    ? result.values[0]
    : result;
}

export function subset(value: Value, indices: readonly Index[], drop?: boolean): Value {
  if (value.type === "null" || indices.length === 0) return value;
  if (isFrame(value)) return subsetFrame(value, indices, drop);
  if (indices.length > 1) {
    const { chosen, cells } = cellsOf(value, indices);
    const labels = chosen.map((all, k) => dimnamesOf(value, k) && all.map((i) => dimnamesOf(value, k)?.[i] ?? ""));
    const kept = range(chosen.length).filter((k) => drop === false || chosen[k].length !== 1);
    const taken = asSequence(take(value, cells));
    return kept.length > 1
      ? matrix(
          taken,
          kept.map((k) => chosen[k].length),
          kept.map((k) => labels[k]),
        )
      : withNames(taken, labels[kept[0]]);
  }
  const [index] = indices;
  if (
    index?.type === "symbolic" &&
    index.values.length > 1 &&
    isCondition(index.values[0].node) &&
    lengthOf(value) === lengthOf(index)
  )
    return symbolic(terms(value).map(({ node }, i) => ({ node, at: index.values[i].at, mask: index.values[i].node })));
  return take(asSequence(value), linearPositions(value, index));
}

export function element(value: Value, indices: readonly Index[]): Value {
  const [index] = indices;
  if (value.type === "null") return nil;
  if (indices.length > 1)
    return isFrame(value)
      ? element(element(value, indices.slice(1)), [index])
      : (elements(subset(value, indices))[0] ?? fail("an index is out of bounds"));
  if (!index || lengthOf(index) !== 1) return fail("[[ ]] needs exactly one index");
  const label = index.type === "character" ? optionalStrings(index)[0] : undefined;
  if (value.type === "environment") return (value.scope.variables.get(label ?? "") as Value | undefined) ?? nil;
  if (value.type === "list" && label !== undefined) return field(value, label ?? "");
  const found = positions(index, lengthOf(asSequence(value)), namesOf(value));
  if (found.length !== 1 || found[0] < 0 || found[0] >= lengthOf(value))
    fail(
      label
        ? `there is no element named "${label}"; there are ${namesOf(value)?.join(", ") ?? "no names"}`
        : "an index is out of bounds",
    );
  return elements(take(value, found))[0];
}

/** The name after $ or @. */
export const memberName = (args: Args): string => nameOf(args.code("name")) ?? fail("a name must follow $ or @");

const isScript = (scope: Environment | undefined, r: Interpreter): boolean =>
  scope !== undefined && (scope === r.global || isScript(scope.parent, r));

export const subsetting: Functions = {
  "[": define("x, ..., drop", (args, r) => {
    const value = args.get("x");
    // Functions that are written in R here index a data.table as the data frame that it also is.
    if (inherits(value, "data.table") && !args.has("drop") && isScript(args.scope, r))
      return subsetDataTable(value, args, r);
    const result = subset(value, indicesOf(args, r), args.has("drop") ? args.flag("drop") : undefined);
    r.spend((isFrame(result) ? rowCount(result) * lengthOf(result) : lengthOf(result)) >> 5);
    return result;
  }),
  "[[": define("x, ..., exact = TRUE", (args, r) => element(args.get("x"), indicesOf(args, r))),
  $: define("x, name", (args, r) => {
    const value = args.get("x");
    const name = memberName(args);
    if (value.type === "environment") return r.force(value.scope.variables.get(name) ?? nil);
    if (value.type === "null") return nil;
    if (asSequence(value).type !== "list") fail("$ does not work on a plain vector; use [[ ]]");
    const names = namesOf(value) ?? [];
    const partial =
      names.includes(name) || inherits(value, "tbl_df") ? [name] : names.filter((one) => one.startsWith(name));
    return partial.length === 1 ? field(value, partial[0]) : nil;
  }),
  "@": define("x, name", (args) => {
    const value = args.get("x");
    const slot = attribute(value, memberName(args));
    return slot.type === "null" && asSequence(value) ? fail(`there is no slot ${memberName(args)}`) : slot;
  }),
};
