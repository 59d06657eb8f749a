// Maths and distribution functions. They are those of the expression language, so they work on symbolic values too.
import { builtins, builtin, name as variable, number, type Node } from "@firstpass/spec";
import { entries } from "../coerce.ts";
import { evaluateNode } from "../elementary.ts";
import { round } from "../format.ts";
import { withColumns } from "../frames.ts";
import { fail } from "../signals.ts";
import { build, combine } from "../symbolic.ts";
import { define, doubles, isFrame, lengthOf, range, type Functions, type RFunction, type Value } from "../values.ts";
import { commonLength, numeric, shapedLike } from "./operators.ts";

function elementwise(
  operands: readonly Value[],
  run: (...args: number[]) => number,
  symbolically: (...args: Node[]) => Node,
): Value {
  const [first = fail("an argument is needed"), ...rest] = operands;
  if (isFrame(first))
    return withColumns(
      first,
      entries(first).map(([name, column]) => [name, elementwise([column, ...rest], run, symbolically)]),
    );
  if (operands.some((one) => one.type === "symbolic")) return shapedLike(combine(operands, symbolically), operands);
  const columns = operands.map(numeric);
  const values = range(commonLength(columns.map((one) => one.length))).map((i) => {
    const row = columns.map((one) => one[i % one.length]);
    return row.includes(null) ? null : run(...(row as number[]));
  });
  return shapedLike(doubles(values), operands);
}

const apply = (name: string, operands: readonly Value[]): Value =>
  elementwise(operands, builtin(name), (...nodes) => build(name, ...nodes));

/** Applies a formula that is built from the expression language's functions. */
function formula(operands: readonly Value[], make: (...args: Node[]) => Node): Value {
  const names = operands.map((_, i) => `x${i}`);
  const node = make(...names.map(variable));
  return elementwise(
    operands,
    (...row) => evaluateNode(node, undefined, new Map(names.map((one, i) => [one, row[i]]))) ?? NaN,
    make,
  );
}

const families = {
  norm: "mean = 0, sd = 1",
  unif: "min = 0, max = 1",
  exp: "rate = 1",
  gamma: "shape, rate = 1/scale, scale = 1",
  beta: "shape1, shape2",
  lnorm: "meanlog = 0, sdlog = 1",
  weibull: "shape, scale = 1",
  logis: "location = 0, scale = 1",
};

function distribution(name: string, parameters: string): RFunction {
  const kind = name[0] as "d" | "p" | "q";
  const first = { d: "x", p: "q", q: "p" }[kind];
  const names = parameters
    .split(", ")
    .map((one) => one.split(" ")[0])
    .slice(0, (builtins.get(name)?.arity ?? 0) - 1);
  return define(
    `${first}, ${parameters}, ${kind === "d" ? "log = FALSE" : "lower.tail = TRUE, log.p = FALSE"}`,
    (args) => {
      const isLog = args.flag(kind === "d" ? "log" : "log.p");
      const isUpper = kind !== "d" && !args.flag("lower.tail");
      const operands = [first, ...names].map((one) => args.get(one));
      if (!isLog && !isUpper) return apply(name, operands);
      return formula(operands, (x, ...rest) => {
        const tail = (p: Node): Node => (isUpper ? build("-", number(1), p) : p);
        if (kind === "q") return build(name, tail(isLog ? build("exp", x) : x), ...rest);
        // By symmetry, which keeps the far upper tail.
        const plain = name === "pnorm" && isUpper ? build(name, rest[0], x, rest[1]) : tail(build(name, x, ...rest));
        return isLog ? build("log", plain) : plain;
      });
    },
  );
}

function extreme(name: string): RFunction {
  return define("..., na.rm = FALSE", (args, r) => {
    const operands = args.dots().map(([, value]) => value);
    if (!args.flag("na.rm") || operands.some(({ type }) => type === "symbolic")) return apply(name, operands);
    return apply(
      name,
      operands.map((one) =>
        r.call("coalesce", [r.call("rep_len", [one, doubles([Math.max(...operands.map(lengthOf))])]), ...operands]),
      ),
    );
  });
}

const simple = "abs sign sqrt exp log2 log10 log1p expm1 sin cos tan atan sinh cosh tanh floor ceiling gamma lgamma";

export const maths: Functions = {
  ...Object.fromEntries(simple.split(" ").map((name) => [name, define("x", (args) => apply(name, [args.get("x")]))])),
  ...Object.fromEntries(
    Object.entries(families).flatMap(([family, parameters]) =>
      ["d", "p", "q"]
        .map((kind) => kind + family)
        .filter((name) => builtins.has(name))
        .map((name) => [name, distribution(name, parameters)]),
    ),
  ),
  pmin: extreme("min"),
  pmax: extreme("max"),
  log: define("x, base", (args) =>
    args.has("base")
      ? formula([args.get("x"), args.get("base")], (x, base) => build("/", build("log", x), build("log", base)))
      : apply("log", [args.get("x")]),
  ),
  round: define("x, digits = 0", (args) =>
    elementwise([args.get("x"), args.get("digits")], round, (x, digits) => build("round", x, digits)),
  ),
  signif: define("x, digits = 6", "ifelse(x == 0, x, round(x, digits - 1 - floor(log10(abs(x)))))"),
  trunc: define("x", "sign(x) * floor(abs(x))"),
  factorial: define("x", "round(gamma(x + 1))"),
  choose: define("n, k", "round(exp(lgamma(n + 1) - lgamma(k + 1) - lgamma(n - k + 1)))"),
  beta: define("a, b", "exp(lgamma(a) + lgamma(b) - lgamma(a + b))"),
  dlogis: define("x, location = 0, scale = 1", "plogis(x, location, scale) * plogis(location, x, scale) / scale"),
  dtruncnorm: define(
    "x, a = -Inf, b = Inf, mean = 0, sd = 1",
    "(x >= a & x <= b) * dnorm(x, mean, sd) / (pnorm(b, mean, sd) - pnorm(a, mean, sd))",
  ),
};
