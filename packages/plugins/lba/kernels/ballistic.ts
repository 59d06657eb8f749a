// The linear ballistic accumulator with normal rates, for two times at once. All lengths are in units of the rates' sd.
// With x1 = gap / t + c and x2 = x1 + w, where w = range / t and c = -mean:
//   range f(t) = mean (Phi(x2) - Phi(x1)) + phi(x1) - phi(x2)
//   w S(t) = L(|x2|) - L(|x1|) + clamp(x2, 0, w) - w Phi(c),   L(x) = phi(x) - x Phi(-x)
// before the division by the mass of the rates that are kept.
import { fillNormals, held } from "./normal-table";
import {
  cancellation,
  PHI1,
  PHI2,
  records,
  recordsEnd,
  STRIDE,
  TAIL1,
  TAIL2,
  trusted,
  underflow,
  X1,
  X2,
} from "./records";

/** Fills the records, and returns their end. */
function prepare(times: usize, count: i32, onset: f64, gap: f64, range: f64, mean: f64): usize {
  const one = held(1);
  const onsets = held(onset);
  const gaps = held(gap);
  const ranges = held(range);
  const means = held(mean);
  const end = recordsEnd(count);
  for (let at = records; at < end; at += STRIDE, times += 16) {
    const inverse = f64x2.div(one, f64x2.sub(v128.load(times), onsets));
    const x1 = f64x2.sub(f64x2.mul(inverse, gaps), means);
    v128.store(at, x1, X1);
    v128.store(at, f64x2.add(x1, f64x2.mul(inverse, ranges)), X2);
  }
  fillNormals(records, end);
  return end;
}

/** Phi(x) - [x >= 0], from Phi(-|x|). */
// @inline
function signed(tail: v128, negative: v128, sign: v128): v128 {
  return v128.xor(tail, v128.andnot(sign, negative));
}

/** Writes `scale` times the density at each of `count` times. */
function density(times: usize, out: usize, count: i32, onset: f64, gap: f64, range: f64, mean: f64, scale: f64): void {
  const end = prepare(times, count, onset, gap, range, mean);
  const zero = f64x2.splat(0);
  const sign = held(-0.0);
  const one = held(1);
  const onsets = held(onset);
  const means = held(mean);
  const share = held(cancellation);
  const meanShare = held(cancellation * abs(mean));
  const floor = held(underflow);
  const factor = held(range > 0 ? scale / range : scale * gap);
  for (let at = records; at < end; at += STRIDE, times += 16, out += 16) {
    const time = f64x2.sub(v128.load(times), onsets);
    const phi1 = v128.load(at, PHI1);
    let value: v128;
    if (range > 0) {
      const phi2 = v128.load(at, PHI2);
      const tail1 = v128.load(at, TAIL1);
      const tail2 = v128.load(at, TAIL2);
      const negative1 = f64x2.lt(v128.load(at, X1), zero);
      const negative2 = f64x2.lt(v128.load(at, X2), zero);
      const step = v128.and(v128.andnot(negative1, negative2), one);
      const mass = f64x2.add(f64x2.sub(signed(tail2, negative2, sign), signed(tail1, negative1, sign)), step);
      const least = f64x2.add(f64x2.mul(meanShare, f64x2.add(tail1, tail2)), f64x2.mul(share, f64x2.add(phi1, phi2)));
      value = trusted(f64x2.add(f64x2.mul(means, mass), f64x2.sub(phi1, phi2)), f64x2.add(least, floor));
    } else value = f64x2.div(trusted(phi1, floor), f64x2.mul(time, time));
    v128.store(out, v128.andnot(f64x2.mul(value, factor), f64x2.le(time, zero)));
  }
}

/**
 * Multiplies by the survival at each of `count` times. The terms that do not decay are
 * `slope` clamp(x2, 0, w) + `offset` w, so that the caller can cancel them exactly where x1 is never negative.
 */
function survive(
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
  const end = prepare(times, count, onset, gap, range, mean);
  const zero = f64x2.splat(0);
  const sign = held(-0.0);
  const onsets = held(onset);
  const ranges = held(range);
  const slopes = held(slope);
  const offsets = held(offset);
  const share = held(cancellation);
  const floor = held(underflow);
  const factor = held(range > 0 ? scale / range : scale);
  for (let at = records; at < end; at += STRIDE, times += 16, out += 16) {
    const time = f64x2.sub(v128.load(times), onsets);
    const x1 = v128.load(at, X1);
    const tail1 = v128.load(at, TAIL1);
    let value: v128;
    if (range > 0) {
      // Every term is multiplied by t, which turns w into the range.
      const x2 = v128.load(at, X2);
      const phi1 = v128.load(at, PHI1);
      const phi2 = v128.load(at, PHI2);
      const loss1 = f64x2.sub(phi1, f64x2.mul(v128.andnot(x1, sign), tail1));
      const loss2 = f64x2.sub(phi2, f64x2.mul(v128.andnot(x2, sign), v128.load(at, TAIL2)));
      const rise = f64x2.mul(slopes, f64x2.pmax(f64x2.pmin(f64x2.mul(x2, time), ranges), zero));
      const sum = f64x2.add(f64x2.add(rise, f64x2.mul(offsets, ranges)), f64x2.mul(f64x2.sub(loss2, loss1), time));
      const size = f64x2.add(f64x2.mul(f64x2.add(phi1, phi2), time), rise);
      value = trusted(sum, f64x2.add(f64x2.mul(size, share), floor));
    } else {
      const negative = f64x2.lt(x1, zero);
      const sum = f64x2.add(f64x2.add(v128.andnot(slopes, negative), offsets), signed(tail1, negative, sign));
      value = trusted(sum, f64x2.add(f64x2.mul(tail1, share), floor));
    }
    const before = v128.load(out);
    v128.store(out, v128.bitselect(before, f64x2.mul(before, f64x2.mul(value, factor)), f64x2.le(time, zero)));
  }
}

export function ballistic(
  times: usize,
  out: usize,
  count: i32,
  wins: bool,
  onset: f64,
  gap: f64,
  range: f64,
  mean: f64,
  scale: f64,
  slope: f64,
  offset: f64,
): void {
  if (wins) density(times, out, count, onset, gap, range, mean, scale);
  else survive(times, out, count, onset, gap, range, mean, scale, slope, offset);
}
