import type { Distribution, Random } from "@firstpass/core";
import { gaussSum } from "@firstpass/numerics/quadrature";
import { drawWald, waldLogCdf, waldLogDensity, waldLogSurvival } from "@firstpass/numerics/wald";
import { lazyKernel } from "@firstpass/numerics/wasm";
import { wasm } from "./generated/wald.ts";
import type { CensoredWald } from "./model.ts";

const kernel = lazyKernel<{ logLikelihoods(...values: number[]): void }>(wasm);

/** Past this value of -2 drift rival, the kernel's image term is a huge number times one that may have underflowed. */
const LARGEST_IMAGE = 500;

/** The log likelihood of a response after this much decision time. */
export function logLikelihood({ drift, toUpper, toLower }: CensoredWald, response: number, time: number): number {
  // No response can come before the non-decision time has passed, so there is nothing to censor either.
  if (time <= 0) return -Infinity;
  if (toLower === undefined) return (response === 0 ? waldLogDensity : waldLogSurvival)(time, drift, toUpper);
  return response === 0
    ? waldLogDensity(time, drift, toUpper) + waldLogSurvival(time, -drift, toLower)
    : waldLogDensity(time, -drift, toLower) + waldLogSurvival(time, drift, toUpper);
}

function logSurvival({ drift, toUpper, toLower }: CensoredWald, time: number): number {
  return waldLogSurvival(time, drift, toUpper) + (toLower === undefined ? 0 : waldLogSurvival(time, -drift, toLower));
}

/** What the two versions share. */
abstract class WaldDistribution {
  readonly responses: number = 2;
  protected readonly process: CensoredWald;

  constructor(process: CensoredWald) {
    this.process = process;
  }

  logDensity(response: number, times: Float64Array, out: Float64Array): void {
    const { drift, toUpper, toLower = 0, nonDecision } = this.process;
    const [own, distance, rival] = response === 0 ? [drift, toUpper, toLower] : [-drift, toLower, toUpper];
    const quick = kernel().scratch(times.length + 1);
    // Censored responses are few, and have no accumulator of their own.
    if (distance > 0 && -2 * own * rival < LARGEST_IMAGE) {
      quick.set(times);
      kernel().exports.logLikelihoods(kernel().base, times.length, nonDecision, own, distance, rival);
    } else quick.fill(NaN, 0, times.length);
    for (let i = 0; i < times.length; i++)
      out[i] = Number.isNaN(quick[i]) ? logLikelihood(this.process, response, times[i] - nonDecision) : quick[i];
  }

  density(response: number, times: Float64Array, out: Float64Array): void {
    this.logDensity(response, times, out);
    for (let i = 0; i < times.length; i++) out[i] = Math.exp(out[i]);
  }

  survival(time: number): number {
    return Math.exp(logSurvival(this.process, time - this.process.nonDecision));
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

/**
 * A stretch of log time over which an accumulator's density, exp(-x^2 / 2) with x = (b - |v| t) / sqrt(t), changes by a
 * few units in its logarithm. Past x = 39 it has underflowed, and the stretch may cover half the way back to there.
 */
function panelWidth(time: number, drift: number, distance: number): number {
  const [early, late] = [distance / Math.sqrt(time), Math.abs(drift) * Math.sqrt(time)];
  const x = Math.abs(early - late);
  return Math.min(1, Math.max(Math.max(10 / (3 + x), x - 39) / (early + late), 1e-12));
}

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
    const { drift, toUpper, toLower = Infinity } = this.process;
    const [own, rival] = response === 0 ? [toUpper, toLower] : [toLower, toUpper];
    const rivalDrift = response === 0 ? -drift : drift;
    let first = Math.min(own, rival) ** 2;
    while (waldLogCdf(first, rivalDrift, rival) > NEGLIGIBLE) first /= 1.5;
    const edges = [-Infinity, Math.log(first)];
    const masses = [0, this.earlyMass(response, edges[1])];
    const integrand = this.integrand(response);
    for (let edge = edges[1], mass = masses[1]; edge < 700;) {
      const time = Math.exp(edge);
      if (Math.exp(logSurvival(this.process, time)) <= Math.exp(NEGLIGIBLE) * mass) break;
      const width = Math.min(panelWidth(time, drift, own), panelWidth(time, drift, rival));
      masses.push((mass = Math.min(mass + gaussSum(integrand, edge, edge + width, 10), 1)));
      edges.push((edge += width));
    }
    return { edges, masses };
  }
}
