// A pandas DataFrame, with the operations that scripts use to clean and split trials.
import { spend } from "./budget.ts";
import { Dict, elementAt, List, pairsOf, sorted, tuple } from "./collections.ts";
import { Groups } from "./groups.ts";
import { merged } from "./merge.ts";
import { isTrue } from "./operators.ts";
import { Accessor, isMissing, rowsWhere, Series } from "./series.ts";
import {
  Arguments,
  asNumber,
  asScalar,
  asText,
  callValue,
  expected,
  isScalar,
  itemsOf,
  known,
  Native,
  oneOrMore,
  Slice,
  Thing,
  toText,
  Unknown,
  type Scalar,
  type Value,
} from "./values.ts";

/** A column that could not be followed spoils only what uses it. */
export type Columns = Map<string, readonly Scalar[] | Unknown>;

/** Evaluates the text of DataFrame.query among the frame's columns. */
export type Query = (text: string, frame: Frame) => Value;

export interface Origin {
  readonly query: Query;
  readonly file?: string;
  readonly lines?: readonly number[];
  readonly notes?: readonly string[];
}

export class Frame extends Thing {
  readonly type: string = "DataFrame";
  columns: Columns;
  index: readonly number[];
  origin: Origin;

  constructor(columns: Columns, index: readonly number[], origin: Origin) {
    super();
    spend(columns.size * 10);
    this.columns = columns;
    this.index = index;
    this.origin = origin;
  }

  values(name: Value): readonly Scalar[] {
    const column = this.columns.get(toText(name));
    if (!column)
      throw new Unknown(`The data have no column ${toText(name)}; they have ${[...this.columns.keys()].join(", ")}`);
    if (column instanceof Unknown) throw column;
    return column;
  }
  with(columns: Iterable<readonly [string, readonly Scalar[] | Unknown]>): Frame {
    return new Frame(new Map(columns), this.index, this.origin);
  }
  take(rows: readonly number[]): Frame {
    spend(rows.length * (this.columns.size + 2));
    const pick = <T>(values: readonly T[]): T[] => rows.map((row) => values[row]);
    const columns: Columns = new Map(
      [...this.columns].map(([name, column]) => [name, column instanceof Unknown ? column : pick(column)]),
    );
    return new Frame(columns, pick(this.index), {
      ...this.origin,
      lines: this.origin.lines && pick(this.origin.lines),
    });
  }
  rows(): number[] {
    return [...this.index.keys()];
  }
  override length(): number {
    return this.index.length;
  }
  override items(): readonly Value[] {
    return [...this.columns.keys()];
  }

  override item(key: Value): Value {
    if (isScalar(key)) return new Series(this.values(key), this.index);
    if (key instanceof Slice) return this.take(key.of(this.rows()));
    if (key instanceof List) return this.with(key.values.map((name) => [toText(name), this.values(name)]));
    return this.take(this.chosen(key));
  }
  override setItem(key: Value, value: Value): void {
    const name = toText(key);
    try {
      this.columns.set(name, this.spread(value));
    } catch (error) {
      if (!(error instanceof Unknown)) throw error;
      this.columns.set(name, error);
    }
  }
  override setAttribute(name: string, value: Value): void {
    if (name === "columns") {
      const names = itemsOf(value).map(toText);
      this.columns = new Map([...this.columns.values()].map((column, i) => [elementAt(names, i), column]));
    } else if (this.columns.has(name)) this.setItem(name, value);
    else super.setAttribute(name, value);
  }

  override attribute(name: string): Value {
    if (name === "columns") return new Series([...this.columns.keys()]);
    if (name === "index") return new Series(this.index);
    if (name === "shape") return tuple(this.index.length, this.columns.size);
    if (name === "empty") return this.index.length === 0;
    if (name === "values") return this.with(this.columns);
    if (name === "loc")
      return new Accessor({ item: (key) => this.locate(key), setItem: (key, value) => this.assignAt(key, value) });
    if (name === "iloc")
      return new Accessor({
        item: (key) => (key instanceof Slice ? this.item(key) : this.row(elementAt(this.rows(), key))),
      });
    if (Object.hasOwn(methods, name)) return new Native(name, (args) => this.run(name, args));
    return this.columns.has(name) ? this.item(name) : super.attribute(name);
  }

  row(row: number): Dict {
    spend(this.columns.size * 10);
    return new Row([...this.columns].map(([name, column]) => [name, column instanceof Unknown ? column : column[row]]));
  }

  private run(name: string, { positional, named }: Arguments): Value {
    const others = new Map([...named].filter(([key]) => key !== "inplace"));
    const result = methods[name](this, new Arguments(positional, others, name));
    if (!isTrue(named.get("inplace") ?? false) || !(result instanceof Frame)) return result;
    [this.columns, this.index, this.origin] = [result.columns, result.index, result.origin];
    return null;
  }

  private chosen(key: Value): number[] {
    if (key instanceof Slice && key.whole) return this.rows();
    if (isScalar(key)) throw new Unknown("Choosing one row by its label is not supported");
    const mask = known(key) instanceof Series ? key : callValue(key, this);
    if (!(known(mask) instanceof Series)) throw new Unknown("Rows can be chosen only by a column of True and False");
    return rowsWhere(mask as Series, this.index, this.index.length);
  }

  private spread(value: Value): readonly Scalar[] {
    spend(this.index.length);
    if (isScalar(value)) return this.index.map(() => value);
    if (known(value) instanceof Frame) throw new Unknown("Assigning several columns at once is not supported");
    const series = value instanceof Series ? value : new Series(itemsOf(value).map(asScalar));
    return series.alignedTo(this.index, this.index.length);
  }

  private locate(key: Value): Value {
    const [rows, columns] = key instanceof List && key.type === "tuple" ? key.values : [key];
    const frame = this.take(this.chosen(rows ?? null));
    if (columns instanceof Slice && !columns.whole) throw new Unknown("A range of columns is not supported; list them");
    return columns === undefined || columns instanceof Slice ? frame : frame.item(columns);
  }

  private assignAt(key: Value, value: Value): void {
    const [rows, names] = [0, 1].map((i) => elementAt(itemsOf(key), i));
    const chosen = this.chosen(rows);
    if (!isScalar(names) && !isScalar(value)) throw new Unknown("Assigning several columns at once is not supported");
    const given = this.take(chosen).spread(value);
    for (const name of oneOrMore(names).map(toText)) {
      const column = this.columns.has(name) ? [...this.values(name)] : this.index.map((): Scalar => NaN);
      chosen.forEach((row, i) => (column[row] = given[i]));
      this.columns.set(name, column);
    }
  }
}

class Row extends Dict {
  override attribute(name: string): Value {
    return this.item(name);
  }
}

/** Calls a method of Series on each column, with that column's own argument where a dict gives one. */
function byColumn(name: string): (frame: Frame, args: Arguments) => Frame {
  return (frame, args) => {
    const [first] = args.positional;
    const perColumn =
      first instanceof Dict && (name !== "replace" || pairsOf(first).every(([, value]) => value instanceof Dict));
    if (perColumn) args.bind(["mapping"]);
    const result = frame.with(frame.columns);
    for (const column of perColumn ? first.items() : frame.items()) {
      const run = (frame.item(column) as Series).attribute(name) as Native;
      result.setItem(column, run.call(perColumn ? new Arguments([first.item(column)]) : args));
    }
    return result;
  };
}

const alongColumns = (axis: Value | undefined): boolean => known(axis) === 1 || axis === "columns";

const methods: Record<string, (frame: Frame, args: Arguments) => Value> = {
  copy: (frame) => frame.with(frame.columns),
  to_numpy: (frame) => frame.with(frame.columns),
  head: (frame, args) => frame.take(frame.rows().slice(0, asNumber(args.bind(["n"]).n ?? 5))),
  tail: (frame, args) => frame.take(frame.rows().slice(-asNumber(args.bind(["n"]).n ?? 5) || Infinity)),
  query: (frame, args) => frame.item(frame.origin.query(asText(args.bind(["expr"], ["engine"]).expr), frame)),
  pipe: (frame, { positional: [run, ...rest], named }) =>
    named.size > 0 ? new Unknown("pipe takes no keywords here") : callValue(run, frame, ...rest),
  astype: byColumn("astype"),
  fillna: byColumn("fillna"),
  replace: byColumn("replace"),
  reset_index(frame, args) {
    args.bind([], ["drop"]);
    return new Frame(new Map(frame.columns), frame.rows(), frame.origin);
  },
  assign(frame, { named }) {
    const result = frame.with(frame.columns);
    for (const [name, value] of named)
      result.setItem(name, value instanceof Thing && value.type === "function" ? callValue(value, result) : value);
    return result;
  },
  dropna(frame, args) {
    const { subset, how = "any" } = args.bind(["subset", "how"]);
    const columns = (subset === undefined ? frame.items() : oneOrMore(subset)).map((name) => frame.values(name));
    const quantifier = asText(how) === "all" ? "some" : "every";
    return frame.take(frame.rows().filter((row) => columns[quantifier]((column) => !isMissing(column[row]))));
  },
  drop_duplicates(frame, args) {
    const { subset } = args.bind(["subset"]);
    const columns = (subset === undefined ? frame.items() : oneOrMore(subset)).map((name) => frame.values(name));
    spend(10 * columns.length * frame.length());
    const seen = new Set<string>();
    return frame.take(
      frame.rows().filter((row) => seen.size < seen.add(JSON.stringify(columns.map((column) => column[row]))).size),
    );
  },
  drop(frame, args) {
    const { labels, axis, columns, index } = args.bind(["labels", "axis", "columns", "index"], ["errors"]);
    const names = oneOrMore(columns ?? (alongColumns(axis) ? labels : undefined) ?? new List([])).map(toText);
    const dropped = new Set(
      oneOrMore(index ?? (alongColumns(axis) ? undefined : labels) ?? new List([])).map(asNumber),
    );
    return frame
      .with([...frame.columns].filter(([name]) => !names.includes(name)))
      .take(frame.rows().filter((row) => !dropped.has(frame.index[row])));
  },
  rename(frame, args) {
    const { mapper, columns, axis } = args.bind(["mapper", "columns", "axis"]);
    const names = columns ?? (alongColumns(axis) ? mapper : undefined);
    const rename = (name: string): Value =>
      names instanceof Dict ? (names.get(name) ?? names.get(Number(name)) ?? name) : callValue(names, name);
    return frame.with([...frame.columns].map(([name, column]) => [toText(rename(name)), column]));
  },
  sort_values(frame, args) {
    const { by = null, ascending = true } = args.bind(["by", "ascending"]);
    const order = oneOrMore(by).reduceRight((rows: number[], name) => {
      const column = frame.values(name);
      return sorted(
        rows.map((row) => tuple(column[row], row)),
        !asScalar(ascending),
      ).map((pair) => pair.values[1] as number);
    }, frame.rows());
    return frame.take(order);
  },
  apply(frame, args) {
    const { func, axis } = args.bind(["func", "axis"]);
    if (!alongColumns(axis)) throw new Unknown("DataFrame.apply is supported only with axis=1");
    return new Series(
      frame.rows().map((row) => asScalar(callValue(func, frame.row(row)))),
      frame.index,
    );
  },
  merge(frame, { positional: [right, ...rest], named }) {
    if (!(known(right) instanceof Frame)) throw expected("a DataFrame to merge", right);
    return merged(frame, right as Frame, new Arguments(rest, named, "merge"));
  },
  groupby(frame, args) {
    const { by = null, as_index: asIndex = true } = args.bind(["by", "as_index"], ["sort", "group_keys", "observed"]);
    return new Groups(frame, by, isTrue(asIndex), concatenated);
  },
};

/** Joins frames by their columns' names. */
export function concatenated(parts: readonly Value[]): Frame {
  const frames = parts.map((part) => {
    if (known(part) instanceof Frame) return part as Frame;
    throw new Unknown("Only DataFrames can be joined");
  });
  if (frames.length === 0) throw new Unknown("There are no tables to join. Do the files exist?", true);
  if (frames.length === 1) return frames[0].with(frames[0].columns);
  const names = new Set(frames.flatMap((frame) => [...frame.columns.keys()]));
  spend(4 * (names.size + 1) * frames.reduce((rows, frame) => rows + frame.index.length, 0));
  const columns: Columns = new Map();
  for (const name of names) {
    const pieces = frames.map((frame) => frame.columns.get(name) ?? frame.index.map(() => NaN));
    columns.set(name, pieces.find((piece) => piece instanceof Unknown) ?? (pieces as Scalar[][]).flat());
  }
  return new Frame(
    columns,
    frames.flatMap((frame) => frame.index),
    { query: frames[0].origin.query, notes: frames[0].origin.notes },
  );
}
