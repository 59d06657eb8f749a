// Families on the positive numbers, moved to begin at `lower`.
import type { Prior } from "@firstpass/core";
import { gammaCdf, gammaLogDensity, gammaQuantile } from "@firstpass/numerics/gamma";
import { normalCdf, normalLogDensity, normalQuantile } from "@firstpass/numerics/normal";
import { drawGamma } from "@firstpass/numerics/random";
import { numberOr, schema, unlessFinite, unlessPositive } from "./family.ts";

const shift = "Added to every value (default 0)";

export const gamma: Prior = {
  name: "gamma",
  description: "Gamma, shifted to begin at lower",
  options: schema({ shape: "The shape (default 1)", scale: "The scale, which is 1 / rate (default 1)", lower: shift }),
  population: ["shape", "scale"],
  define(options) {
    const shape = numberOr(options.shape, 1);
    const scale = numberOr(options.scale, 1);
    const lower = numberOr(options.lower, 0);
    const fault = unlessPositive("shape", shape) ?? unlessPositive("scale", scale) ?? unlessFinite("lower", lower);
    if (fault) return fault;
    const logScale = Math.log(scale);
    return {
      support: [lower, Infinity],
      logDensity: (x) => gammaLogDensity((x - lower) / scale, shape) - logScale,
      cdf: (x) => gammaCdf((x - lower) / scale, shape),
      quantile: (p) => lower + scale * gammaQuantile(p, shape),
      draw: (random) => lower + scale * drawGamma(random, shape),
    };
  },
};

export const lnorm: Prior = {
  name: "lnorm",
  description: "Log-normal, shifted to begin at lower",
  options: schema({
    meanlog: "The mean of the logarithm (default 0)",
    sdlog: "The standard deviation of the logarithm (default 1)",
    lower: shift,
  }),
  population: ["meanlog", "sdlog"],
  define(options) {
    const mean = numberOr(options.meanlog, 0);
    const sd = numberOr(options.sdlog, 1);
    const lower = numberOr(options.lower, 0);
    const fault = unlessFinite("meanlog", mean) ?? unlessPositive("sdlog", sd) ?? unlessFinite("lower", lower);
    if (fault) return fault;
    const logSd = Math.log(sd);
    return {
      support: [lower, Infinity],
      logDensity(x) {
        if (x <= lower) return -Infinity;
        const logarithm = Math.log(x - lower);
        return normalLogDensity((logarithm - mean) / sd) - logarithm - logSd;
      },
      cdf: (x) => (x <= lower ? 0 : normalCdf((Math.log(x - lower) - mean) / sd)),
      quantile: (p) => lower + Math.exp(mean + sd * normalQuantile(p)),
      draw: (random) => lower + Math.exp(mean + sd * random.normal()),
    };
  },
};
