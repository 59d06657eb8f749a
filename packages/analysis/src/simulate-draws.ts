// Draws from any distribution: its own exact ones, or else by inverting its CDF; or from its densities on a grid.
import type { Distribution, Invalid, Random } from "@firstpass/core";
import { cdfAt, survivalAt } from "@firstpass/numerics/distribution";
import { findRoot } from "@firstpass/numerics/roots";

/** Fills both arrays. An undecided trial has response -1 and time Infinity. */
export type Draw = (random: Random, responses: Int32Array, times: Float64Array) => void;

/** A jump of a CDF is located to within this many seconds. */
const narrowest = 1e-9;
const mostNodes = 200_000;

/** The last index at which the ascending `values` are at most `target`, or 0. */
function search(values: ArrayLike<number>, target: number): number {
  let low = 0;
  for (let high = values.length; high - low > 1;) {
    const middle = (low + high) >> 1;
    if (values[middle] <= target) low = middle;
    else high = middle;
  }
  return low;
}

/** The draws' CDF is within `tolerance` of the distribution's. */
export function drawsOf(distribution: Distribution, tolerance: number): Draw {
  if (distribution.draw) return distribution.draw.bind(distribution);
  const starts = [0];
  for (let response = 0; response < distribution.responses; response++)
    starts.push(starts[response] + Math.max(cdfAt(distribution, response, Infinity), 0));
  // A remainder within the solver's error is not a real chance of no response.
  const undecided = survivalAt(distribution, Infinity);
  const total = starts[distribution.responses] + (undecided > tolerance ? undecided : 0);
  const inverses: ((share: number) => number)[] = [];
  return (random, responses, times) => {
    for (let trial = 0; trial < times.length; trial++) {
      const response = search(starts, random.uniform() * total);
      const decided = response < distribution.responses;
      responses[trial] = decided ? response : -1;
      times[trial] = decided
        ? (inverses[response] ??= inverseOf(distribution, response, tolerance))(random.uniform())
        : Infinity;
    }
  };
}

/** From a share of the response's probability to its time, by linear interpolation in a table of the CDF. */
function inverseOf(distribution: Distribution, response: number, tolerance: number): (share: number) => number {
  const cdf = (time: number): number => cdfAt(distribution, response, time);
  const mass = cdf(Infinity);
  const allowed = Math.max(tolerance / 2, 1e-9) * Math.max(mass, 0.01);
  const span = [0, 0.25];
  while (cdf(span[0]) > allowed / 1e3 && span[0] > -1e3) span.unshift(2 * span[0] - 0.25);
  for (let end = 0.25; mass - cdf(end) > allowed / 1e3 && end < 1e12;) span.push((end *= 2));
  const { times, levels } = tabulate(distribution, response, span, allowed, mass / 64);
  const [least, most] = [levels[0], levels[levels.length - 1]];
  return (share) => {
    const level = least + share * (most - least);
    const i = Math.min(search(levels, level), levels.length - 2);
    const rise = levels[i + 1] - levels[i];
    const interpolated = times[i] + (rise > 0 ? (level - levels[i]) / rise : 1) * (times[i + 1] - times[i]);
    if (rise > 10 * allowed) return interpolated;
    // So light an interval may be mostly empty, as before the fastest possible response. It is seldom drawn.
    const root = findRoot((time) => cdf(time) - level, times[i], times[i + 1], narrowest);
    return Number.isNaN(root) ? interpolated : root;
  };
}

/** Halves intervals until the chord is within `allowed` of the CDF midway, and none holds more than `heaviest`. */
function tabulate(distribution: Distribution, response: number, span: number[], allowed: number, heaviest: number) {
  const levelsAt = (times: readonly number[]): Float64Array => {
    const levels = new Float64Array(times.length);
    distribution.cdf(response, new Float64Array(times), levels);
    return levels;
  };
  const times = [...span];
  const levels = [...levelsAt(span)];
  // Each open interval is two indices into `times`.
  let open = span.slice(1).flatMap((_, i) => [i, i + 1]);
  while (open.length > 0 && times.length < mostNodes) {
    const middles: number[] = [];
    for (let i = 0; i < open.length; i += 2) middles.push((times[open[i]] + times[open[i + 1]]) / 2);
    const found = levelsAt(middles);
    const next: number[] = [];
    for (let i = 0; i < middles.length; i++) {
      const from = open[2 * i];
      const to = open[2 * i + 1];
      const rough =
        Math.abs(found[i] - (levels[from] + levels[to]) / 2) > allowed ||
        levels[to] - levels[from] > Math.max(heaviest, allowed);
      if (rough && times[to] - middles[i] > narrowest) next.push(from, times.length, times.length, to);
      times.push(middles[i]);
      levels.push(found[i]);
    }
    open = next;
  }
  // The CDF ascends, so sorting each list by itself keeps the pairs, and irons out dips within a solver's error.
  return { times: new Float64Array(times).sort(), levels: new Float64Array(levels).sort() };
}

/** One multinomial over every response and time of the grid, in proportion to their densities. */
export function gridDraws(distribution: Distribution, grid: Float64Array): Draw | Invalid {
  const densities = new Float64Array(grid.length);
  const starts = new Float64Array(distribution.responses * grid.length + 1);
  for (let response = 0, at = 0; response < distribution.responses; response++) {
    distribution.density(response, grid, densities);
    for (const density of densities) starts[at + 1] = starts[at++] + Math.max(density, 0);
  }
  const total = starts[starts.length - 1];
  if (!(total > 0 && total < Infinity)) return { invalid: "no response falls on the times of simulate.grid" };
  return (random, responses, times) => {
    for (let trial = 0; trial < times.length; trial++) {
      const at = Math.min(search(starts, random.uniform() * total), starts.length - 2);
      responses[trial] = Math.floor(at / grid.length);
      times[trial] = grid[at % grid.length];
    }
  };
}
