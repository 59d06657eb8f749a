// What follows from any distribution's density and CDF.
import type { Distribution } from "@firstpass/core";
import { findRoot } from "./roots.ts";

export function cdfAt(distribution: Distribution, response: number, time: number): number {
  const out = new Float64Array(1);
  distribution.cdf(response, Float64Array.of(time), out);
  return out[0];
}

export function densityAt(distribution: Distribution, response: number, time: number): number {
  const out = new Float64Array(1);
  distribution.density(response, Float64Array.of(time), out);
  return out[0];
}

/** The probability of no response by `time`; at Infinity, the undecided mass. */
export function survivalAt(distribution: Distribution, time: number): number {
  if (distribution.survival) return distribution.survival(time);
  let left = 1;
  for (let response = 0; response < distribution.responses; response++) left -= cdfAt(distribution, response, time);
  return Math.max(left, 0);
}

/** The time at which the defective CDF reaches `p`: NaN if it never does. */
export function quantileAt(distribution: Distribution, response: number, p: number): number {
  const gap = (time: number): number => cdfAt(distribution, response, time) - p;
  if (!(p >= 0 && gap(Infinity) >= 0)) return NaN;
  let [from, to] = [0, 1];
  while (gap(from) > 0 && from > -1e6) [from, to] = [2 * from - 1, from];
  while (gap(to) < 0) {
    if (to > 1e12) return Infinity;
    [from, to] = [to, 2 * to];
  }
  return findRoot(gap, from, to, 1e-12);
}
