// Tables from objects and arrays.
import { InputError } from "@firstpass/core";
import { checkShape, limits } from "../limits.ts";
import type { Table, Value } from "../table.ts";
import { cleanText } from "../values.ts";

export type Codes = ReadonlySet<string> | undefined;

const isList = (value: unknown): value is ArrayLike<unknown> => Array.isArray(value) || ArrayBuffer.isView(value);
const isRecord = (value: unknown): value is Record<string, unknown> =>
  typeof value === "object" && value !== null && !isList(value) && !(value instanceof Date);
const isRowList = (value: unknown): value is Record<string, unknown>[] =>
  Array.isArray(value) && value.length > 0 && value.every(isRecord);

/** Takes an object of equally long columns, or an array with an object for each row. */
export function tableFrom(value: unknown, name: string): Table {
  return tableOfValue(value, name, undefined);
}

export function tableOfValue(value: unknown, file: string, codes: Codes): Table {
  if (isRowList(value)) return tableOfObjects(value, file, codes);
  if (Array.isArray(value) && value.length > 0 && value.every(isRowList))
    return tableOfObjects(value.flat(), file, codes);
  if (Array.isArray(value) && Array.isArray(value[0]) && value[0].every((name) => typeof name === "string"))
    return tableOfLists(value[0], value.slice(1), file, codes);
  if (isRecord(value)) {
    // pandas writes "split", "table", "columns" and "index" layouts; jsPsych and others wrap the rows in an object.
    if (Array.isArray(value.columns) && Array.isArray(value.data))
      return tableOfLists(value.columns.map(String), value.data, file, codes);
    const entries = Object.entries(value);
    const lists = entries.filter(([, one]) => isRowList(one));
    if (lists.length === 1) return tableOfObjects([value], file, codes);
    if (entries.length > 0 && entries.every(([, one]) => isRecord(one))) {
      const parts = Object.values(value) as Record<string, unknown>[];
      if (entries.every(([key]) => /^\d+$/.test(key))) return tableOfObjects(parts, file, codes);
      const rows = [...new Set(parts.flatMap((part) => Object.keys(part)))];
      checkShape(rows.length, parts.length, file);
      return tableOfColumns(
        entries.map(([key], i) => [key, rows.map((row) => parts[i][row])]),
        file,
        codes,
      );
    }
    if (entries.length > 0 && lists.length === 0) return tableOfColumns(entries, file, codes);
  }
  throw new InputError("Expected trials as a list with an object for each, or as an object of columns.", { file });
}

function tableOfLists(names: readonly string[], rows: readonly unknown[], file: string, codes: Codes): Table {
  const odd = rows.findIndex((row) => !Array.isArray(row) || row.length !== names.length);
  if (odd >= 0)
    throw new InputError(`Row ${odd + 1} must be a list of ${names.length} values, one for each column.`, { file });
  return tableOfColumns(
    names.map((name, i) => [name, rows.map((row) => (row as unknown[])[i])]),
    file,
    codes,
  );
}

/** A single value stands for a whole column of it, since R's writers unbox a column of one row. */
function tableOfColumns(entries: readonly [string, unknown][], file: string, codes: Codes): Table {
  const [first, longest] = entries.find(([, column]) => isList(column)) ?? ["", [null]];
  const rows = (longest as ArrayLike<unknown>).length;
  checkShape(rows, entries.length, file);
  const columns = new Map<string, Value[]>();
  for (const [name, column] of entries) {
    if (isList(column) && column.length !== rows)
      throw new InputError(
        `Column ${name} has ${column.length} values, but ${first} has ${rows}. Make them equally long.`,
        { file },
      );
    const values = isList(column)
      ? Array.from(column, (one) => toValue(one, codes))
      : Array<Value>(rows).fill(toValue(column, codes));
    columns.set(name.trim(), values);
  }
  return { name: file, rows, columns };
}

/** Inner objects give columns named OUTER.INNER. An object that wraps one list of rows lends its values to each. */
export function tableOfObjects(objects: readonly Record<string, unknown>[], file: string, codes: Codes): Table {
  const wrapped = (object: Record<string, unknown>): string[] =>
    Object.keys(object).filter((key) => isRowList(object[key]));
  const rows = objects.every((object) => wrapped(object).length === 1 && !("rt" in object))
    ? objects.flatMap((object) => {
        const { [wrapped(object)[0]]: inner, ...outer } = object;
        checkShape((inner as unknown[]).length, Object.keys(outer).length, file);
        return (inner as Record<string, unknown>[]).map((row) => ({ ...outer, ...row }));
      })
    : objects;
  const columns = new Map<string, Value[]>();
  const put = (object: Record<string, unknown>, prefix: string, row: number, depth: number): void => {
    if (depth > limits.nesting) throw tooDeep(file);
    for (const [key, value] of Object.entries(object)) {
      const name = prefix + key.trim();
      if (isRecord(value)) put(value, `${name}.`, row, depth + 1);
      else {
        let column = columns.get(name);
        if (!column) {
          checkShape(rows.length, columns.size + 1, file);
          columns.set(name, (column = Array<Value>(rows.length).fill(null)));
        }
        column[row] = toValue(value, codes);
      }
    }
  };
  rows.forEach((object, row) => put(object, "", row, 0));
  return { name: file, rows: rows.length, columns };
}

function toValue(value: unknown, codes: Codes): Value {
  const one: unknown = Array.isArray(value) && value.length <= 1 ? value[0] : value;
  if (one === null || one === undefined || Number.isNaN(one)) return null;
  if (typeof one === "number") return one;
  if (typeof one === "boolean") return one ? "TRUE" : "FALSE";
  return typeof one === "object" ? JSON.stringify(one) : cleanText(String(one), codes);
}

export function tooDeep(file: string): InputError {
  return new InputError(`Its values nest more than ${limits.nesting} deep. Give a flat object for each trial.`, {
    file,
  });
}
