import type { Invalid, Options, Prior, PriorDistribution } from "@firstpass/core";
import { TruncatedNormal } from "@firstpass/numerics/truncated-normal";
import { numberOr, schema, unlessFinite, unlessOrdered, unlessPositive } from "./family.ts";

function cutNormal(options: Options, lower: number, upper: number): PriorDistribution | Invalid {
  const mean = numberOr(options.mean, 0);
  const sd = numberOr(options.sd, 1);
  return (
    unlessFinite("mean", mean) ??
    unlessPositive("sd", sd) ??
    unlessOrdered(lower, upper) ??
    new TruncatedNormal(mean, sd, lower, upper)
  );
}

export const tnorm: Prior = {
  name: "tnorm",
  description: "Normal, cut to [lower, upper] and renormalised",
  options: schema({
    mean: "The mean before the cut (default 0)",
    sd: "The standard deviation before the cut (default 1)",
    lower: "The least value (default: none)",
    upper: "The greatest value (default: none)",
  }),
  population: ["mean", "sd"],
  define: (options) => cutNormal(options, numberOr(options.lower, -Infinity), numberOr(options.upper, Infinity)),
};

export const norm: Prior = {
  name: "norm",
  description: "Normal",
  options: schema({ mean: "The mean (default 0)", sd: "The standard deviation (default 1)" }),
  population: ["mean", "sd"],
  define: (options) => cutNormal(options, -Infinity, Infinity),
};
