// The standard normal distribution, with relative accuracy in both tails.
import { gaussSum } from "./quadrature.ts";

export const LOG_SQRT_2PI = 0.9189385332046728;
const INVERSE_SQRT_2PI = 0.3989422804014327;

export function normalDensity(x: number): number {
  return INVERSE_SQRT_2PI * Math.exp(-0.5 * x * x);
}

export function normalLogDensity(x: number): number {
  return -0.5 * x * x - LOG_SQRT_2PI;
}

/**
 * E[Z - x | Z > x] = 1 / millsRatio(x) - x. It also gives 1 - x millsRatio(x) without cancellation, as
 * meanExcess(x) millsRatio(x).
 *
 * For x >= 0 it is a rational function of degrees 10 and 11, fitted in 60-digit arithmetic by iterated linear least
 * squares on the relative error at 70 Chebyshev nodes of (x - 4) / (x + 4). The fit is good to 3e-17, and every
 * coefficient is positive. kernels/math.ts holds the same coefficients.
 */
export function meanExcess(x: number): number {
  if (x < 0) return normalDensity(x) / normalCdf(-x) - x;
  if (x > 1e9) return 1 / x;
  let p = x + 30.855948096103276;
  let q = (x + 30.85594809610338) * x + 479.89908840153834;
  p = (((p * x + 477.89908840159575) * x + 4807.215481505163) * x + 34467.70346291217) * x + 183241.10874159075;
  q = (((q * x + 4868.927377709963) * x + 35417.50163828121) * x + 192670.4041147636) * x + 796776.6147636945;
  p = (((p * x + 730666.6068832435) * x + 2161939.4463760504) * x + 4567702.2732676035) * x + 6288208.8057043515;
  q = (((q * x + 2500874.466941843) * x + 5841883.522389048) * x + 9701834.140747877) * x + 10375683.93746787;
  return (p * x + 4370355.634371727) / (q * x + 5477428.501654536);
}

/** Phi(-x) / phi(x). It overflows below about -37.7. */
export function millsRatio(x: number): number {
  return x < 0 ? 1 / normalDensity(x) - 1 / (meanExcess(-x) - x) : 1 / (x + meanExcess(x));
}

export function normalCdf(x: number): number {
  const distance = Math.abs(x);
  const tail = normalDensity(x) / (distance + meanExcess(distance));
  return x > 0 ? 1 - tail : tail;
}

export function normalLogCdf(x: number): number {
  return x > 0 ? Math.log1p(-normalCdf(-x)) : normalLogDensity(x) - Math.log(meanExcess(-x) - x);
}

/** log(Phi(to) - Phi(from)): -Infinity for an empty interval. Either end may be infinite. */
export function normalLogMass(from: number, to: number): number {
  if (!(from < to)) return from >= to ? -Infinity : NaN;
  if (from + to > 0) return normalLogMass(-to, -from);
  if (from === -Infinity) return normalLogCdf(to);
  if ((to - from) * Math.max(-from, 1) < 0.25) {
    // The density changes little over so short an interval, and the difference of the CDFs would cancel.
    const relative = gaussSum((step) => Math.exp(step * (to - step / 2)), 0, to - from, 6);
    return normalLogDensity(to) + Math.log(relative);
  }
  if (to > 0) return Math.log1p(-normalCdf(from) - normalCdf(-to));
  const share = (Math.exp(0.5 * (to - from) * (to + from)) * millsRatio(-from)) / millsRatio(-to);
  return normalLogCdf(to) + Math.log1p(-share);
}

/** NaN outside [0, 1]. */
export function normalQuantile(p: number): number {
  if (Math.abs(p - 0.5) < 0.02) {
    // The Taylor series about the median keeps relative accuracy near 0.
    const s = (p - 0.5) / INVERSE_SQRT_2PI;
    const z = s * s;
    return s + s * z * (1 / 6 + z * (7 / 120 + z * (127 / 5040 + z * (4369 / 362880 + z * (34807 / 5702400)))));
  }
  return p > 0.5 ? -lowerQuantile(Math.log(1 - p)) : lowerQuantile(Math.log(p));
}

/** The inverse of normalLogCdf, for probabilities too small to hold. */
export function normalQuantileOfLog(logP: number): number {
  return logP > -Math.LN2 ? -lowerQuantile(Math.log(-Math.expm1(logP))) : lowerQuantile(logP);
}

/** Two Halley steps on log Phi, from formula 26.2.23 of Abramowitz and Stegun, which is good to 5e-4. */
function lowerQuantile(logP: number): number {
  const t = Math.sqrt(-2 * logP);
  if (t > 1e9) return -t;
  let x = (2.515517 + t * (0.802853 + t * 0.010328)) / (1 + t * (1.432788 + t * (0.189269 + t * 0.001308))) - t;
  for (let step = 0; step < 2; step++) {
    const excess = meanExcess(-x);
    const hazard = excess - x;
    const newton = (normalLogDensity(x) - Math.log(hazard) - logP) / hazard;
    x -= newton / (1 + 0.5 * newton * excess);
  }
  return x;
}
