// Rows of fields, from a text file or a sheet, to a table: finds the header and keeps the columns in line.
import { InputError } from "@firstpass/core";
import type { DataSpec } from "@firstpass/spec";
import { checkShape } from "../limits.ts";
import { isTimeName } from "../reading/usual-names.ts";
import type { Table, Value } from "../table.ts";
import { cleanText, counted, looksNumeric } from "../values.ts";

export type ReadOptions = NonNullable<DataSpec["format"]> & {
  /** Codes that the spec gives a meaning, so that they are not missing values even if spelled like one. */
  readonly codes?: ReadonlySet<string>;
};

export interface Row {
  readonly fields: string[];
  readonly line: number;
}

/** Starts again from the top each time. It gives no empty rows. */
export type RowSource = () => Iterable<Row>;

export function firstRows(rows: Iterable<Row>): Row[] {
  const sample: Row[] = [];
  for (const row of rows) if (sample.push(row) === 200) break;
  return sample;
}

/** The most frequent number of fields; the larger of equally frequent ones. */
export function usualWidth(rows: readonly Row[]): number {
  const counts = new Map<number, number>();
  for (const { fields } of rows) counts.set(fields.length, (counts.get(fields.length) ?? 0) + 1);
  return [...counts].sort((a, b) => b[1] - a[1] || b[0] - a[0])[0]?.[0] ?? 0;
}

export const isBlank = (field: string): boolean => field.trim() === "";
const isNumber = (field: string): boolean => looksNumeric(field.trim());
const isWord = (field: string): boolean => cleanText(field) !== null && !isNumber(field);
const isComment = (fields: readonly string[]): boolean => /^\s*#/.test(fields[0]);

interface Header {
  readonly names: string[];
  /** The header as written, if there is one. */
  readonly row?: Row;
  /** The first column holds row names, and the header has no field for it. */
  readonly short?: boolean;
}

function findHeader(sample: readonly Row[], options: ReadOptions, notes: string[]): Header {
  const width = usualWidth(sample.length > 2 ? sample.slice(1) : sample);
  const namesOf = ({ fields }: Row): string[] =>
    (fields[0].trim() === "#" && fields.length > width ? fields.slice(1) : fields).map((field, i) =>
      (i === 0 ? field.replace(/^\s*#\s*(?=\S)/, "") : field).trim().replace(/^'(?='*[=+\-@])/, ""),
    );
  if (options.names) {
    const first = namesOf(sample[0]);
    return { names: options.names, row: options.names.every((name, i) => name === first[i]) ? sample[0] : undefined };
  }
  // A header has a word for every column; a title has fewer or more, and a trial has a number among them.
  const merit = (row: Row): number => {
    const names = namesOf(row);
    const misfit = Math.abs(names.length - width);
    return Math.min(names.filter(isWord).length, width) - misfit / 2 + (misfit < 2 && names.some(isTimeName) ? 1.5 : 0);
  };
  const candidates = options.skip === undefined ? sample.slice(0, 100) : sample.slice(0, 1);
  const merits = candidates.map(merit);
  const at = merits.indexOf(Math.max(...merits));
  const row = sample[at];
  const names = namesOf(row);
  const below = sample.slice(at + 1).filter(({ fields }) => fields.length === width);
  const overNumbers = names.filter((_, i) => below.some(({ fields }) => isNumber(fields[i] ?? "")));
  if (overNumbers.filter(isNumber).length > overNumbers.filter(isWord).length && !names.some(isTimeName)) {
    notes.push(`No header: the columns are called V1 to V${width}. Name them with data.format.names.`);
    return { names: Array.from({ length: width }, (_, i) => `V${i + 1}`) };
  }
  if (at > 0) notes.push(`The header is on line ${row.line}; what stands above it was passed over.`);
  const short =
    names.length === width - 1 &&
    below.some(({ fields }) => !isBlank(fields[width - 1])) &&
    new Set(below.map(({ fields }) => fields[0])).size === below.length;
  if (short) notes.push("The header is one field short: the first column holds row names.");
  return { names: short ? ["", ...names] : names, row, short };
}

/** Collects a column. Repeated texts share one string, which keeps a million rows small. */
class ColumnBuilder {
  readonly values: Value[] = [];
  private readonly seen = new Map<string, Value>();

  add(field: string, codes?: ReadonlySet<string>): void {
    const full = this.seen.size > 2000;
    let value = full ? undefined : this.seen.get(field);
    if (value === undefined) {
      value = cleanText(field, codes);
      if (!full) this.seen.set(field, value);
    }
    this.values.push(value);
  }
}

export function tableOfRows(source: RowSource, file: string, options: ReadOptions, notes: string[]): Table {
  const sample = firstRows(source());
  if (sample.length === 0) throw new InputError("The file is empty. Give a header and a row for each trial.", { file });
  const { names, row: header, short } = findHeader(sample, options, notes);
  checkShape(0, names.length, file);
  const needed = names.findLastIndex((name) => name !== "") + 1;
  const builders = names.map(() => new ColumnBuilder());
  const lines: number[] = [];
  const misfit = ({ fields, line }: Row): InputError => {
    const expected = header ? `the header on line ${header.line} has ${header.fields.length}` : `expected ${needed}`;
    const advice =
      fields.length > names.length
        ? "Put quotes around values that hold the separator, such as decimal commas"
        : "Complete or remove the line, writing NA for a missing value";
    return new InputError(
      `This line has ${counted(fields.length, "field")}, but ${expected}. ${advice}; or set data.format (separator, skip, comment).`,
      { file, line },
    );
  };
  let remark: Row | undefined;
  let passed = 0;
  for (const row of source()) {
    const { fields, line } = row;
    if (header && line <= header.line) continue;
    const fits =
      fields.length >= needed && (fields.length <= names.length || fields.slice(names.length).every(isBlank));
    const repeatsHeader = header?.fields.length === fields.length && header.fields.every((one, i) => one === fields[i]);
    if (repeatsHeader || (isComment(fields) && (!fits || !fields.some(isNumber)))) passed++;
    else if (fits) {
      if (remark) throw misfit(remark);
      for (let i = 0; i < builders.length; i++) builders[i].add(fields[i] ?? "", options.codes);
      checkShape(lines.push(line), names.length, file);
    } else if (fields.length === 1 && isWord(fields[0]) && lines.length > 0) remark ??= row;
    else throw misfit(row);
  }
  if (passed) notes.push(`Passed over ${counted(passed, "line")} of comments or repeated headers.`);
  if (remark) notes.push(`Passed over the closing text from line ${remark.line} on.`);
  const columns = builders.map((builder) => builder.values);
  if (short && header && lines.length > 1 && columns[0].every((value) => value === columns[0][0]))
    throw misfit(sample[1]);
  return { name: file, rows: lines.length, lines: Int32Array.from(lines), notes, ...nameColumns(names, columns) };
}

/** Gives every column a name of its own, and drops those that have neither name nor content. */
function nameColumns(names: readonly string[], values: readonly Value[][]): Pick<Table, "columns" | "repeated"> {
  const columns = new Map<string, Value[]>();
  const repeated = new Set<string>();
  const taken = new Set(names);
  const copies = new Map<string, number>();
  names.forEach((written, i) => {
    if (written === "" && values[i].every((value) => value === null)) return;
    const name = written || "X";
    const first = columns.get(name);
    if (!first && (written || !taken.has(name))) return void columns.set(name, values[i]);
    if (written && first?.some((value, row) => value !== values[i][row])) repeated.add(name);
    let copy = copies.get(name) ?? 0;
    while (taken.has(`${name}.${++copy}`));
    copies.set(name, copy);
    columns.set(`${name}.${copy}`, values[i]);
  });
  return { columns, repeated: [...repeated] };
}
