// Where a script's trials come from, and how the DATA of the command line takes their place.
import { InputError, isInputError } from "@firstpass/core";
import { readTable, type Column, type Table } from "@firstpass/data";
import { coerce, parseNumber } from "./coerce.ts";
import { dataFrame, stack } from "./frames.ts";
import type { Interpreter } from "./interpreter.ts";
import { characters, namedList, vector, type Entry, type Unknown, type Value } from "./values.ts";

export type Format = NonNullable<Parameters<typeof readTable>[2]>;

export interface Reading {
  readonly format?: Format;
  /** Further spellings of NA. */
  readonly missing?: readonly string[];
  /** Whether a column is to stay text. */
  readonly isText?: (name: string, position: number) => boolean;
}

/** R keeps these as text, and "null" is dRiftDM's usual condition. Among numbers they are still missing. */
const words: ReadonlySet<string> = new Set([
  "",
  ".",
  "N/A",
  "n/a",
  "null",
  "Null",
  "NULL",
  "None",
  "na",
  "nan",
  "undefined",
]);

/** R's type.convert(). */
function typed(column: Column, missing: readonly string[], isText: boolean): Value {
  const cells = Array.from(column, (cell) => (cell === null || missing.includes(String(cell)) ? null : String(cell)));
  const distinct = [...new Set(cells)].filter((cell) => cell !== null);
  const meant = distinct.filter((cell) => !words.has(cell));
  if (isText || (meant.length === 0 && distinct.some(Boolean))) return characters(cells);
  if (meant.every((cell) => /^(T|F|TRUE|FALSE|[tT]rue|[fF]alse)$/.test(cell)))
    return coerce(characters(cells), "logical");
  if (meant.some((cell) => parseNumber(cell) === null)) return characters(cells);
  return vector(
    meant.every((cell) => /^[-+]?\d{1,9}$/.test(cell)) ? "integer" : "double",
    cells.map((cell) => (cell === null ? null : parseNumber(cell))),
  );
}

function frameOf(table: Table, { missing = [], isText }: Reading): Value {
  const hasRowNames = table.notes?.some((note) => note.includes("holds row names"));
  const columns = [...table.columns].slice(hasRowNames ? 1 : 0);
  return dataFrame(
    columns.map(([name, column], j): Entry => [name, typed(column, missing, isText?.(name, j) ?? false)]),
    table.rows,
  );
}

export class DataSources {
  /** For each source, the DATA files that replace it. By default all of them replace every source. */
  replacements: ReadonlyMap<string, readonly string[]> | undefined;
  /** The files that were read, for naming tables in messages. */
  readonly paths: Set<string> = new Set();
  /** Set by setwd(), relative to the script. */
  folder = "";
  private readonly aliases = new Map<string, string>();
  private givenPaths: string[] | undefined;
  private readonly r: Interpreter;
  private readonly named = new Map<string, "file" | "package" | "simulation">();
  private readonly cache = new Map<string, Table>();

  constructor(r: Interpreter) {
    this.r = r;
  }

  /** The DATA files. */
  given(): string[] {
    const { data = [], files } = this.r.request;
    this.givenPaths ??= data.flatMap((pattern) => {
      const matches = files.match(pattern);
      if (matches.length === 0) throw new InputError(`No file matches "${pattern}". Check the path.`);
      return matches;
    });
    return this.givenPaths;
  }

  /** The DATA files as one data frame, for a model that the script gives no data. */
  supplied(): Value | undefined {
    return this.stacked(this.given(), {});
  }

  /** What messages should call the trials. */
  label(): string {
    return this.paths.size === 1 ? [...this.paths][0] : `the data of ${this.r.request.file}`;
  }

  /** A path as the script wrote it. */
  resolve(path: string): string {
    const { files, file } = this.r.request;
    return this.alias(path) ?? files.resolve(file, path.startsWith("/") ? path : this.folder + path);
  }

  /** Hands the script a name for a file that is already found, to which it may prefix its own folder. */
  listed(path: string, name: string = path.slice(path.lastIndexOf("/") + 1)): string {
    this.aliases.set(name, path);
    return name;
  }

  /** A data frame, or an unknown value if the file is not there. */
  read(written: string, reading: Reading = {}): Value {
    const path = this.resolve(written);
    const isGiven = this.alias(written) !== undefined && this.given().includes(path);
    // DATA may be saved differently from the file that it replaces, so its format is detected.
    const replaced = isGiven
      ? undefined
      : this.replacement(path, "file", { ...reading, format: { names: reading.format?.names } });
    if (replaced) return replaced;
    try {
      return frameOf(this.table(path, reading.format), reading);
    } catch (error) {
      if (!isInputError(error) || isGiven) throw error;
      return this.r.unknown(
        "data",
        `The script's data cannot be read (${error.message}) Pass the trials as DATA, after the script's name.`,
      );
    }
  }

  /** A data set that ships inside a package. */
  shipped(name: string): Value | undefined {
    const expression = this.r.catalogue.dataset(name);
    if (expression === undefined) return undefined;
    const trials = this.outside(name, `${name} ships inside an R package.`, expression);
    // DATA stands for the part that the advice has R write.
    return trials.type !== "unknown" && expression.endsWith("$data") ? namedList([["data", trials]]) : trials;
  }

  /** Data in a form that only R reads. */
  outside(key: string, why: string, expression: string): Value {
    const advice = `In R, run write.csv(${expression}, "trials.csv", row.names = FALSE) and pass trials.csv as DATA.`;
    return this.replacement(key, "package", {}) ?? this.r.unknown("data", `${why} ${advice}`);
  }

  /** A file whose path could not be computed. */
  unnamed(path: Unknown, reading: Reading): Value {
    const reason = `The path of the data on line ${this.r.place.line} is not known. ${path.reason}`;
    const absent = path.cause === "data" ? path : this.r.unknown("data", `${reason} Or pass the trials as DATA.`);
    return this.replacement(`line ${this.r.place.line}`, "package", { ...reading, format: {} }) ?? absent;
  }

  /** A variable that load() may have defined. */
  loaded(name: string): Value | undefined {
    const { loading } = this.r;
    return (
      loading &&
      this.outside(name, `${name} may come from the file loaded on line ${loading.line}, which only R reads.`, name)
    );
  }

  /** Trials that the script simulates itself. */
  simulated(by: string): Value {
    const reason = `The script simulates its trials with ${by}() on line ${this.r.place.line}. Write them to a file, with "firstpass simulate" or in R, and pass that as DATA.`;
    return (
      this.replacement(`${by}:${this.r.place.line}`, "simulation", {}) ?? {
        ...this.r.unknown("data", reason),
        simulated: true,
      }
    );
  }

  /** If the script has several sources, says which of them each DATA file replaces. */
  reassign(): ReadonlyMap<string, readonly string[]> | undefined {
    const given = this.given();
    if (given.length === 0 || this.named.size < 2) return undefined;
    const all = [...this.named.keys()];
    const real = all.filter((key) => this.named.get(key) !== "simulation");
    // A table of start values or of participants is no candidate: its columns are not those of the trials.
    const candidates =
      real.length === 0 ? all.slice(-1) : real.length === 1 ? real : real.filter((key) => this.mayBe(key, given[0]));
    if (candidates.length === 1) return new Map([[candidates[0], given]]);
    if (candidates.length === given.length) return new Map(candidates.map((key, i) => [key, [given[i]]]));
    const listed = (candidates.length > 0 ? candidates : real).slice(0, 10).join(", ");
    throw new InputError(
      `The script reads several sets of data (${listed}). Pass one DATA file for each, in that order, with the same columns.`,
      { file: this.r.request.file },
    );
  }

  private alias(path: string): string | undefined {
    return this.aliases.get(path) ?? this.aliases.get(path.slice(path.lastIndexOf("/") + 1));
  }

  private mayBe(key: string, given: string): boolean {
    try {
      const { columns } = this.table(given);
      return this.named.get(key) !== "file" || [...this.table(key).columns.keys()].every((name) => columns.has(name));
    } catch (error) {
      if (isInputError(error)) return true;
      throw error;
    }
  }

  private replacement(key: string, kind: "file" | "package" | "simulation", reading: Reading): Value | undefined {
    this.named.set(key, kind);
    return this.stacked(this.replacements ? (this.replacements.get(key) ?? []) : this.given(), reading);
  }

  private stacked(paths: readonly string[], reading: Reading): Value | undefined {
    const frames = paths.map((path) => frameOf(this.table(path, reading.format), reading));
    return frames.length > 1 ? stack(frames, true) : frames[0];
  }

  private table(path: string, format: Format = {}): Table {
    const key = JSON.stringify([path, format]);
    const table = this.cache.get(key) ?? readTable(this.r.request.files.read(path), path, { ...format, codes: words });
    this.cache.set(key, table);
    if (!this.paths.has(path)) this.r.allowFor(table.rows * table.columns.size);
    this.paths.add(path);
    return table;
  }
}
