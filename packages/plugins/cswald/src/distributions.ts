import type { Distribution, Random } from "@firstpass/core";
import { gaussSum, integrate } from "@firstpass/numerics/quadrature";
import { drawWald, waldLogCdf, waldLogDensity, waldLogSurvival } from "@firstpass/numerics/wald";
import type { CensoredWald } from "./model.ts";

/** The log likelihood of a response after this much decision time. */
export function logLikelihood({ drift, toUpper, toLower }: CensoredWald, response: number, time: number): number {
  // No response can come before the non-decision time has passed, so there is nothing to censor either.
  if (time <= 0) return -Infinity;
  if (toLower === undefined) return (response === 0 ? waldLogDensity : waldLogSurvival)(time, drift, toUpper);
  return response === 0
    ? waldLogDensity(time, drift, toUpper) + waldLogSurvival(time, -drift, toLower)
    : waldLogDensity(time, -drift, toLower) + waldLogSurvival(time, drift, toUpper);
}

/** What the two versions share. */
abstract class WaldDistribution {
  readonly responses: number = 2;
  protected readonly process: CensoredWald;

  constructor(process: CensoredWald) {
    this.process = process;
  }

  logDensity(response: number, times: Float64Array, out: Float64Array): void {
    const { process } = this;
    for (let i = 0; i < times.length; i++) out[i] = logLikelihood(process, response, times[i] - process.nonDecision);
  }

  density(response: number, times: Float64Array, out: Float64Array): void {
    this.logDensity(response, times, out);
    for (let i = 0; i < times.length; i++) out[i] = Math.exp(out[i]);
  }

  survival(time: number): number {
    const { drift, toUpper, toLower, nonDecision } = this.process;
    const rival = toLower === undefined ? 0 : waldLogSurvival(time - nonDecision, -drift, toLower);
    return Math.exp(waldLogSurvival(time - nonDecision, drift, toUpper) + rival);
  }

  draw(random: Random, responses: Int32Array, times: Float64Array): void {
    const { drift, toUpper, toLower, nonDecision } = this.process;
    for (let i = 0; i < times.length; i++) {
      const upper = drawWald(random, drift, toUpper);
      const lower = toLower === undefined ? Infinity : drawWald(random, -drift, toLower);
      times[i] = nonDecision + Math.min(upper, lower);
      responses[i] = times[i] === Infinity ? -1 : upper <= lower ? 0 : 1;
    }
  }
}

/** One accumulator. It explains no lower response, and counts one as an upper response that had not yet come. */
export class SimpleDistribution extends WaldDistribution implements Distribution {
  readonly error: number = 1e-14;
  readonly improper: string =
    "The lower response's density is a censoring probability, not a density: its CDF is 0 and it is never drawn.";

  cdf(response: number, times: Float64Array, out: Float64Array): void {
    const { drift, toUpper, nonDecision } = this.process;
    for (let i = 0; i < times.length; i++)
      out[i] = response === 0 ? Math.exp(waldLogCdf(times[i] - nonDecision, drift, toUpper)) : 0;
  }
}

/** An accumulator's CDF or survivor that is this small, as a logarithm, bounds the times at which the race can end. */
const NEGLIGIBLE = -36;

/** A race of two accumulators with opposite drifts. The CDF has no closed form: it is summed over panels of log time. */
export class CompetingRisksDistribution extends WaldDistribution implements Distribution {
  readonly error: number = 1e-10;
  private readonly tables: { readonly edges: number[]; readonly masses: number[] }[] = [];

  cdf(response: number, times: Float64Array, out: Float64Array): void {
    const { edges, masses } = (this.tables[response] ??= this.tabulate(response));
    const integrand = this.integrand(response);
    let panel = 0;
    for (let i = 0; i < times.length; i++) {
      const logTime = Math.log(Math.max(times[i] - this.process.nonDecision, 0));
      while (panel + 1 < edges.length && logTime >= edges[panel + 1]) panel++;
      if (logTime === -Infinity) out[i] = 0;
      else if (panel + 1 === edges.length) out[i] = masses[panel];
      else if (panel === 0) out[i] = this.earlyMass(response, logTime);
      else out[i] = Math.min(masses[panel] + gaussSum(integrand, edges[panel], logTime, 10), 1);
    }
  }

  /** The density of log decision time. */
  private integrand(response: number): (logTime: number) => number {
    return (logTime) => Math.exp(logTime + logLikelihood(this.process, response, Math.exp(logTime)));
  }

  /** So early that the rival cannot have finished, this response's own CDF is the answer. */
  private earlyMass(response: number, logTime: number): number {
    const { drift, toUpper, toLower = Infinity } = this.process;
    return Math.exp(waldLogCdf(Math.exp(logTime), response === 0 ? drift : -drift, response === 0 ? toUpper : toLower));
  }

  private tabulate(response: number): { edges: number[]; masses: number[] } {
    const { drift, toUpper, toLower = Infinity, nonDecision } = this.process;
    const [own, rival] = response === 0 ? [toUpper, toLower] : [toLower, toUpper];
    const rivalDrift = response === 0 ? -drift : drift;
    let first = Math.min(own, rival) ** 2;
    while (waldLogCdf(first, rivalDrift, rival) > NEGLIGIBLE) first /= 1.5;
    const edges = [-Infinity, Math.log(first)];
    const masses = [0, this.earlyMass(response, edges[1])];
    const integrand = this.integrand(response);
    for (let edge = edges[1], mass = masses[1]; edge < 700;) {
      const time = Math.exp(edge);
      if (this.survival(nonDecision + time) <= Math.exp(NEGLIGIBLE) * mass) break;
      // The exponents are quadratic in distance / sqrt(t) and in drift sqrt(t); a panel moves each by a few units.
      const scaled = Math.min(Math.abs(own - Math.abs(drift) * time) / Math.sqrt(time), 40);
      const sharpness = (Math.max(own, rival) / Math.sqrt(time) + Math.abs(drift) * Math.sqrt(time)) / 2;
      const width = Math.min(1, Math.max(4 / (sharpness * (2 + scaled)), 0.002));
      masses.push((mass = Math.min(mass + integrate(integrand, [edge, edge + width], 1e-11, 1e-300), 1)));
      edges.push((edge += width));
    }
    return { edges, masses };
  }
}
