// A table with the spec's derived columns and filters applied, and its columns found by name.
import { InputError, suggest } from "@firstpass/core";
import { compileScalar, parseExpression, type DataSpec } from "@firstpass/spec";
import type { Column, Table, Value } from "../table.ts";
import { codeKey, nameKey, toNumber } from "../values.ts";
import type { Log } from "./log.ts";
import { isTimeName, playsRole } from "./usual-names.ts";

export class Sheet {
  readonly table: Table;
  /** The rows that pass the filters. */
  readonly rows: Int32Array;
  private readonly columns: Map<string, Column>;
  private readonly derived: readonly string[];
  private readonly missing: ReadonlySet<string>;
  private readonly distinctValues = new Map<string, readonly (string | number)[]>();

  constructor(table: Table, data: DataSpec, log: Log) {
    this.table = table;
    this.columns = new Map(table.columns);
    this.derived = Object.keys(data.derive ?? {});
    this.missing = new Set(data.missing?.map(codeKey));
    for (const [name, source] of Object.entries(data.derive ?? {})) {
      const valueAt = this.compile(source, `data.derive.${name}`);
      const values = Array.from({ length: table.rows }, (_, row) => valueAt(row));
      this.columns.set(
        name,
        values.map((value) => (Number.isNaN(value) ? null : value)),
      );
    }
    let rows = new Int32Array(table.rows).map((_, row) => row);
    for (const source of data.filter ?? []) {
      const valueAt = this.compile(source, "data.filter");
      const passing = rows.filter((row) => this.holds(valueAt(row), source, row));
      log.leaveOut(`filter ${source}`, rows.length - passing.length);
      rows = passing;
    }
    this.rows = rows;
  }

  get names(): string[] {
    return [...this.columns.keys()];
  }

  /** The column with this name, or else the only one that differs from it just in case or punctuation. */
  find(name: string): string | undefined {
    if (this.columns.has(name)) return name;
    // One letter in another case is another column: s and S.
    const alike = name.length > 1 ? this.names.filter((one) => nameKey(one) === nameKey(name)) : [];
    return alike.length === 1 ? alike[0] : undefined;
  }

  /** Like `find`, but it must be there; `user` is the part of the spec that asks for it. */
  require(name: string, user: string): string {
    const found = this.find(name) ?? this.names.find((one) => one.toLowerCase() === name.toLowerCase());
    if (found === undefined)
      throw this.fault(`There is no column "${name}", which ${user} names. ${suggest(name, this.names)}`);
    return found;
  }

  /**
   * The values of one column, or of several joined by ".". A number under data.missing is missing only in a `measure`
   * such as the time, since 0, -1 and 99 are ordinary codes of responses, levels and subjects.
   */
  values(names: readonly string[], measure = false): Column {
    const parts = names.map((name) => {
      if (this.table.repeated?.includes(name) && !this.derived.includes(name))
        throw this.fault(`Several columns are called "${name}", and they differ. Rename all but one.`);
      const column = this.columns.get(name) as Column;
      if (this.missing.size === 0) return column;
      return Array.from(column, (value) => (this.isMissing(value, measure) ? null : value));
    });
    if (parts.length === 1) return parts[0];
    return Array.from({ length: this.table.rows }, (_, row) =>
      parts.some((part) => part[row] === null) ? null : parts.map((part) => part[row]).join("."),
    );
  }

  /** The different values in the rows that pass, in order of appearance, up to `most` of them. */
  distinct(name: string, most = 50): readonly (string | number)[] {
    const known = this.distinctValues.get(`${most} ${name}`);
    if (known) return known;
    const column = this.columns.get(name) as Column;
    const seen = new Set<string | number>();
    for (const row of this.rows) {
      const value = column[row];
      if (value === null || seen.has(value) || this.isMissing(value, false)) continue;
      if (seen.add(value).size >= most) break;
    }
    this.distinctValues.set(`${most} ${name}`, [...seen]);
    return [...seen];
  }

  isMissing(value: Value, measure: boolean): boolean {
    if (value === null || this.missing.size === 0) return value === null;
    const key = codeKey(value);
    return this.missing.has(key) && (measure || Number.isNaN(toNumber(key)));
  }

  fault(reason: string, row?: number): InputError {
    const { name: file, lines } = this.table;
    if (row === undefined || lines) return new InputError(reason, { file, line: lines?.[row ?? -1] });
    return new InputError(`Row ${row + 1}: ${reason}`, { file });
  }

  private compile(source: string, user: string): (row: number) => number | string {
    return compileScalar<number>(parseExpression(source), (name) => {
      const found = this.require(name, user);
      const varied = (): boolean => new Set(Array.from(this.columns.get(found) as Column)).size > 20;
      const measure = this.missing.size > 0 && (isTimeName(found) || (!playsRole("subject", found) && varied()));
      const column = this.values([found], measure);
      return (row) => operand(column[row]);
    });
  }

  private holds(value: number | string, source: string, row: number): boolean {
    if (typeof value === "number") return value !== 0 && !Number.isNaN(value);
    const key = codeKey(value);
    if (key === "0" || key === "1") return key === "1";
    throw this.fault(`The filter ${source} gives "${value}", not true or false. Write a comparison.`, row);
  }
}

/** Numbers become numbers, except those such as subject 01 whose spelling matters. */
function operand(value: Value): number | string {
  if (typeof value !== "string") return value ?? NaN;
  const number = toNumber(value);
  return Number.isNaN(number) || /^0\d/.test(value) ? value : number;
}
