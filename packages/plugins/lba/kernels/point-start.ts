// Runners whose start does not vary. src/runners has the same distributions in logarithms.
import { expPair, logPair } from "../../../numerics/kernels/math";
import { fillNormals, held } from "./normal-table";
import { cancellation, PHI1, records, recordsEnd, STRIDE, TAIL1, TAIL2, trusted, underflow, X1, X2 } from "./records";

/** Phi(x), from Phi(-|x|). */
// @inline
function below(x: v128, tail: v128): v128 {
  return v128.bitselect(tail, f64x2.sub(f64x2.splat(1), tail), f64x2.lt(x, f64x2.splat(0)));
}

/** Stores a density or multiplies by a survival. Up to the onset they are 0 and 1. */
// @inline
function apply(out: usize, wins: bool, time: v128, value: v128): void {
  const waiting = f64x2.le(time, f64x2.splat(0));
  const before = v128.load(out);
  v128.store(out, wins ? v128.andnot(value, waiting) : v128.bitselect(before, f64x2.mul(before, value), waiting));
}

/** With x = (meanLog - log t) / sdLog: f(t) = phi(x) / (sdLog t), and S(t) = Phi(x). */
export function lognormal(
  times: usize,
  out: usize,
  count: i32,
  wins: bool,
  onset: f64,
  meanLog: f64,
  sdLog: f64,
): void {
  const onsets = held(onset);
  const mean = held(meanLog);
  const inverseSd = held(1 / sdLog);
  const floor = held(underflow);
  // There is one score for each pair of times, so the records lie twice as close.
  const end = (records + recordsEnd(count)) / 2;
  for (let at = records, from = times; at < end; at += STRIDE / 2, from += 16)
    v128.store(at, f64x2.mul(f64x2.sub(mean, logPair(f64x2.sub(v128.load(from), onsets))), inverseSd), X1);
  fillNormals(records, end);
  for (let at = records; at < end; at += STRIDE / 2, times += 16, out += 16) {
    const time = f64x2.sub(v128.load(times), onsets);
    const value = wins
      ? f64x2.div(f64x2.mul(trusted(v128.load(at, PHI1), floor), inverseSd), time)
      : trusted(below(v128.load(at, X1), v128.load(at, TAIL1)), floor);
    apply(out, wins, time, value);
  }
}

/**
 * With unit noise, x1 = (b - v t) / sqrt(t) and x2 = -(b + v t) / sqrt(t): f(t) = b phi(x1) / t^1.5, and
 * S(t) = Phi(x1) - reflection Phi(x2), where reflection = exp(2 v b).
 */
export function wald(
  times: usize,
  out: usize,
  count: i32,
  wins: bool,
  onset: f64,
  distance: f64,
  drift: f64,
  reflection: f64,
): void {
  const onsets = held(onset);
  const distances = held(distance);
  const drifts = held(drift);
  const reflections = held(reflection);
  const share = held(cancellation);
  const floor = held(wins ? underflow : underflow * (1 + reflection));
  const stride = wins ? STRIDE / 2 : STRIDE;
  const end = wins ? (records + recordsEnd(count)) / 2 : recordsEnd(count);
  for (let at = records, from = times; at < end; at += stride, from += 16) {
    const root = f64x2.sqrt(f64x2.sub(v128.load(from), onsets));
    const start = f64x2.div(distances, root);
    const travel = f64x2.mul(drifts, root);
    v128.store(at, f64x2.sub(start, travel), X1);
    if (!wins) v128.store(at, f64x2.neg(f64x2.add(start, travel)), X2);
  }
  fillNormals(records, end);
  for (let at = records; at < end; at += stride, times += 16, out += 16) {
    const time = f64x2.sub(v128.load(times), onsets);
    let value: v128;
    if (wins)
      value = f64x2.div(f64x2.mul(trusted(v128.load(at, PHI1), floor), distances), f64x2.mul(time, f64x2.sqrt(time)));
    else {
      const returned = f64x2.mul(reflections, below(v128.load(at, X2), v128.load(at, TAIL2)));
      const least = f64x2.add(f64x2.mul(returned, share), floor);
      value = trusted(f64x2.sub(below(v128.load(at, X1), v128.load(at, TAIL1)), returned), least);
    }
    apply(out, wins, time, value);
  }
}

/**
 * With z = (t - mu) / sigma and k = sigma / tau: tau f(t) = exp(k^2 / 2 - k z) Phi(z - k), and
 * S(t) = Phi(-z) + tau f(t). With probability `failure` the runner never starts.
 */
export function exGaussian(
  times: usize,
  out: usize,
  count: i32,
  wins: bool,
  onset: f64,
  mu: f64,
  sigma: f64,
  tau: f64,
  failure: f64,
): void {
  const centre = held(onset + mu);
  const inverseSigma = held(1 / sigma);
  const k = held(sigma / tau);
  const halfK = held(sigma / tau / 2);
  const failures = held(failure);
  const factor = held(wins ? (1 - failure) / tau : 1 - failure);
  const floor = held(underflow);
  const end = recordsEnd(count);
  for (let at = records; at < end; at += STRIDE, times += 16) {
    const z = f64x2.mul(f64x2.sub(v128.load(times), centre), inverseSigma);
    v128.store(at, f64x2.neg(z), X1);
    v128.store(at, f64x2.sub(z, k), X2);
  }
  fillNormals(records, end);
  for (let at = records; at < end; at += STRIDE, out += 16) {
    const x1 = v128.load(at, X1);
    const decay = expPair(f64x2.mul(k, f64x2.add(halfK, x1)));
    const scaled = f64x2.mul(decay, trusted(below(v128.load(at, X2), v128.load(at, TAIL2)), floor));
    const value = f64x2.mul(trusted(wins ? scaled : f64x2.add(scaled, below(x1, v128.load(at, TAIL1))), floor), factor);
    v128.store(out, wins ? value : f64x2.mul(v128.load(out), f64x2.add(value, failures)));
  }
}
