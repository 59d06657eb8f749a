import type { Prior } from "@firstpass/core";
import { numberOr, schema, unlessFinite, unlessFiniteRange } from "./family.ts";

export const unif: Prior = {
  name: "unif",
  description: "Uniform on [lower, upper]",
  options: schema({ lower: "The least value (default 0)", upper: "The greatest value (default 1)" }),
  population: ["lower", "upper"],
  define(options) {
    const lower = numberOr(options.lower, 0);
    const upper = numberOr(options.upper, 1);
    const width = upper - lower;
    const logHeight = -Math.log(width);
    return (
      unlessFiniteRange(lower, upper) ?? {
        support: [lower, upper],
        logDensity: (x) => (x >= lower && x <= upper ? logHeight : -Infinity),
        cdf: (x) => Math.min(Math.max((x - lower) / width, 0), 1),
        quantile: (p) => (p >= 0 && p <= 1 ? Math.min(lower + p * width, upper) : NaN),
        draw: (random) => lower + random.uniform() * width,
      }
    );
  },
};

/** A point mass. Its "density" is the probability of the value, so it adds nothing to a log prior. */
export const constant: Prior = {
  name: "constant",
  description: "Always the same value",
  options: schema({ value: "The value" }, ["value"]),
  define(options) {
    const value = numberOr(options.value, NaN);
    return (
      unlessFinite("value", value) ?? {
        support: [value, value],
        logDensity: (x) => (x === value ? 0 : -Infinity),
        cdf: (x) => (x >= value ? 1 : 0),
        quantile: () => value,
        draw: () => value,
      }
    );
  },
};
