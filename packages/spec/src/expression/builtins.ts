// The operators and functions of the expression language, on numbers. They follow R: true is 1, and NaN spreads.
import { betaCdf, betaLogDensity } from "@firstpass/numerics/beta";
import { gammaCdf, gammaLogDensity, logGamma } from "@firstpass/numerics/gamma";
import { normalCdf, normalDensity, normalQuantile } from "@firstpass/numerics/normal";

export interface Builtin {
  readonly arity: number;
  /** Values of the last arguments, where they are left out. */
  readonly defaults?: readonly number[];
  /** It takes further arguments beyond `arity`. */
  readonly variadic?: boolean;
  readonly run: (...args: number[]) => number;
}

const of = (run: Builtin["run"], ...defaults: number[]): Builtin => ({ arity: run.length, defaults, run });
const many = (arity: number, run: Builtin["run"]): Builtin => ({ arity, variadic: true, run });
const test = (holds: (a: number, b: number) => boolean): Builtin =>
  of((a, b) => (Number.isNaN(a) || Number.isNaN(b) ? NaN : Number(holds(a, b))));
const unit = (p: number): number => Math.min(1, Math.max(0, p));

function roundHalfEven(x: number): number {
  const nearest = Math.round(x);
  return nearest - x === 0.5 && nearest % 2 !== 0 ? nearest - 1 : nearest;
}

const mathematics = "abs sign sqrt exp log log2 log10 log1p expm1 sin cos tan atan sinh cosh tanh floor";

export const builtins: ReadonlyMap<string, Builtin> = new Map(
  Object.entries({
    "+": of((a, b) => a + b),
    "-": of((a, b) => a - b),
    "*": of((a, b) => a * b),
    "/": of((a, b) => a / b),
    "^": of((a, b) => (a === 1 ? 1 : a ** b)),
    neg: of((a) => -a),
    "==": test((a, b) => a === b),
    "!=": test((a, b) => a !== b),
    "<": test((a, b) => a < b),
    "<=": test((a, b) => a <= b),
    ">": test((a, b) => a > b),
    ">=": test((a, b) => a >= b),
    "&": of((a, b) => (a === 0 || b === 0 ? 0 : a && b ? 1 : NaN)),
    "|": of((a, b) => (a || b ? 1 : a + b)),
    "!": of((a) => (a === 0 ? 1 : a ? 0 : NaN)),
    if: of((condition, yes, no) => (condition === 0 ? no : condition ? yes : NaN)),
    isin: many(2, (x, ...set) => Number(set.includes(x))),
    missing: of((x) => Number(Number.isNaN(x))),
    min: many(2, Math.min),
    max: many(2, Math.max),
    ...Object.fromEntries(mathematics.split(" ").map((name) => [name, of(Math[name as "abs"])])),
    ceiling: of(Math.ceil),
    round: of((x, digits) => roundHalfEven(x * 10 ** digits) / 10 ** digits, 0),
    gamma: of((x) => (x > 0 ? Math.exp(logGamma(x)) : NaN)),
    lgamma: of((x) => logGamma(x)),
    plogis: of((x, location, scale) => 1 / (1 + Math.exp((location - x) / scale)), 0, 1),
    qlogis: of((p, location, scale) => location + scale * Math.log(p / (1 - p)), 0, 1),
    dnorm: of((x, mean, sd) => (sd > 0 ? normalDensity((x - mean) / sd) / sd : NaN), 0, 1),
    pnorm: of((x, mean, sd) => (sd >= 0 ? normalCdf((x - mean) / sd) : NaN), 0, 1),
    qnorm: of((p, mean, sd) => mean + sd * normalQuantile(p), 0, 1),
    dunif: of((x, min, max) => (max > min ? Number(x >= min && x <= max) / (max - min) : NaN), 0, 1),
    punif: of((x, min, max) => unit((x - min) / (max - min)), 0, 1),
    dexp: of((x, rate) => (x < 0 ? 0 : rate * Math.exp(-rate * x)), 1),
    pexp: of((x, rate) => (x < 0 ? 0 : -Math.expm1(-rate * x)), 1),
    dgamma: of((x, shape, rate) => (x < 0 ? 0 : rate * Math.exp(gammaLogDensity(x * rate, shape))), 1),
    pgamma: of((x, shape, rate) => (x <= 0 ? 0 : gammaCdf(x * rate, shape)), 1),
    dbeta: of((x, a, b) => (x < 0 || x > 1 ? 0 : Math.exp(betaLogDensity(x, a, b)))),
    pbeta: of((x, a, b) => betaCdf(unit(x), a, b)),
    dlnorm: of((x, mean, sd) => (x <= 0 ? 0 : normalDensity((Math.log(x) - mean) / sd) / (sd * x)), 0, 1),
    plnorm: of((x, mean, sd) => (x <= 0 ? 0 : normalCdf((Math.log(x) - mean) / sd)), 0, 1),
    dweibull: of(
      (x, k, scale) => (x < 0 ? 0 : (k / scale) * (x / scale) ** (k - 1) * Math.exp(-((x / scale) ** k))),
      1,
    ),
    pweibull: of((x, k, scale) => (x <= 0 ? 0 : -Math.expm1(-((x / scale) ** k))), 1),
  }),
);

export function builtin(name: string): Builtin["run"] {
  return (builtins.get(name) as Builtin).run;
}
