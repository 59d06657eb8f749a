// The gamma function, and the gamma distribution with scale 1.
import { LOG_SQRT_2PI } from "./normal.ts";
import { findRoot } from "./roots.ts";

/** log Gamma(x) - [(x - 1/2) log x - x + log sqrt(2 pi)], by Stirling's series. For x >= 10. */
export function stirlingRemainder(x: number): number {
  const z = 1 / (x * x);
  const last = 1 / 1188 - z * (691 / 360360 - z / 156);
  return (1 / 12 - z * (1 / 360 - z * (1 / 1260 - z * (1 / 1680 - z * last)))) / x;
}

/** For x >= 0; NaN below. Near its zeros at 1 and 2 the error is absolute, a few times 1e-15. */
export function logGamma(x: number): number {
  if (!(x > 0)) return x === 0 ? Infinity : NaN;
  if (x === 1 || x === 2) return 0;
  if (x === Infinity) return x;
  let product = 1;
  for (; x < 10; x++) product *= x;
  return (x - 0.5) * Math.log(x) - x + LOG_SQRT_2PI + stirlingRemainder(x) - Math.log(product);
}

/** k log(k / mean) + mean - k, without the cancellation near k = mean (Loader 2000). */
export function poissonDeviance(k: number, mean: number): number {
  const v = (k - mean) / (k + mean);
  if (!(Math.abs(v) < 0.1)) return k * (mean > 1e-290 ? Math.log(k / mean) : Math.log(k) - Math.log(mean)) + mean - k;
  let series = 0;
  for (let odd = 17; odd >= 3; odd -= 2) series = (series + 1 / odd) * v * v;
  return (k - mean) * v + 2 * k * v * series;
}

/** log[x^shape exp(-x) / Gamma(shape)]. */
function logKernel(x: number, shape: number): number {
  if (shape < 10) return shape * Math.log(x) - x - logGamma(shape);
  return 0.5 * Math.log(shape) - LOG_SQRT_2PI - stirlingRemainder(shape) - poissonDeviance(shape, x);
}

export function gammaLogDensity(x: number, shape: number): number {
  if (x < 0 || x === Infinity) return -Infinity;
  if (x === 0) return shape === 1 ? 0 : shape < 1 ? Infinity : -Infinity;
  return logKernel(x, shape) - Math.log(x);
}

/** log P(shape, x) by its power series, for x < shape + 1. */
function logLowerTail(x: number, shape: number): number {
  let sum = 1;
  for (let k = 1, term = 1; term > 1e-17 * sum; k++) sum += term *= x / (shape + k);
  return logKernel(x, shape) + Math.log(sum / shape);
}

/**
 * Gamma(shape, x) / (x^shape exp(-x)), by Legendre's continued fraction and Lentz's method. For x >= shape + 1; a
 * shape of 0 or less is allowed if x >= 1.
 */
export function upperGammaFraction(x: number, shape: number): number {
  let b = x + 1 - shape;
  let c = Infinity;
  let d = 1 / b;
  let fraction = d;
  for (let k = 1, change = 0; Math.abs(change - 1) > 4e-16; k++) {
    const a = k * (shape - k);
    b += 2;
    d = 1 / (b + a * d);
    c = b + a / c;
    fraction *= change = c * d;
  }
  return fraction;
}

function logUpperTail(x: number, shape: number): number {
  return logKernel(x, shape) + Math.log(upperGammaFraction(x, shape));
}

export function gammaLogCdf(x: number, shape: number): number {
  return x > 0 && x < shape + 1 ? logLowerTail(x, shape) : Math.log1p(-gammaSurvival(x, shape));
}

export function gammaLogSurvival(x: number, shape: number): number {
  return x >= shape + 1 && x <= 1e300 ? logUpperTail(x, shape) : Math.log(gammaSurvival(x, shape));
}

export function gammaCdf(x: number, shape: number): number {
  if (x <= 0) return 0;
  if (x > 1e300) return 1;
  return x < shape + 1 ? Math.exp(logLowerTail(x, shape)) : -Math.expm1(logUpperTail(x, shape));
}

export function gammaSurvival(x: number, shape: number): number {
  if (x <= 0) return 1;
  if (x > 1e300) return 0;
  return x < shape + 1 ? -Math.expm1(logLowerTail(x, shape)) : Math.exp(logUpperTail(x, shape));
}

/** NaN outside [0, 1]. */
export function gammaQuantile(p: number, shape: number): number {
  if (!(p > 0 && p < 1)) return p === 0 ? 0 : p === 1 ? Infinity : NaN;
  const gap = (x: number): number => (p <= 0.5 ? gammaCdf(x, shape) - p : 1 - p - gammaSurvival(x, shape));
  // P(shape, x) < x^shape / Gamma(shape + 1) bounds the root from below.
  const least = (Math.log(p) + logGamma(shape + 1)) / shape;
  if (least < -40) return Math.exp(least);
  const most = Math.log(shape + 10 * Math.sqrt(shape) + 40);
  return Math.exp(findRoot((logX) => gap(Math.exp(logX)), least - 1, most, 1e-16));
}
