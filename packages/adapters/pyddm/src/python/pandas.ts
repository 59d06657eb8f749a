// pandas' functions. Reading the files that a script names is the only way out of the evaluator.
import { isInputError } from "@firstpass/core";
import { readTable, type PortRequest, type Table } from "@firstpass/data";
import { toNumber } from "@firstpass/data/values";
import type { DataSpec } from "@firstpass/spec";
import { earn, spend } from "./budget.ts";
import { natives } from "./builtins.ts";
import { Dict, elementAt, pairsOf } from "./collections.ts";
import { concatenated, Frame, type Columns, type Query } from "./frame.ts";
import { isTrue } from "./operators.ts";
import { baseName, joinPaths, type Disk } from "./paths.ts";
import { converted, elementwise, isMissing, Series } from "./series.ts";
import {
  Arguments,
  asNumber,
  asScalar,
  asText,
  expected,
  isScalar,
  itemsOf,
  known,
  oneOrMore,
  toText,
  Unknown,
  type Native,
  type Run,
  type Scalar,
  type Value,
} from "./values.ts";

/** The script's files, with those of the command line standing in for the ones that it names. */
export class DataFiles implements Disk {
  /** Where os.chdir has led, from the script's folder. */
  folder = "";
  private readonly request: PortRequest;
  private readonly given: readonly string[];
  /** Paths that a glob gave, which are no longer relative to the script. */
  private readonly matched = new Set<string>();
  private readonly seen = new Set<string>();
  private replaced?: string;

  constructor(request: PortRequest) {
    this.request = request;
    this.given = request.data?.flatMap((pattern) => request.files.match(pattern)) ?? [];
  }

  glob(pattern: string): string[] {
    spend(100_000);
    const paths =
      this.given.length > 0 ? this.given : this.orAbsent(() => this.request.files.match(this.resolve(pattern)));
    if (paths.length === 0) throw new Unknown(`No file matches ${pattern}`, true);
    for (const path of paths) this.matched.add(path);
    return [...paths];
  }

  /** Saved results count as absent, so that the script goes on to fit. */
  exists(path: string): boolean {
    spend(10_000);
    try {
      return !/\.(pkl|pickle|p|joblib)$/.test(path) && this.request.files.read(this.resolve(path)).length >= 0;
    } catch {
      return false;
    }
  }

  read(path: string, format: DataSpec["format"]): Table[] {
    return this.pathsFor(path).map((one) => {
      const bytes =
        this.given.length > 0 ? this.request.files.read(one) : this.orAbsent(() => this.request.files.read(one));
      try {
        const table = readTable(bytes, one, format);
        if (!this.seen.has(one)) earn(100 + table.rows + bytes.length / 3000);
        this.seen.add(one);
        spend(50_000 + bytes.length);
        return table;
      } catch (error) {
        spend(bytes.length);
        throw isInputError(error) ? new Unknown(error.message) : error;
      }
    });
  }

  private pathsFor(path: string): readonly string[] {
    if (this.matched.has(path)) return [path];
    const namesake = this.given.filter((one) => baseName(one) === baseName(path));
    if (namesake.length === 1 && this.given.length > 1) return namesake;
    if (this.given.length > 0 && (this.replaced ??= path) === path) return this.given;
    if (this.given.length > 0)
      throw new Unknown(
        `The script reads both ${this.replaced} and ${path}, so it is unclear which the files on the command line replace`,
      );
    if (/^\w+:\/\//.test(path)) throw new Unknown(`${path} is not fetched; download it`, true);
    return [this.resolve(path)];
  }

  private resolve(path: string): string {
    return this.request.files.resolve(this.request.file, joinPaths([this.folder, path]));
  }

  private orAbsent<T>(work: () => T): T {
    try {
      return work();
    } catch (error) {
      throw isInputError(error) ? new Unknown(error.message, true) : error;
    }
  }
}

/** Numbers or truth values if all of the column are, as pandas infers it. */
function typed(column: ArrayLike<string | number | null>, missing: ReadonlySet<string>): Scalar[] {
  const absent = (value: string | number): boolean =>
    missing.size > 0 && (missing.has(String(value)) || missing.has(String(toNumber(value))));
  const values = Array.from(column, (value) => (value === null || absent(value) ? NaN : value));
  if (values.every((value) => typeof value === "number" || !Number.isNaN(toNumber(value)))) return values.map(toNumber);
  if (values.every((value) => isMissing(value) || /^(true|false)$/i.test(String(value))))
    return values.map((value) => (isMissing(value) ? NaN : String(value).length === 4));
  return values;
}

function readFrame(args: Arguments, files: DataFiles, query: Query): Frame {
  const options = args.bind(
    [
      "filepath_or_buffer",
      "sep",
      "delimiter",
      "header",
      "names",
      "index_col",
      "usecols",
      "dtype",
      "na_values",
      "skiprows",
      "nrows",
      "decimal",
      "comment",
      "encoding",
      "sheet_name",
      "delim_whitespace",
    ],
    [
      "engine",
      "low_memory",
      "skipinitialspace",
      "skip_blank_lines",
      "lines",
      "orient",
      "compression",
      "float_precision",
    ],
  );
  const { header = 0, names, usecols, dtype, na_values: missing, nrows, sheet_name: sheet } = options;
  const text = (value: Value | undefined): string | undefined =>
    value === undefined || value === null ? undefined : asText(value);
  const separator = text(options.sep ?? options.delimiter);
  const given = names === undefined || names === null ? undefined : itemsOf(names).map(toText);
  if (typeof sheet === "number" && sheet !== 0) throw new Unknown("A sheet's number is not supported; give its name");
  const skip = asNumber(options.skiprows ?? 0) + (header === "infer" ? 0 : asNumber(header ?? 0));
  const tables = files.read(toText(options.filepath_or_buffer ?? null), {
    // Any separator that the reader finds by itself is left to it, so that other files can stand in.
    separator: separator?.length === 1 && !",;\t| ".includes(separator) ? separator : undefined,
    names: typeof options.header === "number" ? undefined : given,
    skip: skip || undefined,
    comment: text(options.comment),
    encoding: text(options.encoding),
    sheet: typeof sheet === "string" ? sheet : undefined,
    decimal: text(options.decimal) === "," ? "," : undefined,
  });
  if (missing instanceof Dict) throw new Unknown("na_values by column is not supported; give one list");
  const codes = new Set(missing === undefined || missing === null ? [] : oneOrMore(missing).map(toText));
  const frames = tables.map((table) => {
    const all = [...table.columns].map(([name, column], i) => ({
      name: given?.[i] ?? (header === null ? String(i) : name),
      column,
    }));
    const used =
      usecols === undefined || usecols === null
        ? all
        : itemsOf(usecols).map((key) => all.find(({ name }) => name === key) ?? elementAt(all, key));
    const columns: Columns = new Map();
    for (const { name, column } of used) {
      const type = dtype instanceof Dict ? dtype.get(name) : dtype;
      const keepsText = type !== undefined && type !== null && typeof converted(1, type) === "string";
      columns.set(name, keepsText ? Array.from(column, (value) => value ?? NaN) : typed(column, codes));
    }
    const origin = { query, file: table.name, lines: table.lines && Array.from(table.lines), notes: table.notes };
    const frame = new Frame(columns, [...Array(table.rows).keys()], origin);
    return nrows === undefined || nrows === null ? frame : frame.take(frame.rows().slice(0, asNumber(nrows)));
  });
  return concatenated(frames);
}

/** From a dict of columns, or from a list of rows that are dicts or lists. */
export function frameOf(data: Value, names: Value | undefined, query: Query): Frame {
  if (known(data) instanceof Frame) return (data as Frame).with((data as Frame).columns);
  let columns: [Value, Value][];
  if (data instanceof Dict) columns = pairsOf(data);
  else {
    const rows = data === null ? [] : itemsOf(data);
    const keys =
      rows[0] instanceof Dict
        ? rows[0].items()
        : names === undefined
          ? [...itemsOf(rows[0] ?? "").keys()]
          : itemsOf(names);
    columns = keys.map((key, i) => [
      key,
      new Series(rows.map((row) => asScalar(row instanceof Dict ? row.item(key) : elementAt(itemsOf(row), i)))),
    ]);
  }
  const longest = columns.find(([, column]) => !isScalar(column))?.[1] ?? "";
  const index = longest instanceof Series && longest.index ? longest.index.map(asNumber) : [...itemsOf(longest).keys()];
  const frame = new Frame(new Map(), index, { query });
  for (const [name, column] of columns) frame.setItem(name, column);
  return frame;
}

export function pandasLibrary(files: DataFiles, query: Query): [string, Value][] {
  const read: Run = (args) => readFrame(args, files, query);
  const missing =
    (wanted: boolean): Run =>
    ({ positional }) =>
      elementwise([positional[0] ?? null], (value) => isMissing(value) === wanted);
  const matrix: Run = (args) => {
    const {
      fname = null,
      skiprows,
      skip_header: skipHeader,
    } = args.bind(["fname", "skiprows", "skip_header"], ["delimiter", "dtype"]);
    return readFrame(
      new Arguments(
        [fname],
        new Map([
          ["header", null],
          ["skiprows", skiprows ?? skipHeader ?? 0],
        ]),
      ),
      files,
      query,
    );
  };
  return natives("", {
    "pandas.read_csv": read,
    "pandas.read_table": read,
    "pandas.read_json": read,
    "pandas.read_excel": ({ positional: [path = null, sheet], named }) =>
      read(new Arguments([path], sheet === undefined ? named : new Map(named).set("sheet_name", sheet), "read_excel")),
    "numpy.loadtxt": matrix,
    "numpy.genfromtxt": matrix,
    "pandas.isna": missing(true),
    "pandas.isnull": missing(true),
    "pandas.notna": missing(false),
    "pandas.notnull": missing(false),
    // The script opens a file to hand it to pandas, which takes the path just as well.
    open: ({ positional: [path = null, mode = "r"], named }) =>
      /^r/.test(asText(named.get("mode") ?? mode)) ? toText(path) : new Unknown("It only writes a file"),
    "os.chdir"({ positional }) {
      // A folder of the author's own computer is taken to be the script's.
      const folder = toText(positional[0] ?? null);
      if (!/^([/~\\]|\w:)/.test(folder)) files.folder = joinPaths([files.folder, folder]);
      return null;
    },
    "pandas.DataFrame"(args) {
      const { data = null, columns } = args.bind(["data", "columns"]);
      return frameOf(data, columns, query);
    },
    "pandas.concat"(args) {
      const { objs, axis = 0, ignore_index: renumber = false } = args.bind(["objs", "axis", "ignore_index"], ["sort"]);
      if (axis !== 0) throw new Unknown("Joining columns with concat is not supported");
      const frame = concatenated(itemsOf(objs));
      if (isTrue(renumber)) frame.index = frame.rows();
      return frame;
    },
    "pandas.merge"({ positional: [left, ...rest], named }) {
      if (!(known(left) instanceof Frame)) throw expected("a DataFrame to merge", left);
      return ((left as Frame).attribute("merge") as Native).call(new Arguments(rest, named));
    },
    "pandas.to_numeric"(args) {
      const { arg = null, errors } = args.bind(["arg", "errors"]);
      return elementwise([arg], (value) =>
        errors === "coerce" && typeof value === "string" ? toNumber(value) : converted(value, "float"),
      );
    },
  });
}
