// The diffusion model with constant drift and bounds, and trial-to-trial variability of drift, start and delay.
import type { Distribution, Interval, Random } from "@firstpass/core";
import { findRoot } from "./roots.ts";
import { drawPassage } from "./wiener-draw.ts";
import { WienerResponse } from "./wiener-response.ts";
import type { Resolution } from "./wiener-table.ts";
import { drawNormal } from "./ziggurat.ts";

/** At unit noise. Response 0 is the upper boundary. */
export interface Wiener {
  /** Positive towards the upper boundary. */
  readonly drift: number;
  readonly driftSd: number;
  /** From the middle of the starts to each boundary. */
  readonly toUpper: number;
  readonly toLower: number;
  /** Starts are uniform within this distance of their middle. It is less than the distance to either boundary. */
  readonly reach: number;
  /** The range of each response's uniform non-decision time. */
  readonly nonDecision: readonly [upper: Interval, lower: Interval];
}

/** Coarse to fine, each with the largest absolute error of a CDF that it leaves. */
const resolutions: readonly (Resolution & { readonly error: number })[] = [
  { error: 1e-5, degree: 9, change: 6, depth: 13 },
  { error: 1e-7, degree: 13, change: 6.5, depth: 17 },
  { error: 1e-11, degree: 21, change: 5, depth: 30 },
];

export class WienerDistribution implements Distribution {
  readonly responses: number = 2;
  readonly error: number;
  private readonly process: Wiener;
  private readonly sides: readonly WienerResponse[];

  /** A likelihood sums the errors of thousands of densities, so the resolution is a hundred times finer than asked. */
  constructor(process: Wiener, tolerance = 0) {
    const { drift, driftSd, toUpper, toLower, reach, nonDecision } = process;
    const resolution = resolutions.find(({ error }) => 99 * error <= tolerance) ?? resolutions[resolutions.length - 1];
    const side = (near: number, far: number, away: number, range: Interval): WienerResponse => {
      const passage = { near, far, reach, drift: away, driftVariance: driftSd * driftSd };
      return new WienerResponse(passage, range[0], range[1] - range[0], resolution);
    };
    this.process = process;
    // The rule over the starts has an error of its own.
    this.error = Math.max(resolution.error, reach > 0 ? 1e-8 : 0);
    this.sides = [side(toUpper, toLower, -drift, nonDecision[0]), side(toLower, toUpper, drift, nonDecision[1])];
  }

  density(response: number, times: Float64Array, out: Float64Array): void {
    this.sides[response].density(times, out, false);
  }

  logDensity(response: number, times: Float64Array, out: Float64Array): void {
    this.sides[response].density(times, out, true);
  }

  cdf(response: number, times: Float64Array, out: Float64Array): void {
    this.sides[response].cdf(times, out);
  }

  survival(time: number): number {
    return Math.min(Math.exp(this.sides[0].logLater(time)) + Math.exp(this.sides[1].logLater(time)), 1);
  }

  /** The logarithm of the defective CDF. Near 0 it comes from what is left, which keeps its relative accuracy. */
  logCdf(response: number, time: number): number {
    const direct = this.sides[response].logCdf(time);
    return direct > -1e-3 ? Math.log1p(-Math.exp(this.logNotYet(response, time))) : direct;
  }

  /** log(1 - CDF): this response comes later, or the other one comes at all. */
  logNotYet(response: number, time: number): number {
    const direct = this.sides[response].logCdf(time);
    if (direct < -1) return Math.log1p(-Math.exp(direct));
    const [later, other] = [this.sides[response].logLater(time), this.sides[1 - response].logCdf(Infinity)];
    return Math.max(later, other) + Math.log1p(Math.exp(-Math.abs(later - other)));
  }

  /** The time by which the share exp(logShare) of this response's trials has ended. */
  quantile(response: number, logShare: number): number {
    const side = this.sides[response];
    const delay = this.process.nonDecision[response][0];
    if (logShare === -Infinity) return delay;
    if (!(logShare < 0)) return logShare === 0 ? Infinity : NaN;
    const total = side.logCdf(Infinity);
    const gap =
      logShare < -Math.LN2
        ? (time: number): number => side.logCdf(delay + time) - total - logShare
        : (time: number): number => Math.log(-Math.expm1(logShare)) - side.logLater(delay + time) + total;
    return delay + risingRoot(gap, this.process.toUpper * this.process.toLower);
  }

  draw(random: Random, responses: Int32Array, times: Float64Array): void {
    const { drift, driftSd, toUpper, toLower, reach, nonDecision } = this.process;
    for (let i = 0; i < times.length; i++) {
      const start = reach > 0 ? reach * (2 * random.uniform() - 1) : 0;
      const rate = driftSd > 0 ? drift + driftSd * drawNormal(random) : drift;
      const signed = drawPassage(random, rate, toUpper - start, toLower + start);
      const response = signed > 0 ? 0 : 1;
      const range = nonDecision[response];
      responses[i] = response;
      times[i] = Math.abs(signed) + range[0] + (range[1] > range[0] ? (range[1] - range[0]) * random.uniform() : 0);
    }
  }
}

/** The root of a rising function of positive times, looked for outwards from `guess`; Infinity if it stays negative. */
export function risingRoot(gap: (time: number) => number, guess: number): number {
  let [from, to] = [guess, guess];
  while (from > 0 && gap(from) > 0) [from, to] = [from / 4, from];
  while (to < Infinity && gap(to) < 0) [from, to] = [to, to * 4];
  // The root finder interpolates, which it cannot do through an infinite logarithm.
  return to < Infinity ? findRoot((time) => Math.max(Math.min(gap(time), 1e300), -1e300), from, to, 1e-14 * to) : to;
}
