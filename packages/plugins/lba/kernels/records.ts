// The workspace that all runners share.

/** The most times in one call, as in src/kernel.ts: few enough to stay in the first-level cache. */
const block = 256;

/** For each pair of times, the records of `fillNormals` for two scores, at these offsets. */
export const records = memory.data(48 * block, 16);
export const X1 = 0;
export const PHI1 = 16;
export const TAIL1 = 32;
export const X2 = 48;
export const PHI2 = 64;
export const TAIL2 = 80;
export const STRIDE = 96;

/** A value is trusted if it is above this share of the terms that it came from, plus `underflow`. */
export const cancellation = 3e-5;
export const underflow = 1e-280;

// @inline
export function recordsEnd(count: i32): usize {
  return records + STRIDE * ((count + 1) >> 1);
}

/** `value` if it is above `least`, and otherwise NaN. */
// @inline
export function trusted(value: v128, least: v128): v128 {
  return v128.or(value, f64x2.le(value, least));
}
