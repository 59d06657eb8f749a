// The beta function, and the beta distribution on [0, 1].
import { logGamma, poissonDeviance, stirlingRemainder } from "./gamma.ts";
import { LOG_SQRT_2PI } from "./normal.ts";
import { findRoot } from "./roots.ts";

export function logBeta(a: number, b: number): number {
  if (a > b) return logBeta(b, a);
  if (b < 10) return logGamma(a) + logGamma(b) - logGamma(a + b);
  // Stirling's formula for Gamma(b) / Gamma(a + b), with the large terms cancelled by hand.
  const shared = stirlingRemainder(b) - stirlingRemainder(a + b) - (b - 0.5) * Math.log1p(a / b);
  if (a < 10) return shared + logGamma(a) + a - a * Math.log(a + b);
  return shared + stirlingRemainder(a) + LOG_SQRT_2PI - 0.5 * Math.log(a) - a * Math.log1p(b / a);
}

/** log[x^a (1 - x)^b / B(a, b)], in the saddle-point form of Loader (2000) where both shapes are large. */
function logKernel(x: number, a: number, b: number): number {
  if (a < 10 || b < 10) return a * Math.log(x) + b * Math.log1p(-x) - logBeta(a, b);
  const n = a + b;
  const remainders = stirlingRemainder(n) - stirlingRemainder(a) - stirlingRemainder(b);
  const deviance = poissonDeviance(a, n * x) + poissonDeviance(b, n * (1 - x));
  return 0.5 * Math.log((a * b) / n) - LOG_SQRT_2PI + remainders - deviance;
}

export function betaLogDensity(x: number, a: number, b: number): number {
  if (x < 0 || x > 1) return -Infinity;
  if (x === 1) return betaLogDensity(0, b, a);
  if (x === 0) return a === 1 ? Math.log(b) : a < 1 ? Infinity : -Infinity;
  return logKernel(x, a, b) - Math.log(x) - Math.log1p(-x);
}

/** I_x(a, b) over the kernel: continued fraction 8.17.22 of the DLMF by Lentz's method, for x < (a + 1) / (a + b + 2). */
function tailOverKernel(x: number, a: number, b: number): number {
  let c = Infinity;
  let d = 1;
  let fraction = 1;
  for (let k = 1, settled = 0; settled < 2; k++) {
    const m = k >> 1;
    const term = (x * (k & 1 ? -(a + m) * (a + b + m) : m * (b - m))) / ((a + k - 1) * (a + k));
    d = 1 / (1 + term * d || 1e-300);
    c = 1 + term / c || 1e-300;
    fraction *= c * d;
    settled = Math.abs(c * d - 1) > 4e-16 ? 0 : settled + 1;
  }
  return fraction / a;
}

/** The probability below x, or above it. */
function tail(x: number, a: number, b: number, lower: boolean): number {
  if (x <= 0 || x >= 1) return x >= 1 === lower ? 1 : 0;
  const below = x < (a + 1) / (a + b + 2);
  const mass = Math.exp(logKernel(x, a, b)) * (below ? tailOverKernel(x, a, b) : tailOverKernel(1 - x, b, a));
  return below === lower ? mass : 1 - mass;
}

export function betaCdf(x: number, a: number, b: number): number {
  return tail(x, a, b, true);
}

/** NaN outside [0, 1]. */
export function betaQuantile(p: number, a: number, b: number): number {
  if (!(p > 0 && p < 1)) return p === 0 || p === 1 ? p : NaN;
  const gap = (x: number): number => (p <= 0.5 ? tail(x, a, b, true) - p : 1 - p - tail(x, a, b, false));
  return Math.exp(findRoot((logX) => gap(Math.exp(logX)), -746, 0, 1e-17));
}
