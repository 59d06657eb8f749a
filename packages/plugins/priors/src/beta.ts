import type { Prior, PriorDistribution } from "@firstpass/core";
import { betaCdf, betaLogDensity, betaQuantile, logBeta } from "@firstpass/numerics/beta";
import { drawGamma } from "@firstpass/numerics/random";
import { numberOr, schema, unlessFiniteRange, unlessPositive } from "./family.ts";

function stretchedBeta(a: number, b: number, lower: number, upper: number): PriorDistribution {
  const width = upper - lower;
  const logScale = logBeta(a, b) + Math.log(width);
  return {
    support: [lower, upper],
    logDensity(x) {
      if (!(x > lower && x < upper) || a + b > 1e4) return betaLogDensity((x - lower) / width, a, b) - Math.log(width);
      return (a - 1) * Math.log((x - lower) / width) + (b - 1) * Math.log((upper - x) / width) - logScale;
    },
    cdf: (x) => betaCdf((x - lower) / width, a, b),
    quantile: (p) => Math.min(lower + width * betaQuantile(p, a, b), upper),
    draw(random) {
      // A gamma draw with a small shape underflows, so it is taken as Gamma(shape + 1) U^(1/shape), in logarithms.
      const logDraw = (shape: number): number => Math.log(drawGamma(random, shape + 1)) - random.exponential() / shape;
      return Math.min(lower + width / (1 + Math.exp(logDraw(b) - logDraw(a))), upper);
    },
  };
}

export const beta: Prior = {
  name: "beta",
  description: "Beta, stretched over [lower, upper]",
  options: schema({
    shape1: "The first shape (default 1)",
    shape2: "The second shape (default 1)",
    lower: "The least value (default 0)",
    upper: "The greatest value (default 1)",
  }),
  population: ["shape1", "shape2"],
  define(options) {
    const a = numberOr(options.shape1, 1);
    const b = numberOr(options.shape2, 1);
    const lower = numberOr(options.lower, 0);
    const upper = numberOr(options.upper, 1);
    return (
      unlessPositive("shape1", a) ??
      unlessPositive("shape2", b) ??
      unlessFiniteRange(lower, upper) ??
      stretchedBeta(a, b, lower, upper)
    );
  },
};
