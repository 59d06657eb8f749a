// The drift distributions on the positive numbers of Terry et al. (2015).
import { gammaLogCdf, gammaLogDensity, gammaLogSurvival, upperGammaFraction } from "@firstpass/numerics/gamma";
import { logDifference, logSum } from "@firstpass/numerics/log-space";
import { normalLogCdf, normalLogDensity, normalLogMass } from "@firstpass/numerics/normal";
import { drawGamma } from "@firstpass/numerics/random";
import { scores } from "../runners/finish.ts";
import type { DriftDistribution } from "./drift.ts";

/** Adds the integral of G, by parts: high G(high) - low G(low) - the partial mean. */
function byParts(drift: Omit<DriftDistribution, "logCdfIntegral">): DriftDistribution {
  const logCdfIntegral = (low: number, high: number): number => {
    const whole = Math.log(high) + drift.logCdf(high);
    const rest = logDifference(whole, logSum(Math.log(low) + drift.logCdf(low), drift.logPartialMean(low, high)));
    // Only where `whole` is so far below 0 that rounding hides the difference, which then hardly changes it.
    return rest === -Infinity ? whole + Math.log(Number.EPSILON * (1 - Math.min(whole, 0))) : rest;
  };
  return { ...drift, logCdfIntegral };
}

export function lognormalDrift(meanLog: number, sdLog: number): DriftDistribution {
  const score = (rate: number): number => (Math.log(rate) - meanLog) / sdLog;
  return byParts({
    logDensity: (rate) => normalLogDensity(score(rate)) - Math.log(rate * sdLog),
    logCdf: (rate) => normalLogCdf(score(rate)),
    variation: (low, high) => Math.log(high / low) * (2 + Math.max(1, -score(low), score(high)) / sdLog),
    logPartialMean: (low, high) => meanLog + sdLog ** 2 / 2 + normalLogMass(score(low) - sdLog, score(high) - sdLog),
    draw: (random) => Math.exp(meanLog + sdLog * random.normal()),
    landmarks: () => scores.map((one) => Math.exp(meanLog + sdLog * one)),
  });
}

export function gammaDrift(shape: number, scale: number): DriftDistribution {
  const root = Math.sqrt(shape);
  return byParts({
    logDensity: (rate) => gammaLogDensity(rate / scale, shape) - Math.log(scale),
    logCdf: (rate) => gammaLogCdf(rate / scale, shape),
    variation: (low, high) => Math.log(high / low) * (2 + root + Math.max(shape - low / scale, high / scale - shape)),
    logPartialMean(low, high) {
      const mass =
        low / scale > shape + 1
          ? logDifference(gammaLogSurvival(low / scale, shape + 1), gammaLogSurvival(high / scale, shape + 1))
          : logDifference(gammaLogCdf(high / scale, shape + 1), gammaLogCdf(low / scale, shape + 1));
      return Math.log(shape * scale) + mass;
    },
    draw: (random) => scale * drawGamma(random, shape),
    // The cube root of a gamma variable is nearly normal (Wilson and Hilferty 1931).
    landmarks: () =>
      scores.map((one) => scale * (shape + 1) * (1 + one / (3 * Math.sqrt(shape + 1))) ** 3).filter((rate) => rate > 0),
  });
}

/** G(x) = exp(-y) with y = (x / scale)^-shape, so that both integrals are incomplete gamma functions of y. */
export function frechetDrift(shape: number, scale: number): DriftDistribution {
  const logY = (rate: number): number => -shape * Math.log(rate / scale);
  return {
    logDensity: (rate) => Math.log(shape / rate) + logY(rate) - Math.exp(logY(rate)),
    logCdf: (rate) => -Math.exp(logY(rate)),
    variation: (low, high) => Math.log(high / low) * (2 + shape * (1 + Math.exp(logY(low)))),
    logPartialMean: (low, high) => Math.log(scale) + logGammaBetween(1 - 1 / shape, logY(high), logY(low)),
    logCdfIntegral: (low, high) => Math.log(scale / shape) + logGammaBetween(-1 / shape, logY(high), logY(low)),
    draw: (random) => scale * random.exponential() ** (-1 / shape),
    landmarks: () => [-3.6, -2, 0, 3, 10, 32].map((gumbel) => scale * Math.exp(gumbel / shape)),
  };
}

/** The log of the integral of y^(a - 1) exp(-y) from exp(logFrom) to exp(logTo), for any a < 1. */
function logGammaBetween(a: number, logFrom: number, logTo: number): number {
  const split = Math.LN2;
  const logTail = (logY: number): number =>
    logY > 690 ? -Infinity : a * logY - Math.exp(logY) + Math.log(upperGammaFraction(Math.exp(logY), a));
  const above = logTo > split ? logDifference(logTail(Math.max(logFrom, split)), logTail(logTo)) : -Infinity;
  if (logFrom >= split) return above;
  // Below the split, integrate the series of exp(-y) term by term. Each term is relative to the end where it is larger.
  const top = Math.min(logTo, split);
  const span = top - logFrom;
  const logScale = a * (a > 0 ? top : logFrom);
  let sum = 0;
  for (let k = 0, factor = 1, term = 1; Math.abs(term) > 1e-17 * sum; factor /= -++k) {
    const power = a + k;
    const integral = power === 0 ? span : -Math.expm1(-Math.abs(power) * span) / Math.abs(power);
    term = factor * integral * Math.exp(power * (power > 0 ? top : logFrom) - logScale);
    sum += term;
  }
  return logSum(logScale + Math.log(sum), above);
}
