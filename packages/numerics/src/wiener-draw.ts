// Exact draws from a Wiener process between two boundaries, by rejection from the Wald distribution.
import type { Random } from "@firstpass/core";
import { drawWald } from "./wald.ts";

/**
 * A decision time for unit noise: positive at the upper boundary, negated at the lower one.
 *
 * Let the process run to the boundary that its drift points at. It ends there unless it touched the other one on the
 * way. If it did, the time at the other boundary is drawn the same way with the drift reversed, since the time given
 * the boundary does not depend on the drift's sign. That takes two Wald draws at most, on average.
 */
export function drawPassage(random: Random, drift: number, toUpper: number, toLower: number): number {
  const speed = Math.abs(drift);
  const ahead = drift < 0 ? toLower : toUpper;
  const behind = drift < 0 ? toUpper : toLower;
  let time = drawWald(random, speed, ahead);
  if (keptClear(random.uniform(), time, ahead, behind)) return drift < 0 ? -time : time;
  do time = drawWald(random, speed, behind);
  while (!keptClear(random.uniform(), time, behind, ahead));
  return drift < 0 ? time : -time;
}

/**
 * Whether a path that first reaches a boundary x away at time t stayed clear of the other one. The chance is the
 * small-time series over its first term: the sum of (-1)^j (r_j / x) exp(-(r_j^2 - x^2) / (2t)), whose partial sums
 * lie on alternate sides of it once r_j^2 > t. So most draws are settled by one term (Devroye 1986, section IV.5).
 */
function keptClear(uniform: number, time: number, near: number, far: number): boolean {
  // Later than this the chance is below 1e-19.
  if (!(time < 10 * (near + far) * (near + far))) return false;
  let margin = near * (1 - uniform);
  // Most paths pass on a bound of the first image's weight, exp(-x) <= 1 / (1 + x + x^2 / 2 + x^3 / 6).
  const x = (2 * far * (near + far)) / time;
  if (x > 0.5 && margin * (1 + x * (1 + x * (0.5 + x * (1 / 6)))) >= near + 2 * far) return true;
  for (let image = near; ; image += 2 * near) {
    if (image > near) {
      margin += image * Math.exp(((near - image) * (near + image)) / (2 * time));
      if (margin <= 0 && image * image > time) return false;
    }
    image += 2 * far;
    margin -= image * Math.exp(((near - image) * (near + image)) / (2 * time));
    if (margin >= 0 && image * image > time) return true;
  }
}
