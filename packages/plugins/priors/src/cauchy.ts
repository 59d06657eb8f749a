import type { Prior, PriorDistribution } from "@firstpass/core";
import { numberOr, schema, unlessFinite, unlessOrdered, unlessPositive } from "./family.ts";

/** atan(to) - atan(from) for from <= to, without cancellation in either tail. */
function angle(from: number, to: number): number {
  if (from === to) return 0;
  if (from === -Infinity) return Math.atan2(1, -to);
  if (to === Infinity) return Math.atan2(1, from);
  return Math.atan2(to - from, 1 + from * to);
}

/** The z at which angle(from, z) is `turn`. */
function advance(from: number, turn: number): number {
  const tangent = Math.tan(turn);
  return from === -Infinity ? -1 / tangent : (from + tangent) / (1 - from * tangent);
}

function cutCauchy(location: number, scale: number, lower: number, upper: number): PriorDistribution {
  const standard = (x: number): number => (x - location) / scale;
  const clamp = (x: number): number => Math.min(Math.max(x, lower), upper);
  const whole = angle(standard(lower), standard(upper));
  const logScale = Math.log(scale * whole);
  const quantile = (p: number): number => {
    if (!(p > 0 && p < 1)) return p === 0 ? lower : p === 1 ? upper : NaN;
    const z = p <= 0.5 ? advance(standard(lower), p * whole) : -advance(-standard(upper), (1 - p) * whole);
    return clamp(location + scale * z);
  };
  return {
    support: [lower, upper],
    logDensity(x) {
      if (x < lower || x > upper) return -Infinity;
      const z = Math.abs(standard(x));
      return -(z > 1e100 ? 2 * Math.log(z) : Math.log1p(z * z)) - logScale;
    },
    cdf: (x) => Math.min(angle(standard(lower), standard(clamp(x))) / whole, 1),
    quantile,
    draw: (random) => quantile(random.uniform()),
  };
}

export const cauchy: Prior = {
  name: "cauchy",
  description: "Cauchy, cut to [lower, upper] and renormalised",
  options: schema({
    location: "The median before the cut (default 0)",
    scale: "The half width at half height (default 1)",
    lower: "The least value (default: none)",
    upper: "The greatest value (default: none)",
  }),
  population: ["location", "scale"],
  define(options) {
    const location = numberOr(options.location, 0);
    const scale = numberOr(options.scale, 1);
    const lower = numberOr(options.lower, -Infinity);
    const upper = numberOr(options.upper, Infinity);
    return (
      unlessFinite("location", location) ??
      unlessPositive("scale", scale) ??
      unlessOrdered(lower, upper) ??
      cutCauchy(location, scale, lower, upper)
    );
  },
};
