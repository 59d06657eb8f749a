// The response times of a walk: its probabilities of ending at each step, convolved with the non-decision time.
import type { Distribution, Invalid, Random } from "@firstpass/core";
import { normalCdf, normalDensity } from "@firstpass/numerics/normal";
import { drawerOf } from "@firstpass/numerics/variability";
import { countUpTo } from "@firstpass/summaries/samples";
import type { Residual, Walk } from "./walk.ts";

/** SDs beyond which a normal CDF is 0 or 1, to 4e-11. */
const reach = 6.5;
/** Keeps a time that is a whole number of steps from falling short by rounding. */
const slack = 1e-9;

/** The least SD, in steps, at which the normal CDF is summed as a series. That is off by up to 1e-3 / sd^8. */
const seriesSd = (tolerance: number): number => (tolerance < 1e-3 ? 5 : 2);

/** One response's probabilities by step, and its response times, with all times in steps. */
class Passage {
  /** At index k, for step k. */
  readonly masses: Float64Array;
  readonly totals: Float64Array;
  private readonly last: number;
  /** The totals of steps -6 to last + 6. */
  private readonly padded: Float64Array;
  private readonly smoothedTotals: Float64Array;
  private isSmoothed = false;

  constructor(exits: Float64Array, response: number) {
    const last = (this.last = exits.length / 2);
    // One allocation, which costs as much as filling it.
    const room = new Float64Array(3 * last + 21);
    const masses = (this.masses = room.subarray(0, last + 1));
    const padded = (this.padded = room.subarray(last + 1, 2 * last + 14));
    this.totals = padded.subarray(6, last + 7);
    this.smoothedTotals = room.subarray(2 * last + 14);
    let total = 0;
    for (let k = 1; k <= last; k++) padded[k + 6] = total += masses[k] = exits[2 * k - 2 + response];
    padded.fill(total, last + 7);
  }

  /** The probability of ending by x. */
  upTo(x: number): number {
    return this.totals[Math.min(Math.max(Math.floor(x + slack), 0), this.last)];
  }

  /** The probability of ending at the step nearest to x. */
  near(x: number): number {
    return this.masses[Math.round(x)] ?? 0;
  }

  /** The sum of masses[k] f(k) over from < k <= to. */
  weighted(from: number, to: number, f: (k: number) => number): number {
    let sum = 0;
    const end = Math.min(Math.floor(to + slack), this.last);
    for (let k = Math.max(Math.floor(from + slack) + 1, 1); k <= end; k++) sum += this.masses[k] * f(k);
    return sum;
  }

  /** The sum of masses[k] phi((centre - k) / sd) / sd over k <= latest. */
  normalDensity(centre: number, sd: number, latest: number): number {
    const end = Math.min(Math.floor(latest + slack), this.last);
    const peak = Math.min(Math.max(Math.round(centre), 1), end);
    const span = Math.ceil(12 * sd);
    return end < 1 ? 0 : bellSum(this.masses, centre, sd, Math.max(peak - span, 1), Math.min(peak + span, end));
  }

  /**
   * The sum of masses[k] Phi((centre - k) / sd). Summed by parts it weighs the totals with the normal's mass over each
   * step, and the Euler-Maclaurin series turns that into the normal's density at the step's middle: no Phi is left.
   */
  normalCdf(centre: number, sd: number, bySeries: boolean): number {
    const from = centre - reach * sd;
    const to = centre + reach * sd;
    if (!bySeries) return this.upTo(from) + this.weighted(from, to, (k) => normalCdf((centre - k) / sd));
    if (to < 1) return 0;
    if (from > this.last) return this.totals[this.last];
    // The totals are constant past the last step, so those steps add up to a tail of the normal.
    const end = Math.min(Math.ceil(to), this.last + 3);
    const sum = bellSum(this.smoothed(), centre - 0.5 + 3, sd, Math.max(Math.floor(from), -3) + 3, end + 3);
    return Math.min(
      Math.max(end < to ? sum + this.totals[this.last] * tailSum(end + 1 - centre, sd) : sum, 0),
      this.totals[this.last],
    );
  }

  /** (1 + d^2 / 24 - 17 d^4 / 5760 + 367 d^6 / 967680) totals, d being the central difference; step k is at k + 3. */
  private smoothed(): Float64Array {
    const { last, padded, smoothedTotals: out } = this;
    if (this.isSmoothed) return out;
    this.isSmoothed = true;
    const [second, fourth, sixth] = [1 / 24, -17 / 5760, 367 / 967680];
    const [near, middle] = [second - 4 * fourth + 15 * sixth, fourth - 6 * sixth];
    const own = 1 - 2 * (near + middle + sixth);
    for (let i = 3; i < last + 10; i++)
      out[i - 3] =
        own * padded[i] +
        near * (padded[i - 1] + padded[i + 1]) +
        middle * (padded[i - 2] + padded[i + 2]) +
        sixth * (padded[i - 3] + padded[i + 3]);
    return out;
  }
}

/** The sum of phi(x / sd) / sd over x = from + 1/2, from + 3/2, ...: the integral, with Euler-Maclaurin terms. */
function tailSum(from: number, sd: number): number {
  const z = from / sd;
  return normalCdf(-z) + normalDensity(z) * z * (-1 / (24 * sd ** 2) + (7 * (z * z - 3)) / (5760 * sd ** 4));
}

/** The sum of values[i] phi((centre - i) / sd) / sd for first <= i <= last. */
function bellSum(values: Float64Array, centre: number, sd: number, first: number, last: number): number {
  const peak = Math.min(Math.max(Math.round(centre), first), last);
  const curve = 1 / (sd * sd);
  const height = normalDensity((centre - peak) / sd) / sd;
  // On an even grid the ratio of neighbouring heights is itself geometric. Going outwards, nothing overflows.
  const decay = Math.exp(-curve);
  let sum = values[peak];
  let ratio = Math.exp((centre - peak - 0.5) * curve);
  for (let i = peak + 1, weight = ratio; i <= last; i++, weight *= ratio *= decay) sum += values[i] * weight;
  ratio = Math.exp((peak - centre - 0.5) * curve);
  for (let i = peak - 1, weight = ratio; i >= first; i--, weight *= ratio *= decay) sum += values[i] * weight;
  return sum * height;
}

/** A passage plus a non-decision time, in steps. A point mass shows in the density as a bar one step wide. */
interface Convolution {
  cdf(passage: Passage, x: number): number;
  density(passage: Passage, x: number): number;
}

function convolutionWith(residual: Residual, step: number, tolerance: number): Convolution {
  if (residual.kind === "constant") {
    const shift = residual.value / step;
    return { cdf: (passage, x) => passage.upTo(x - shift), density: (passage, x) => passage.near(x - shift) };
  }
  const [least, most] = [residual.range[0] / step, residual.range[1] / step];
  if (residual.kind === "uniform")
    return {
      cdf: (passage, x) =>
        passage.upTo(x - most) + passage.weighted(x - most, x - least, (k) => (x - k - least) / (most - least)),
      density: (passage, x) => passage.weighted(x - most, x - least, () => 1) / (most - least),
    };
  const [mean, sd] = [residual.mean / step, residual.sd / step];
  const bySeries = sd >= seriesSd(tolerance);
  const clamped = normalCdf((least - mean) / sd);
  return {
    cdf(passage, x) {
      if (x - least + slack < 1) return 0;
      // Steps after x - least would need a non-decision time below the least.
      const overlap = reach * sd > mean - least;
      const tooLate = overlap
        ? passage.weighted(x - least, x - mean + reach * sd, (k) => normalCdf((x - k - mean) / sd))
        : 0;
      return Math.max(passage.normalCdf(x - mean, sd, bySeries) - tooLate, 0);
    },
    density: (passage, x) => passage.normalDensity(x - mean, sd, x - least) + clamped * passage.near(x - least),
  };
}

/** Twice the gap to a finer solution, plus what both lose to the matrix's band. */
function errorOf(passages: readonly Passage[], finer: Float64Array | Invalid): number {
  if (!(finer instanceof Float64Array)) return Infinity;
  const gaps = passages.map(({ totals }, response) =>
    new Passage(finer, response).totals.reduce(
      (largest, total, k) => Math.max(largest, Math.abs(total - totals[k])),
      0,
    ),
  );
  return 2 * Math.max(...gaps) + 1e-8 + 1e-11 * finer.length;
}

export class WalkDistribution implements Distribution {
  readonly responses = 2;
  readonly improper?: string;
  private readonly walk: Walk;
  private readonly passages: readonly Passage[];
  private readonly convolution: Convolution;
  private readonly estimateError: () => number;
  private knownError?: number;

  /** `exits` holds the probabilities of ending at steps 1, 2, ..., as pairs of upper and lower; it is copied. `finer` gives the same on more nodes. */
  constructor(walk: Walk, exits: Float64Array, tolerance: number, finer: () => Float64Array | Invalid) {
    this.walk = walk;
    this.passages = [new Passage(exits, 0), new Passage(exits, 1)];
    this.convolution = convolutionWith(walk.nonDecision, walk.step, tolerance);
    this.estimateError = () => errorOf(this.passages, finer()) + 1e-3 / seriesSd(tolerance) ** 8;
    const residual = walk.nonDecision;
    if (
      residual.kind === "constant" ||
      (residual.kind === "normal" && residual.mean - residual.range[0] < 4.5 * residual.sd)
    )
      this.improper =
        "Some response times of this walk are whole steps exactly. Its density spreads each such mass over one step.";
  }

  get error(): number {
    return (this.knownError ??= this.estimateError());
  }

  cdf(response: number, times: Float64Array, out: Float64Array): void {
    const passage = this.passages[response];
    for (let i = 0; i < times.length; i++)
      out[i] = Number.isFinite(times[i])
        ? this.convolution.cdf(passage, times[i] / this.walk.step)
        : passage.upTo(times[i]);
  }

  density(response: number, times: Float64Array, out: Float64Array): void {
    const { step } = this.walk;
    for (let i = 0; i < times.length; i++)
      out[i] = Number.isFinite(times[i])
        ? this.convolution.density(this.passages[response], times[i] / step) / step
        : 0;
  }

  draw(random: Random, responses: Int32Array, times: Float64Array): void {
    const nonDecision = drawerOf(this.walk.nonDecision);
    const [upper, lower] = this.passages.map((passage) => passage.upTo(Infinity));
    for (let i = 0; i < times.length; i++) {
      const u = random.uniform();
      responses[i] = u < upper ? 0 : u < upper + lower ? 1 : -1;
      if (responses[i] < 0) times[i] = Infinity;
      else {
        const steps = countUpTo(this.passages[responses[i]].totals, u < upper ? u : u - upper);
        times[i] = steps * this.walk.step + nonDecision(random);
      }
    }
  }
}
