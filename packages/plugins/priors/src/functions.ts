// The truncated normal under the names and conventions of dRiftDM, ggdmc and ggdmcPrior.
import type { DistributionFunction, Random, RValue } from "@firstpass/core";
import {
  type Arguments,
  commonLength,
  count,
  flag,
  numbers,
  type Numbers,
  points,
  recycled,
  refusal,
  rowAt,
  vector,
} from "@firstpass/numerics/arguments";
import { TruncatedNormal } from "@firstpass/numerics/truncated-normal";

/** What a package calls the mean and the sd. */
type Names = readonly [mean: string, sd: string];
type Row = Record<"mean" | "sd" | "lower" | "upper", number>;
type Vectors = Record<keyof Row, Numbers>;

const plain: Names = ["mean", "sd"];

function read(args: Arguments, [mean, sd]: Names): Vectors {
  const hasDefaults = mean === "mean";
  return {
    mean: numbers(args, mean, hasDefaults ? 0 : undefined),
    sd: numbers(args, sd, hasDefaults ? 1 : undefined),
    lower: numbers(args, "lower", -Infinity),
    upper: numbers(args, "upper", Infinity),
  };
}

/** ggdmc and ggdmcPrior refuse what dRiftDM answers with NaN. */
function readStrictly(args: Arguments, names: Names): Vectors {
  const vectors = read(args, names);
  for (let i = 0; i < commonLength(Object.values(vectors)); i++) {
    const row = rowAt(vectors, i);
    if (row && row.sd <= 0) throw refusal(names[1], `is the standard deviation and must be above 0, not ${row.sd}`);
    if (row && row.upper <= row.lower) throw refusal("upper", `must be above lower (${row.lower}), not ${row.upper}`);
  }
  return vectors;
}

/** `f` of each recycled row's distribution: NA where an argument is NA, and `otherwise` where there is no distribution. */
function over(
  vectors: Vectors,
  length: number,
  f: (distribution: TruncatedNormal, i: number) => number | null,
  otherwise: (row: Row, i: number) => number | null = () => NaN,
): RValue {
  const at = (i: number): number | null => {
    const row = rowAt(vectors, i);
    if (!row) return null;
    const valid = Number.isFinite(row.mean + row.sd) && row.sd > 0 && row.lower < row.upper;
    return valid ? f(new TruncatedNormal(row.mean, row.sd, row.lower, row.upper), i) : otherwise(row, i);
  };
  return vector(Array.from({ length }, (_, i) => at(i)));
}

function densities(xs: Numbers, vectors: Vectors, log: boolean): RValue {
  const at = (i: number, logDensity: (x: number) => number): number | null => {
    const x = recycled(xs, i);
    return x === null ? null : log ? logDensity(x) : Math.exp(logDensity(x));
  };
  // As in R, an sd of 0 is a point mass, and the density is 0 outside the bounds whatever the other arguments are.
  const degenerate = ({ mean, sd, lower, upper }: Row, x: number): number => {
    if (x < lower || x > upper) return -Infinity;
    if (sd === 0 && mean > lower && mean <= upper) return x === mean ? Infinity : -Infinity;
    return x === lower && x === upper && sd > 0 ? Infinity : NaN;
  };
  return over(
    vectors,
    commonLength([xs, ...Object.values(vectors)]),
    (distribution, i) => at(i, (x) => distribution.logDensity(x)),
    (row, i) => at(i, (x) => degenerate(row, x)),
  );
}

function probabilities(xs: Numbers, vectors: Vectors, lowerTail: boolean, log: boolean): RValue {
  return over(vectors, commonLength([xs, ...Object.values(vectors)]), (distribution, i) => {
    const x = recycled(xs, i);
    if (x === null) return null;
    const [below, above] = [distribution.logProbability(-Infinity, x), distribution.logProbability(x, Infinity)];
    const [wanted, other] = lowerTail ? [below, above] : [above, below];
    if (!log) return Math.exp(wanted);
    return other < wanted ? Math.log1p(-Math.exp(other)) + 0 : wanted;
  });
}

function draws(args: Arguments, vectors: Vectors, random: Random): RValue {
  const point = ({ mean, sd, lower, upper }: Row): number => {
    if (sd === 0 && mean >= lower && mean <= upper) return mean;
    return sd > 0 && lower === upper ? lower : NaN;
  };
  return over(vectors, count(args, "n"), (distribution) => distribution.draw(random), point);
}

const bounds = ["lower", "upper"];
const cran: Names = ["p1", "p2"];
const prior: Names = ["p0", "p1"];

/** ggdmc's first generation named its arguments as dRiftDM does, with defaults; later ones need p1 and p2. */
function readGgdmc(args: Arguments): Vectors {
  const early = plain.find((name) => Object.hasOwn(args, name));
  const late = cran.find((name) => Object.hasOwn(args, name));
  if (early && late) throw refusal(early, `cannot be given with "${late}": use mean and sd, or p1 and p2`);
  return readStrictly(args, late ? cran : plain);
}

export const functions: readonly DistributionFunction[] = [
  {
    name: "dRiftDM::dtnorm",
    arguments: ["x", ...plain, ...bounds, "log"],
    call: (args) => densities(points(args, "x"), read(args, plain), flag(args, "log", false)),
  },
  {
    name: "dRiftDM::rtnorm",
    arguments: ["n", ...plain, ...bounds],
    call: (args, random) => draws(args, read(args, plain), random),
  },
  {
    name: "ggdmc::dtnorm",
    arguments: ["x", ...cran, ...bounds, "lg", ...plain, "log"],
    call: (args) => densities(points(args, "x"), readGgdmc(args), flag(args, "lg", flag(args, "log", false))),
  },
  {
    name: "ggdmc::ptnorm",
    arguments: ["q", ...cran, ...bounds, "lt", "lg"],
    call: (args) =>
      probabilities(points(args, "q"), readStrictly(args, cran), flag(args, "lt", true), flag(args, "lg", false)),
  },
  {
    name: "ggdmc::rtnorm",
    arguments: ["n", ...cran, ...bounds, ...plain],
    call: (args, random) => draws(args, readGgdmc(args), random),
  },
  {
    name: "ggdmcPrior::dtnorm",
    arguments: ["x", ...prior, ...bounds, "log_p"],
    call: (args) => densities(points(args, "x"), readStrictly(args, prior), flag(args, "log_p", false)),
  },
  {
    name: "ggdmcPrior::ptnorm",
    arguments: ["x", ...prior, ...bounds, "lower_tail", "log_p"],
    call(args) {
      const [lowerTail, log] = [flag(args, "lower_tail", true), flag(args, "log_p", false)];
      return probabilities(points(args, "x"), readStrictly(args, prior), lowerTail, log);
    },
  },
  {
    name: "ggdmcPrior::rtnorm",
    arguments: ["n", ...prior, ...bounds],
    call: (args, random) => draws(args, readStrictly(args, prior), random),
  },
];
