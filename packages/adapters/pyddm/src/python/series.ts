// A pandas Series, or a NumPy array of one dimension. A missing value is NaN.
import { builtin } from "@firstpass/spec";
import { spend } from "./budget.ts";
import { Dict, distinct, elementAt, keyOf, List, pairsOf, textMethod } from "./collections.ts";
import { binary, choose, isTrue } from "./operators.ts";
import {
  Arguments,
  asNumber,
  asScalar,
  asText,
  callValue,
  isScalar,
  itemsOf,
  known,
  method,
  Native,
  oneOrMore,
  Slice,
  Thing,
  toText,
  Unknown,
  type Scalar,
  type Value,
} from "./values.ts";

export const isMissing = (value: Scalar): boolean => value === null || Number.isNaN(value);

/** An accessor such as .loc or .str, made of the operations that it supports. */
export class Accessor extends Thing {
  readonly type: string = "pandas accessor";

  constructor(operations: Partial<Pick<Thing, "attribute" | "item" | "setItem">>) {
    super();
    Object.assign(this, operations);
  }
}

export class Series extends Thing {
  readonly type: string = "column";
  readonly values: readonly Scalar[];
  /** The rows' labels, which pandas aligns by. An array has none. */
  readonly index?: readonly Scalar[];

  constructor(values: readonly Scalar[], index?: readonly Scalar[]) {
    super();
    spend(values.length);
    this.values = values;
    this.index = index;
  }
  override items(): readonly Scalar[] {
    return this.values;
  }
  map(change: (value: Scalar) => Scalar): Series {
    return new Series(
      this.values.map((value) => change(value)),
      this.index,
    );
  }
  isIn(members: readonly Value[]): Series {
    const keys = new Set(members.map((member) => keyOf(member)));
    return this.map((value) => keys.has(keyOf(value)));
  }
  take(rows: readonly number[]): Series {
    return new Series(
      rows.map((row) => this.values[row]),
      this.index && rows.map((row) => this.index?.[row] as Scalar),
    );
  }
  /** Its values for rows with these labels. */
  alignedTo(index: readonly Scalar[] | undefined, length: number): readonly Scalar[] {
    const own = this.index;
    if (
      !own ||
      !index ||
      own === index ||
      (own.length === index.length && own.every((label, i) => label === index[i]))
    ) {
      if (this.values.length !== length) throw new Unknown(`Expected ${length} values, but got ${this.values.length}`);
      return this.values;
    }
    const byLabel = new Map(own.map((label, i) => [label, this.values[i]]));
    if (byLabel.size < own.length) throw new Unknown("Rows with repeated labels cannot be aligned; use reset_index");
    return index.map((label) => byLabel.get(label) ?? NaN);
  }
  override item(key: Value): Value {
    if (key instanceof Series) return this.take(rowsWhere(key, this.index, this.values.length));
    if (key instanceof Slice) return this.take(key.of([...this.values.keys()]));
    return elementAt(
      this.values,
      this.index ? (this.index.includes(asScalar(key)) ? this.index.indexOf(asScalar(key)) : Infinity) : key,
    );
  }
  override attribute(name: string): Value {
    if (name === "values" || name === "iloc") return new Series(this.values);
    if (name === "size") return this.values.length;
    if (name === "index" && this.index) return new Series(this.index);
    if (name === "str")
      return new Accessor({
        attribute: (inner) => new Native(inner, (args) => this.map((value) => onText(value, inner, args))),
      });
    if (Object.hasOwn(summaries, name))
      return new Native(name, (args) => (args.bind([]), summarize(name, this.values, this.index !== undefined)));
    const operator = operators.get(name);
    if (operator) return new Native(name, (args) => binary(operator, this, args.bind(["other"]).other ?? null));
    return method(methods, this, name) ?? super.attribute(name);
  }
}

export function rowsWhere(mask: Series, index: readonly Scalar[] | undefined, length: number): number[] {
  const rows: number[] = [];
  mask.alignedTo(index, length).forEach((holds, row) => {
    if (typeof holds !== "boolean") throw new Unknown("Rows can be chosen only by a column of True and False");
    if (holds) rows.push(row);
  });
  return rows;
}

/** Applies `run` across the columns among `operands`; scalars repeat. */
export function elementwise(operands: readonly Value[], run: (...values: Scalar[]) => Scalar): Value {
  const all = operands.map((operand) => (operand instanceof List ? new Series(operand.values.map(asScalar)) : operand));
  const columns = all.filter((operand) => operand instanceof Series);
  if (columns.length === 0) return run(...all.map(asScalar));
  const { index, values } = columns.find((column) => column.index) ?? columns[0];
  const [a, b, c] = all.map((operand) => {
    if (!(operand instanceof Series))
      return (
        (value) => () =>
          value
      )(asScalar(operand));
    const aligned = operand.alignedTo(index, values.length);
    return (row: number) => aligned[row];
  });
  return new Series(
    values.map((_, row) => (c ? run(a(row), b(row), c(row)) : b ? run(a(row), b(row)) : run(a(row)))),
    index,
  );
}

function onText(value: Scalar, name: string, args: Arguments): Scalar {
  if (name !== "contains") return typeof value === "string" ? asScalar(textMethod(value, name).call(args)) : NaN;
  const { pat, na = NaN } = args.bind(["pat", "na"]);
  if (/[\\^$.*+?()[\]{}]/.test(asText(pat))) throw new Unknown("A regular expression is not supported; use isin or ==");
  return typeof value === "string"
    ? asText(pat)
        .split("|")
        .some((part) => value.includes(part))
    : asScalar(na);
}

const operators = new Map(
  Object.entries({ eq: "==", ne: "!=", lt: "<", le: "<=", gt: ">", ge: ">=", div: "/", mul: "*", add: "+", sub: "-" }),
);

const total = (numbers: readonly number[]): number => numbers.reduce((sum, one) => sum + one, 0);

/** Linear between order statistics, as in NumPy and pandas. */
export function quantile(values: readonly Scalar[], share: number): number {
  spend(20 * values.length);
  const ordered = Float64Array.from(
    values.filter((value) => !isMissing(value)),
    asNumber,
  ).sort();
  const at = share * (ordered.length - 1);
  return ordered[Math.floor(at)] + (at % 1) * (ordered[Math.ceil(at)] - ordered[Math.floor(at)]);
}

const summaries: Record<string, (numbers: readonly number[], pandas: boolean) => Scalar> = {
  sum: total,
  count: (numbers) => numbers.length,
  mean: (numbers) => total(numbers) / numbers.length,
  median: (numbers) => quantile(numbers, 0.5),
  min: (numbers) => numbers.reduce((a, b) => Math.min(a, b), Infinity),
  max: (numbers) => numbers.reduce((a, b) => Math.max(a, b), -Infinity),
  any: (numbers) => numbers.some(Boolean),
  all: (numbers) => numbers.every(Boolean),
  // pandas divides by n - 1, and NumPy by n.
  std(numbers, pandas) {
    const mean = total(numbers) / numbers.length;
    return Math.sqrt(total(numbers.map((one) => (one - mean) ** 2)) / (numbers.length - Number(pandas)));
  },
};

export const summaryNames: readonly string[] = Object.keys(summaries);

export function summarize(
  name: string,
  values: readonly Scalar[],
  pandas: boolean,
  skipMissing: boolean = pandas,
): Scalar {
  spend(values.length);
  return summaries[name](values.filter((value) => !skipMissing || !isMissing(value)).map(asNumber), pandas);
}

/** As astype does it. `type` is a name, or the function of that name. */
export function converted(value: Scalar, type: Value | undefined): Scalar {
  const name = type instanceof Native ? type.name : asText(type);
  if (/^(category|object)$/.test(name)) return value;
  if (/^str/.test(name)) return toText(value);
  if (/bool/.test(name)) return isTrue(value);
  const number =
    value === null ? NaN : Number(typeof value === "string" ? value.replace(/^inf$/, "Infinity") || NaN : value);
  if (
    !/int|float/i.test(name) ||
    (Number.isNaN(number) && (/int/.test(name) || (!isMissing(value) && value !== "nan")))
  )
    throw new Unknown(`${toText(value)} cannot be converted to ${name}`);
  return /int/i.test(name) ? Math.trunc(number) : number;
}

function mapped(series: Series, args: Arguments): Value {
  const { arg: given } = args.bind(["arg"]);
  const arg =
    given instanceof Series && given.index ? new Dict(given.index.map((label, i) => [label, given.values[i]])) : given;
  return series.map((value) => asScalar(arg instanceof Dict ? (arg.get(value) ?? NaN) : callValue(arg, value)));
}

const methods: Record<string, (series: Series, args: Arguments) => Value> = {
  copy: (series) => series.map((value) => value),
  to_numpy: (series) => new Series(series.values),
  tolist: (series) => new List(series.values),
  to_list: (series) => new List(series.values),
  unique: (series) => new Series(distinct(series.values)),
  nunique: (series) => distinct(series.values.filter((value) => !isMissing(value))).length,
  isin: (series, { positional }) => series.isIn(itemsOf(positional[0])),
  isna: (series) => series.map(isMissing),
  isnull: (series) => series.map(isMissing),
  notna: (series) => series.map((value) => !isMissing(value)),
  notnull: (series) => series.map((value) => !isMissing(value)),
  dropna: (series, args) => (args.bind([]), series.item(series.map((value) => !isMissing(value)))),
  abs: (series) => series.map((value) => Math.abs(asNumber(value))),
  astype: (series, { positional }) => series.map((value) => converted(value, positional[0])),
  quantile: (series, args) =>
    elementwise([args.bind(["q"]).q ?? 0.5], (share) => quantile(series.values, asNumber(share))),
  shift(series, args) {
    const periods = asNumber(args.bind(["periods"]).periods ?? 1);
    return new Series(
      series.values.map((_, row) => series.values[row - periods] ?? NaN),
      series.index,
    );
  },
  map: mapped,
  apply: mapped,
  round(series, args) {
    const digits = asNumber(args.bind(["decimals"]).decimals ?? 0);
    return series.map((value) => builtin("round")(asNumber(value), digits));
  },
  fillna(series, args) {
    const filler = asScalar(args.bind(["value"]).value);
    return series.map((value) => (isMissing(value) ? filler : value));
  },
  where(series, args) {
    const { cond = null, other = NaN } = args.bind(["cond", "other"]);
    return choose(cond, series, other);
  },
  clip(series, args) {
    const { lower, upper } = args.bind(["lower", "upper"]);
    return series.map((value) =>
      Math.min(Math.max(asNumber(value), asNumber(lower ?? -Infinity)), asNumber(upper ?? Infinity)),
    );
  },
  between(series, args) {
    const { left = null, right = null, inclusive = "both" } = args.bind(["left", "right", "inclusive"]);
    const closed = (side: string): string =>
      known(inclusive) === true || inclusive === "both" || inclusive === side ? "=" : "";
    return binary("&", binary(`>${closed("left")}`, series, left), binary(`<${closed("right")}`, series, right));
  },
  replace(series, args) {
    const { to_replace: old = null, value = NaN } = args.bind(["to_replace", "value"]);
    const pairs =
      old instanceof Dict
        ? pairsOf(old)
        : oneOrMore(old).map((one, i) => [one, isScalar(value) ? value : elementAt(itemsOf(value), i)] as const);
    const table = new Dict(pairs);
    return series.map((one) => (table.get(one) === undefined ? one : (asScalar(table.get(one)) ?? NaN)));
  },
};
