// The linear ballistic accumulator with normal rates, for two times at once. All lengths are in units of the rates' sd.
// With x1 = gap / t + c and x2 = x1 + w, where w = range / t and c = -mean:
//   range f(t) = mean (Phi(x2) - Phi(x1)) + phi(x1) - phi(x2)
//   w S(t) = L(|x2|) - L(|x1|) + clamp(x2, 0, w) - w Phi(c),   L(x) = phi(x) - x Phi(-x)
// before the division by the mass of the rates that are kept. A result that has lost too many digits, to cancellation
// or to underflow, is NaN, and the caller works it out in logarithms.
import { excessDenominatorPair, excessNumeratorPair, normalDensityPair } from "../../../numerics/kernels/math";

/** `value`, or NaN unless it stands well clear of the rounding in terms of this `size`. */
// @inline
function trusted(value: v128, size: v128): v128 {
  const least = f64x2.add(f64x2.mul(size, f64x2.splat(3e-5)), f64x2.splat(1e-280));
  return v128.or(value, v128.not(f64x2.gt(value, least)));
}

/** Phi(-|x|) if `loss` is false, and L(|x|) if it is true, from phi(x). */
// @inline
function tailOf(x: v128, density: v128, loss: bool): v128 {
  const distance = f64x2.pmin(f64x2.abs(x), f64x2.splat(40));
  const p = excessNumeratorPair(distance);
  const q = excessDenominatorPair(distance);
  return f64x2.mul(density, f64x2.div(loss ? p : q, f64x2.add(f64x2.mul(distance, q), p)));
}

/** Phi(x) - [x >= 0], from Phi(-|x|). */
// @inline
function signed(tail: v128, negative: v128): v128 {
  return v128.bitselect(tail, f64x2.neg(tail), negative);
}

/** Writes `scale` times the density at each of `count` times. */
export function density(
  times: usize,
  out: usize,
  count: i32,
  onset: f64,
  gap: f64,
  range: f64,
  mean: f64,
  scale: f64,
): void {
  const zero = f64x2.splat(0);
  const means = f64x2.splat(mean);
  const factor = f64x2.splat(range > 0 ? scale / range : scale * gap);
  for (let at: usize = 0; at < <usize>count * 8; at += 16) {
    const time = f64x2.sub(v128.load(times + at), f64x2.splat(onset));
    const inverse = f64x2.div(f64x2.splat(1), time);
    const x1 = f64x2.sub(f64x2.mul(inverse, f64x2.splat(gap)), means);
    const phi1 = normalDensityPair(x1);
    let value: v128;
    if (range > 0) {
      const x2 = f64x2.add(x1, f64x2.mul(inverse, f64x2.splat(range)));
      const phi2 = normalDensityPair(x2);
      const tail1 = tailOf(x1, phi1, false);
      const tail2 = tailOf(x2, phi2, false);
      const negative1 = f64x2.lt(x1, zero);
      const negative2 = f64x2.lt(x2, zero);
      const step = v128.and(v128.andnot(negative1, negative2), f64x2.splat(1));
      const mass = f64x2.add(f64x2.sub(signed(tail2, negative2), signed(tail1, negative1)), step);
      const size = f64x2.add(f64x2.mul(f64x2.abs(means), f64x2.add(tail1, tail2)), f64x2.add(phi1, phi2));
      value = trusted(f64x2.add(f64x2.mul(means, mass), f64x2.sub(phi1, phi2)), size);
    } else value = f64x2.mul(trusted(phi1, zero), f64x2.mul(inverse, inverse));
    v128.store(out + at, v128.andnot(f64x2.mul(value, factor), f64x2.le(time, zero)));
  }
}

/**
 * Multiplies by the survival at each of `count` times. The terms that do not decay are
 * `slope` clamp(x2, 0, w) + `offset` w, so that the caller can cancel them exactly where x1 is never negative.
 */
export function survive(
  times: usize,
  out: usize,
  count: i32,
  onset: f64,
  gap: f64,
  range: f64,
  mean: f64,
  scale: f64,
  slope: f64,
  offset: f64,
): void {
  const zero = f64x2.splat(0);
  const slopes = f64x2.splat(slope);
  const offsets = f64x2.splat(offset);
  const factor = f64x2.splat(range > 0 ? scale / range : scale);
  for (let at: usize = 0; at < <usize>count * 8; at += 16) {
    const time = f64x2.sub(v128.load(times + at), f64x2.splat(onset));
    const inverse = f64x2.div(f64x2.splat(1), time);
    const x1 = f64x2.sub(f64x2.mul(inverse, f64x2.splat(gap)), f64x2.splat(mean));
    const phi1 = normalDensityPair(x1);
    let value: v128;
    if (range > 0) {
      const width = f64x2.mul(inverse, f64x2.splat(range));
      const x2 = f64x2.add(x1, width);
      const loss1 = tailOf(x1, phi1, true);
      const loss2 = tailOf(x2, normalDensityPair(x2), true);
      const rise = f64x2.mul(slopes, f64x2.pmax(f64x2.pmin(x2, width), zero));
      const sum = f64x2.add(f64x2.add(rise, f64x2.mul(offsets, width)), f64x2.sub(loss2, loss1));
      value = f64x2.mul(trusted(sum, f64x2.add(f64x2.add(loss1, loss2), rise)), time);
    } else {
      const tail = tailOf(x1, phi1, false);
      const negative = f64x2.lt(x1, zero);
      value = trusted(f64x2.add(f64x2.add(v128.andnot(slopes, negative), offsets), signed(tail, negative)), tail);
    }
    const survival = v128.bitselect(f64x2.splat(1), f64x2.mul(value, factor), f64x2.le(time, zero));
    v128.store(out + at, f64x2.mul(v128.load(out + at), survival));
  }
}
