// pandas' groupby.
import { spend } from "./budget.ts";
import { keyOf, sorted, tuple } from "./collections.ts";
import type { Frame } from "./frame.ts";
import { isTrue } from "./operators.ts";
import { Accessor, isMissing, Series, summaryNames } from "./series.ts";
import {
  asScalar,
  asText,
  callValue,
  isScalar,
  itemsOf,
  known,
  Native,
  oneOrMore,
  Thing,
  toText,
  Unknown,
  type Scalar,
  type Value,
} from "./values.ts";

interface Group {
  readonly key: Value;
  readonly rows: number[];
}

/** `how` is a function, or the name of a method. */
const applied = (how: Value | undefined, part: Series): Value =>
  typeof how === "string" ? callValue(part.attribute(how)) : callValue(how, part);

export class Groups extends Thing {
  readonly type: string = "groupby";
  private readonly frame: Frame;
  private readonly by: readonly string[];
  private readonly asIndex: boolean;
  private readonly join: (frames: readonly Value[]) => Frame;
  private readonly groups: Group[];

  constructor(frame: Frame, by: Value, asIndex: boolean, join: (frames: readonly Value[]) => Frame) {
    super();
    this.frame = frame;
    this.by = oneOrMore(by).map(toText);
    this.asIndex = asIndex;
    this.join = join;
    const columns = this.by.map((name) => frame.values(name));
    const found = new Map<string, Group>();
    spend(frame.index.length * 10);
    for (const row of frame.rows()) {
      const values = columns.map((column) => column[row]);
      if (values.some(isMissing)) continue;
      const key = isScalar(by) ? values[0] : tuple(...values);
      const group = found.get(keyOf(key)) ?? { key, rows: [] };
      found.set(keyOf(key), group);
      group.rows.push(row);
    }
    this.groups = sorted([...found.values()].map(({ key }) => key)).map((key) => found.get(keyOf(key)) as Group);
  }

  override items(): readonly Value[] {
    return this.groups.map(({ key, rows }) => tuple(key, this.frame.take(rows)));
  }

  override item(name: Value): Value {
    const column = new Series(this.frame.values(name), this.frame.index);
    const attribute = (inner: string): Value => {
      if (inner === "transform")
        return new Native(inner, (args) => this.byRow((rows) => applied(args.bind(["func"]).func, column.take(rows))));
      if (inner === "shift")
        return new Native(inner, (args) =>
          this.byRow((rows) => (column.take(rows).attribute(inner) as Native).call(args)),
        );
      if (!summaryNames.includes(inner)) return super.attribute(inner);
      return new Native(inner, (args) => (args.bind([]), this.summary(toText(name), this.summarised(name, inner))));
    };
    return new Accessor({ attribute });
  }

  override attribute(name: string): Value {
    const { frame, groups } = this;
    switch (name) {
      case "apply":
        return new Native(name, ({ positional: [run] }) => {
          const results = groups.map(({ rows }) => callValue(run, frame.take(rows)));
          return results.every((result) => result instanceof Thing && result.type === frame.type)
            ? this.join(results)
            : new Unknown("It uses results", true);
        });
      case "filter":
        return new Native(name, (args) => {
          const kept = groups.filter(({ rows }) => isTrue(callValue(args.bind(["func"]).func, frame.take(rows))));
          return frame.take(kept.flatMap(({ rows }) => rows).sort((a, b) => a - b));
        });
      case "cumcount":
        return new Native(name, (args) => (args.bind([]), this.byRow((rows) => new Series([...rows.keys()]))));
      case "agg":
        return new Native(name, ({ positional, named }) => {
          if (positional.length > 0) throw new Unknown('agg is supported with names; write agg(m=("rt", "mean"))');
          const table = this.table(
            [...named].map(([label, pair]) => [label, this.summarised(itemsOf(pair)[0], itemsOf(pair)[1])]),
          );
          return this.asIndex ? this.indexed(table) : table;
        });
      default:
        return frame.columns.has(name) ? this.item(name) : super.attribute(name);
    }
  }

  private byRow(compute: (rows: number[]) => Value): Series {
    const values = this.frame.index.map((): Scalar => NaN);
    for (const { rows } of this.groups) {
      const result = known(compute(rows));
      rows.forEach((row, i) => (values[row] = asScalar(result instanceof Series ? result.values[i] : result)));
    }
    return new Series(values, this.frame.index);
  }

  private summarised(name: Value, how: Value): Scalar[] {
    const column = new Series(this.frame.values(name), this.frame.index);
    return this.groups.map(({ rows }) => asScalar(applied(how, column.take(rows))));
  }

  /** A row for each group: its keys, then these columns. */
  private table(columns: readonly (readonly [string, Scalar[]])[]): Frame {
    const firsts = this.frame.take(this.groups.map(({ rows }) => rows[0]));
    const table = firsts.with([...this.by.map((name) => [name, firsts.values(name)] as const), ...columns]);
    return Object.assign(table, { index: table.rows() });
  }

  /** A table whose keys are still its index, which only reset_index can be followed on. */
  private indexed(table: Frame): Value {
    return new Accessor({
      attribute: (name) =>
        name === "reset_index"
          ? new Native(name, (args) => (args.bind([]), table))
          : new Unknown(`.${name} of a summary is not supported; call reset_index first`),
    });
  }

  private summary(name: string, values: Scalar[]): Value {
    const table = (label: string): Frame => this.table([[label, values]]);
    if (!this.asIndex) return table(name);
    if (this.by.length > 1) return this.indexed(table(name));
    const series = new Series(values, table(name).values(this.by[0]));
    const reset = new Native("reset_index", (args) => table(asText(args.bind(["name"]).name ?? name)));
    const own = series.attribute.bind(series);
    return Object.assign(series, { attribute: (inner: string) => (inner === "reset_index" ? reset : own(inner)) });
  }
}
