// Sums, extremes, quantiles and random draws.
import { normalQuantile } from "@firstpass/numerics/normal";
import { call, number, type Node } from "@firstpass/spec";
import type { Args } from "../arguments.ts";
import { asVector, concatenate, elements, flags, numbers, optionalNumbers, take } from "../coerce.ts";
import { gridVariable } from "../elementary.ts";
import { numberText } from "../format.ts";
import { ordering } from "../frames.ts";
import type { Interpreter } from "../interpreter.ts";
import { checkedLength, fail, unsupported } from "../signals.ts";
import { build, commonNode, isOpen, opaque, pinned, symbols, terms } from "../symbolic.ts";
import {
  define,
  doubles,
  integers,
  isFactor,
  isFrame,
  lengthOf,
  logicals,
  namesOf,
  range,
  vector,
  withNames,
  type Functions,
  type RFunction,
  type Value,
} from "../values.ts";
import { numeric } from "./operators.ts";

const pooled = (args: Args): Value =>
  concatenate(
    args
      .dots()
      .flatMap(([, value]) => (isFrame(value) ? elements(value) : [value]))
      .map((value) => [
        "",
        isFactor(value)
          ? fail(`${args.called.name}() is not meaningful for factors`)
          : { ...value, attributes: undefined },
      ]),
  );

/** A few symbolic numbers are joined by the operator; a whole grid of them is opaque. */
function reduceSymbolic(name: string, operator: string, value: Value): Value {
  const all = terms(value);
  if (all.length > 20) return opaque(name, value);
  return symbols([
    all
      .map(
        (term) =>
          (all.length > 1 && all.some(({ at }) => at !== undefined && at !== term.at) ? pinned(term) : term).node,
      )
      .reduce((a, b) => build(operator, a, b)),
  ]);
}

function present(args: Args, value: Value): number[] | undefined {
  const values = numeric(value);
  if (args.flag("na.rm")) return values.filter((one): one is number => one !== null && !Number.isNaN(one));
  return values.includes(null) ? undefined : (values as number[]);
}

/** Neumaier's compensated sum, which matches R's long doubles. */
function sum(values: readonly number[]): number {
  let total = 0;
  let lost = 0;
  for (const value of values) {
    const next = total + value;
    lost += Math.abs(total) >= Math.abs(value) ? total - next + value : value - next + total;
    total = next;
  }
  return Number.isFinite(total) ? total + lost : total;
}

function reduction(name: string, operator: string, run: (values: number[]) => number): RFunction {
  return define("..., na.rm = FALSE", (args) => {
    const value = pooled(args);
    // Inside sapply() over the grid, max(t - onset, 0) is still a function of the grid.
    const points =
      value.type === "symbolic"
        ? new Set(value.values.map(({ at }) => at).filter((at) => at !== undefined))
        : undefined;
    if (points && (isOpen(value) || points.size === 1)) {
      const reduced = reduceSymbolic(name, operator, value);
      return points.size === 1
        ? { type: "symbolic", values: [{ node: terms(reduced)[0].node, at: [...points][0] }] }
        : reduced;
    }
    if (value.type === "character" && operator === name)
      return take(value, ordering([value], [name === "max"]).slice(0, 1));
    const values = present(args, value);
    const result = values ? run(values) : null;
    return vector(
      value.type === "double" || points || name === "prod" || !Number.isFinite(result ?? 0) ? "double" : "integer",
      [result],
    );
  });
}

function quantifier(name: string, decisive: 0 | 1): RFunction {
  return define("..., na.rm = FALSE", (args) => {
    const value = pooled(args);
    if (isOpen(value)) return reduceSymbolic(name, decisive ? "|" : "&", value);
    const values = flags(value);
    return vector("logical", [
      values.includes(decisive) ? decisive : values.includes(null) && !args.flag("na.rm") ? null : 1 - decisive,
    ]);
  });
}

function running(step: (total: number, value: number) => number): RFunction {
  return define("x", (args) => {
    const value = args.get("x");
    if (value.type === "symbolic")
      unsupported("A running total over the grid cannot be followed. Write it in closed form.");
    let total: number | null | undefined;
    const totals = numeric(value).map(
      (one) => (total = one === null || total === null ? null : total === undefined ? one : step(total, one)),
    );
    return withNames(vector(value.type === "double" ? "double" : "integer", totals), namesOf(value));
  });
}

/** The p of `abs(grid - p)` or `(grid - p)^2`. */
function nearestTo(node: Node | undefined): Node | undefined {
  const inner = node?.kind === "call" && (node.name === "abs" || node.name === "^") ? node.args[0] : undefined;
  const isGrid = (one: Node): boolean => one.kind === "name" && one.name === gridVariable;
  if (inner && isGrid(inner)) return number(0);
  return inner?.kind === "call" && inner.name === "-" && inner.args.some(isGrid)
    ? inner.args.find((one) => !isGrid(one))
    : undefined;
}

function whichExtreme(sign: number): RFunction {
  return define("x", (args) => {
    const value = args.get("x");
    const target = sign < 0 && value.type === "symbolic" && nearestTo(commonNode(value));
    if (target) return symbols([call("@nearest", target)]);
    const values = numbers(value);
    const best = values.reduce(
      (at, one, i) => (!Number.isNaN(one) && (at < 0 || sign * one > sign * values[at]) ? i : at),
      -1,
    );
    return best < 0 ? integers([]) : withNames(integers([best + 1]), namesOf(value)?.slice(best, best + 1));
  });
}

function quantile(args: Args, r: Interpreter): Value {
  if (args.number("type") !== 7) unsupported("Only quantiles of type 7 are followed. Write down the values.");
  const sorted = Float64Array.from(
    present(args, args.get("x")) ?? fail("quantile() needs na.rm = TRUE for missing values"),
  ).sort();
  r.spend(sorted.length >> 3);
  const probs = args.numbers("probs");
  const values = probs.map((p) => {
    const position = (sorted.length - 1) * p;
    const [low, high, share] = [sorted[Math.floor(position)], sorted[Math.ceil(position)], position % 1];
    return low === high ? (low ?? null) : (1 - share) * low + share * high;
  });
  return doubles(values, args.flag("names") ? probs.map((p) => `${numberText(100 * p, 7)}%`) : undefined);
}

/** R's own draws after set.seed(). Without that, only a script that is run for what it prints may draw. */
const uniform = (r: Interpreter): number =>
  r.output && !r.draws.followsR ? r.draws.stream().uniform() : r.draws.uniform();

function drawing(parameters: string, draw: (r: Interpreter, a: number, b: number) => number): RFunction {
  return define(`n, ${parameters}`, (args, r) => {
    const [a, b] = parameters.split(", ").map((one) => args.numbers(one.split(" ")[0]));
    const count = checkedLength(lengthOf(args.get("n")) === 1 ? args.number("n") : lengthOf(args.get("n")));
    return doubles(range(count).map((i) => draw(r, a[i % a.length], b[i % b.length])));
  });
}

function sampleIndices(args: Args, r: Interpreter): Value {
  let count = checkedLength(args.number("n"));
  const size = checkedLength(args.number("size"));
  const replace = args.flag("replace");
  if (size > (replace && count > 0 ? Infinity : count)) fail("cannot take a sample larger than the population");
  const pool = range(count);
  return integers(
    range(size).map(() => {
      const at = r.draws.followsR ? r.draws.index(count) : Math.floor(uniform(r) * count);
      const picked = pool[at] + 1;
      if (!replace) pool[at] = pool[--count];
      return picked;
    }),
  );
}

export const statistics: Functions = {
  sum: reduction("sum", "+", sum),
  prod: reduction("prod", "*", (values) => values.reduce((a, b) => a * b, 1)),
  min: reduction("min", "min", (values) => values.reduce((a, b) => Math.min(a, b), Infinity)),
  max: reduction("max", "max", (values) => values.reduce((a, b) => Math.max(a, b), -Infinity)),
  any: quantifier("any", 1),
  all: quantifier("all", 0),
  cumsum: running((a, b) => a + b),
  cumprod: running((a, b) => a * b),
  cummax: running(Math.max),
  cummin: running(Math.min),
  "which.min": whichExtreme(-1),
  "which.max": whichExtreme(1),
  quantile: define("x, probs = seq(0, 1, 0.25), na.rm = FALSE, names = TRUE, type = 7", quantile),
  mean: define(
    "x, trim = 0, na.rm = FALSE",
    `
    if (na.rm) x <- x[!is.na(x)]
    if (trim > 0 && !anyNA(x)) x <- sort(x)[(floor(length(x) * trim) + 1):(length(x) - floor(length(x) * trim))]
    sum(x) / length(x)`,
  ),
  "weighted.mean": define("x, w", "sum(x * w) / sum(w)"),
  median: define("x, na.rm = FALSE", "if (!na.rm && anyNA(x)) NA_real_ else quantile(x, 0.5, TRUE, FALSE)"),
  var: define(
    "x, y = NULL, na.rm = FALSE",
    "if (!is.null(y) || NCOL(x) > 1) .unsupported('A covariance'); if (na.rm) x <- x[!is.na(x)]; if (length(x) < 2) NA_real_ else sum((x - mean(x))^2) / (length(x) - 1)",
  ),
  sd: define("x, na.rm = FALSE", "sqrt(var(x, na.rm = na.rm))"),
  mad: define(
    "x, center = median(x, na.rm), constant = 1.4826, na.rm = FALSE",
    "constant * median(abs(x - center), na.rm)",
  ),
  IQR: define("x, na.rm = FALSE", "diff(quantile(x, c(0.25, 0.75), na.rm, FALSE))"),
  cor: define("x, y", "sum((x - mean(x)) * (y - mean(y))) / ((length(x) - 1) * sd(x) * sd(y))"),
  range: define("..., na.rm = FALSE", "c(min(..., na.rm = na.rm), max(..., na.rm = na.rm))"),
  scale: define(
    "x, center = TRUE, scale = TRUE",
    "if (is.matrix(x) || is.list(x) || !isTRUE(center)) .unsupported('scale() of anything but one vector'); matrix((x - mean(x, na.rm = TRUE)) / if (isTRUE(scale)) sd(x, TRUE) else if (isFALSE(scale)) 1 else scale)",
  ),
  runif: drawing("min = 0, max = 1", (r, min, max) => (min === max ? min : min + (max - min) * uniform(r))),
  rnorm: drawing("mean = 0, sd = 1", (r, mean, sd) =>
    sd === 0 ? mean : mean + sd * normalQuantile((Math.floor(2 ** 27 * uniform(r)) + uniform(r)) / 2 ** 27),
  ),
  "sample.int": define("n, size = n, replace = FALSE", sampleIndices),
  sample: define(
    "x, size = length(x), replace = FALSE",
    "if (is.numeric(x) && length(x) == 1) x <- seq_len(x); x[sample.int(length(x), size, replace)]",
  ),
  "is.finite": define("x", (args) => {
    const value = args.get("x");
    return logicals(
      value.type === "symbolic" ? value.values.map(() => true) : asVector(value).values.map(Number.isFinite),
    );
  }),
  "is.nan": define("x", (args) =>
    logicals(
      isOpen(args.get("x")) ? terms(args.get("x")).map(() => false) : optionalNumbers(args.get("x")).map(Number.isNaN),
    ),
  ),
  "is.infinite": define("x", "!is.finite(x) & !is.na(x)"),
};
