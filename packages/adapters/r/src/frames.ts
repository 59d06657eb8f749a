// Data frames, and the ordering and grouping of their rows.
import type { Table } from "@firstpass/data";
import {
  asSequence,
  asVector,
  concatenate,
  entries,
  factor,
  optionalStrings,
  recycle,
  strings,
  take,
  unfactor,
} from "./coerce.ts";
import { Environment } from "./environment.ts";
import { fail, known } from "./signals.ts";
import {
  attribute,
  characters,
  integers,
  isFactor,
  isFrame,
  isNumeric,
  lengthOf,
  levelsOf,
  list,
  logicals,
  namesOf,
  range,
  withAttributes,
  withNames,
  type Atom,
  type Entry,
  type List,
  type Value,
  type Vector,
} from "./values.ts";

export const rowCount = (frame: Value): number => lengthOf(attribute(frame, "row.names"));
export const counting = (length: number): Vector => integers(range(length).map((i) => i + 1));

/** Short columns are recycled. A column may be unknown, which matters only to what uses it. */
function fitted(columns: readonly Entry[], rows: number): List {
  const values = columns.map(([name, column]) => {
    if (column.type === "unknown") return column;
    const length = lengthOf(asSequence(column));
    if (length !== rows && length !== 1 && (length > rows || rows % length !== 0))
      fail(`the column ${name} has ${length} rows, not ${rows}`);
    return withNames(recycle(asSequence(column), rows), undefined);
  });
  return list(
    values,
    columns.map(([name]) => name),
  );
}

export function dataFrame(columns: readonly Entry[], rows?: number): List {
  const sure = columns.filter(([, column]) => column.type !== "unknown");
  if (sure.length === 0 && rows === undefined) for (const [, column] of columns) known(column);
  const count = rows ?? sure.reduce((most, [, column]) => Math.max(most, lengthOf(column)), 0);
  return withAttributes(fitted(columns, count), { class: characters(["data.frame"]), "row.names": counting(count) });
}

/** Other columns under the same row names, class and further attributes. */
export function withColumns(frame: Value, columns: readonly Entry[]): List {
  const made = fitted(columns, rowCount(frame));
  return withNames({ ...made, attributes: frame.attributes }, namesOf(made));
}

/** Sets a column, or with NULL removes it. */
export function withColumn(frame: Value, name: string, column: Value): List {
  const columns = new Map(entries(frame));
  if (column.type === "null") columns.delete(name);
  else columns.set(name, column);
  return withColumns(frame, [...columns]);
}

export function takeRows(frame: Value, rows: readonly number[]): List {
  const values = (frame as List).values.map((column) => take(column, rows));
  return withAttributes({ ...(frame as List), values }, { "row.names": take(attribute(frame, "row.names"), rows) });
}

export function asFrame(value: Value): List {
  return isFrame(known(value)) ? (value as List) : fail("a data frame is needed here");
}

/** A scope in which the columns are variables. */
export const maskOf = (data: Value, parent: Environment): Environment =>
  new Environment(
    parent,
    entries(data).filter(([name]) => name),
  );

/** Joins rows by column name. With `fill`, a column that a frame lacks is NA there. */
export function stack(all: readonly Value[], fill: boolean): List {
  const frames = all.filter((one) => lengthOf(one) > 0);
  const tables = frames.map((one) => new Map(entries(one)));
  const names = [...new Set(tables.flatMap((one) => [...one.keys()]))];
  if (!fill && tables.some((one) => one.size !== names.length)) fail("the data frames' columns do not match");
  const columns = names.map((name): Entry => {
    const parts = tables.map((one, i) => one.get(name) ?? recycle(logicals([null]), rowCount(frames[i])));
    const unknown = parts.find((part) => part.type === "unknown");
    if (unknown) return [name, unknown];
    const joined = concatenate(parts.map((part) => ["", unfactor(part)]));
    if (!isFactor(parts[0])) return [name, joined];
    const labels = optionalStrings(joined);
    return [name, factor(labels, [...new Set([...parts.flatMap(levelsOf), ...labels.filter((one) => one !== null)])])];
  });
  return dataFrame(columns);
}

let collator: Intl.Collator | undefined;

/** As R sorts text in an English locale. */
export const collate = (a: string, b: string): number =>
  a === b ? 0 : (collator ??= new Intl.Collator("en")).compare(a, b);

/** The positions in sorted order; stable, NA last. dplyr sorts text `byCode`. */
export function ordering(keys: readonly Value[], descending: readonly boolean[] = [], byCode = false): number[] {
  const columns = keys.map((key) => asVector(key).values);
  const absent = (one: Atom): boolean => one === null || Number.isNaN(one);
  return range(columns[0]?.length ?? 0).sort((i, j) => {
    for (const [k, column] of columns.entries()) {
      const [a, b] = [column[i], column[j]];
      if (a === b) continue;
      if (absent(a) || absent(b)) return Number(absent(a)) - Number(absent(b));
      const order = typeof a === "string" && !byCode ? collate(a, b as string) : (a as number) < (b as number) ? -1 : 1;
      return descending[k] ? -order : order;
    }
    return 0;
  });
}

/** A key for each row that is equal for equal rows. */
export function rowKeys(columns: readonly Value[]): readonly Atom[] {
  const values = columns.map((column) => asVector(unfactor(column)).values);
  return values.length === 1 ? values[0] : (values[0] ?? []).map((_, i) => JSON.stringify(values.map((one) => one[i])));
}

/** The positions of each key, in order of first appearance. */
export function positionsByKey(keys: readonly Atom[]): Map<Atom, number[]> {
  const groups = new Map<Atom, number[]>();
  keys.forEach((key, i) => groups.get(key)?.push(i) ?? groups.set(key, [i]));
  return groups;
}

export const firstPositions = (columns: readonly Value[]): number[] =>
  [...positionsByKey(rowKeys(columns)).values()].map(([first]) => first);

/** R's as.factor(). */
export function asFactor(value: Value): Vector {
  if (isFactor(value)) return value as Vector;
  const distinct = take(value, firstPositions([value]));
  const levels = optionalStrings(take(distinct, ordering([distinct]))).filter((one) => one !== null);
  return factor(optionalStrings(value), [...new Set(levels)]);
}

/** For `Ported.tables`. Pass `columns` to take only those, so that others may be unknown. */
export function toTable(frame: Value, name: string, columns?: readonly string[]): Table {
  const chosen = entries(asFrame(frame)).filter(([label]) => columns?.includes(label) ?? true);
  const convert = (column: Value): readonly Atom[] =>
    isNumeric(column) ? asVector(column).values : optionalStrings(column);
  return {
    name,
    rows: rowCount(frame),
    columns: new Map(chosen.map(([label, column]) => [label, convert(known(column))])),
  };
}

/** R's make.names(). */
export function syntactic(name: string): string {
  return (/^(\p{L}|\.(?!\d))/u.test(name) ? name : `X${name}`).replaceAll(/[^\p{L}\p{N}._]/gu, ".");
}

export function uniqueNames(names: readonly string[]): string[] {
  const seen = new Map<string, number>();
  return names.map((name) => {
    const count = seen.get(name) ?? 0;
    seen.set(name, count + 1);
    return count > 0 ? `${name}.${count}` : name;
  });
}

export const rowNames = (frame: Value): string[] => strings(attribute(frame, "row.names"));
