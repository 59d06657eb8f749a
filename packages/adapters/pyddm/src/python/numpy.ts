// The mathematics of math, NumPy and SciPy, on numbers, columns and formulas alike.
import { builtin, builtins, call, name as nameNode, number, type Node } from "@firstpass/spec";
import { checkLength, distinct, elementAt, List, sorted } from "./collections.ts";
import { Frame } from "./frame.ts";
import { binary, choose, unary } from "./operators.ts";
import { Accessor, converted, elementwise, isMissing, quantile, Series, summarize, summaryNames } from "./series.ts";
import {
  Arguments,
  asNumber,
  asScalar,
  isScalar,
  itemsOf,
  known,
  Native,
  Slice,
  Symbolic,
  toNode,
  Unknown,
  type Run,
  type Value,
} from "./values.ts";

/** The number of points of PyDDM's grid over x or T, and their spacing, which have no value here. */
export const gridSize = "len(x)";
export const gridStep = "dx()";

/** The end of a slice that is left out. */
export const openEnd: Node = nameNode("open()");

function endsOf({ ends: [from, to, step = null] }: Slice): Node[] {
  if (step !== null) throw new Unknown("A slice of the grid with a step is not supported");
  return [from, to].map((end) => (end === null ? openEnd : toNode(end)));
}

/** range and np.arange, if they count along the grid. */
export function gridSteps({ positional, named }: Arguments): Value | undefined {
  if (!positional.some((end) => end instanceof Symbolic) || positional.length > 2 || named.size > 0) return undefined;
  return new GridAxis(call("steps", ...(positional.length < 2 ? [0, ...positional] : positional).map(toNode)));
}

/** All the points of the grid at once. */
export class GridAxis extends Symbolic {
  override length(): Value {
    return new Symbolic(nameNode(gridSize));
  }
  override attribute(name: string): Value {
    return name === "shape" || name === "size" ? this.length() : super.attribute(name);
  }
  override item(key: Value): Value {
    return key instanceof Slice ? new Symbolic(call("slice", this.node, ...endsOf(key))) : super.item(key);
  }
}

/** An array over the grid that has one value, until a single point or a slice of it is set. */
export class GridArray extends Symbolic {
  override readonly type: string = "grid";
  point?: Node;
  placed?: Node;

  override setItem(key: Value, value: Value): void {
    const isBlank = !this.point && !this.placed && this.node.kind === "number" && this.node.value === 0;
    if (isBlank && key instanceof Slice && value instanceof Symbolic)
      this.placed = call("placed", ...endsOf(key), value.node);
    else if (isBlank && value === 1) this.point = toNode(key);
    else super.setItem(key, value);
  }
}

/** A function of the expression language. */
export function apply(name: string, ...operands: Value[]): Value {
  if (operands.some((operand) => known(operand) instanceof Symbolic))
    return new Symbolic(call(name, ...operands.map(toNode)));
  return elementwise(operands, (...values) => builtin(name)(...values.map(asNumber)));
}

export function formulaFunction(name: string): Run {
  return (args) => apply(name, args.bind(["x"]).x ?? null);
}

export function extreme(name: "min" | "max"): Run {
  return ({ positional, named, callee }) => {
    const values = positional.length === 1 ? itemsOf(positional[0]) : positional;
    if (named.size > 0 || values.length === 0) throw new Unknown(`${callee} is supported on numbers only`);
    return values.every(isScalar) ? summarize(name, values, false) : values.reduce((a, b) => apply(name, a, b));
  };
}

export const rounded: Run = (args) => {
  const { x = null, decimals, ndigits } = args.bind(["x", "decimals", "ndigits"]);
  const digits = asNumber(decimals ?? ndigits ?? 0);
  return apply("round", x, digits);
};

const two =
  (run: (a: Value, b: Value) => Value): Run =>
  (args) => {
    const { a = null, b = null } = args.bind(["a", "b"]);
    return run(a, b);
  };
const one =
  (run: (a: Value) => Value): Run =>
  (args) =>
    run(args.bind(["a"]).a ?? null);
const normalCdf = (z: Value): Value => apply("pnorm", z, 0, 1);
const scalars = (value: Value): Series => new Series(itemsOf(value).map(asScalar));

function mathematics(): Record<string, Run> {
  const same = "abs sign sqrt exp log log2 log10 log1p expm1 sin cos tan atan sinh cosh tanh floor lgamma gamma".split(
    " ",
  );
  const renamed = { ceil: "ceiling", arctan: "atan", fabs: "abs", absolute: "abs", gammaln: "lgamma" };
  const pairs = [...same.map((name) => [name, name]), ...Object.entries(renamed)].filter(([, ours]) =>
    builtins.has(ours),
  );
  const operators = {
    pow: "**",
    power: "**",
    multiply: "*",
    divide: "/",
    add: "+",
    subtract: "-",
    mod: "%",
    logical_and: "&",
    logical_or: "|",
    isin: "in",
  };
  return {
    ...Object.fromEntries(pairs.map(([theirs, ours]) => [theirs, formulaFunction(ours)])),
    ...Object.fromEntries(
      Object.entries(operators).map(([name, operator]) => [name, two((a, b) => binary(operator, a, b))]),
    ),
    square: one((a) => binary("**", a, 2)),
    logical_not: one((a) => unary("not", a)),
    isnan: one((a) => elementwise([a], isMissing)),
    isfinite: one((a) => elementwise([a], Number.isFinite)),
    expit: one((a) => apply("plogis", a, 0, 1)),
    logit: one((a) => apply("qlogis", a, 0, 1)),
    ndtr: one(normalCdf),
    erf: one((a) => binary("-", binary("*", 2, normalCdf(binary("*", a, Math.SQRT2))), 1)),
  };
}

function filled(value: number): Run {
  return ({ positional: [shape] }) => {
    if (shape instanceof Symbolic) return new GridArray(number(value));
    const length = shape instanceof Series ? shape.values.length : asNumber(shape);
    checkLength(length);
    return new Series(Array.from({ length }, () => value));
  };
}

function spaced(from: number, step: number, length: number): Series {
  checkLength(length);
  return new Series(Array.from({ length }, (_, i) => from + i * step));
}

function arrays(): Record<string, Run> {
  const array: Run = (args) => {
    const { a = null } = args.bind(["a"], ["dtype"]);
    return a instanceof Frame || a instanceof Symbolic || isScalar(a) || itemsOf(a).some((item) => !isScalar(item))
      ? a
      : scalars(a);
  };
  const summary = (name: string, skipMissing: boolean): Run =>
    one((a) => {
      if (a instanceof Symbolic && name === "sum") return new Symbolic(call("sum", a.node));
      if (a instanceof List && (name === "min" || name === "max")) return extreme(name)(new Arguments([a]));
      return summarize(
        name,
        scalars(a).values,
        false,
        skipMissing || (a instanceof Series && !!a.index && name !== "median"),
      );
    });
  const cast = (type: string): Run =>
    one((a) => (a instanceof Symbolic && type === "float" ? a : elementwise([a], (value) => converted(value, type))));
  return {
    ...Object.fromEntries(
      summaryNames.flatMap((name) => [
        [name, summary(name, false)],
        [`nan${name}`, summary(name, true)],
      ]),
    ),
    array,
    asarray: array,
    round: rounded,
    around: rounded,
    zeros: filled(0),
    ones: filled(1),
    zeros_like: filled(0),
    ones_like: filled(1),
    float64: cast("float"),
    int64: cast("int"),
    minimum: two((a, b) => apply("min", a, b)),
    maximum: two((a, b) => apply("max", a, b)),
    heaviside: two((a, atZero) => choose(binary("==", a, 0), atZero, binary("*", binary(">", a, 0), 1))),
    unique: one((a) => new Series(sorted(distinct(scalars(a).values)))),
    sort: one((a) => new Series(sorted(scalars(a).values))),
    percentile: two((a, share) =>
      elementwise([share], (percent) => quantile(scalars(a).values, asNumber(percent) / 100)),
    ),
    quantile: two((a, share) => elementwise([share], (part) => quantile(scalars(a).values, asNumber(part)))),
    where(args) {
      const { condition = null, x = null, y = null } = args.bind(["condition", "x", "y"]);
      return choose(condition, x, y);
    },
    select(args) {
      const { condlist, choicelist, default: otherwise = 0 } = args.bind(["condlist", "choicelist", "default"]);
      const choices = itemsOf(choicelist);
      return itemsOf(condlist).reduceRight((rest, test, i) => choose(test, elementAt(choices, i), rest), otherwise);
    },
    clip(args) {
      const { a = null, a_min: lower, a_max: upper } = args.bind(["a", "a_min", "a_max"]);
      const above = lower === undefined || lower === null ? a : apply("max", a, lower);
      return upper === undefined || upper === null ? above : apply("min", above, upper);
    },
    convolve(args) {
      const { a, v, mode = "full" } = args.bind(["a", "v", "mode"]);
      if (mode !== "full") throw new Unknown('convolve is supported with mode="full" only');
      return new GridAxis(call("convolve", toNode(a), toNode(v)));
    },
    arange(args) {
      const counted = gridSteps(args);
      if (counted) return counted;
      const { start, stop, step = 1 } = args.bind(["start", "stop", "step"]);
      const [from, to] = (stop === undefined ? [0, start] : [start, stop]).map(asNumber);
      return spaced(from, asNumber(step), Math.max(0, Math.ceil((to - from) / asNumber(step))));
    },
    linspace(args) {
      const { start, stop, num = 50 } = args.bind(["start", "stop", "num"]);
      return spaced(asNumber(start), (asNumber(stop) - asNumber(start)) / (asNumber(num) - 1 || 1), asNumber(num));
    },
  };
}

/** For each family of scipy.stats: its shapes, its name in the expression language, and that function's other arguments. */
const families: Record<string, [shapes: string[], ours: string, rest: (shapes: Value[]) => Value[]]> = {
  norm: [[], "norm", () => [0, 1]],
  logistic: [[], "logis", () => [0, 1]],
  uniform: [[], "unif", () => [0, 1]],
  expon: [[], "exp", () => [1]],
  gamma: [["a"], "gamma", ([a]) => [a, 1]],
  beta: [["a", "b"], "beta", (shapes) => shapes],
  lognorm: [["s"], "lnorm", ([s]) => [0, s]],
  weibull_min: [["c"], "weibull", ([c]) => [c, 1]],
};

/** Serves both norm.pdf(x, loc, scale) and norm(loc, scale).pdf(x). */
function distribution(family: string): [string, Value][] {
  const [shapes, ours, rest] = families[family];
  const value = (kind: string, x: Value, args: Arguments): Value => {
    const given = args.bind([...shapes, "loc", "scale"]);
    const { loc = 0, scale = 1 } = given;
    if (family === "norm") return apply(kind === "pdf" ? "dnorm" : "pnorm", x, loc, scale);
    const standard = binary("/", binary("-", x, loc), scale);
    const result = apply(
      (kind === "pdf" ? "d" : "p") + ours,
      standard,
      ...rest(shapes.map((shape) => given[shape] ?? null)),
    );
    return kind === "pdf" ? binary("/", result, scale) : result;
  };
  const attribute =
    (frozen?: Arguments) =>
    (kind: string): Value =>
      kind === "pdf" || kind === "cdf"
        ? new Native(kind, ({ positional: [x = null, ...others], named }) =>
            value(kind, x, frozen ?? new Arguments(others, named, family)),
          )
        : new Unknown(`scipy.stats.${family}.${kind} is not supported`);
  const frozen = new Native(family, (args) => new Accessor({ attribute: attribute(args) }));
  return [[`scipy.stats.${family}`, Object.assign(frozen, { attribute: attribute() })]];
}

const zscore: Run = one((a) => {
  const [mean, sd] = ["mean", "std"].map((name) => summarize(name, scalars(a).values, false));
  return elementwise([a], (value) => (asNumber(value) - asNumber(mean)) / asNumber(sd));
});

export function numericLibrary(): [string, Value][] {
  const constants = Object.entries({ pi: Math.PI, e: Math.E, inf: Infinity, nan: NaN, NaN: NaN });
  const functions = (table: Record<string, Run>): [string, Value][] =>
    Object.entries(table).map(([name, run]) => [name, new Native(name, run)]);
  const shared = [...constants, ...functions(mathematics())];
  const under = (module: string, entries: [string, Value][]): [string, Value][] =>
    entries.map(([name, value]) => [`${module}.${name}`, value]);
  return [
    ...["math", "numpy", "scipy.special"].flatMap((module) => under(module, shared)),
    ...under("numpy", functions(arrays())),
    ...under("scipy.stats", functions({ zscore })),
    ...Object.keys(families).flatMap(distribution),
  ];
}
