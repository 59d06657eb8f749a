// The log likelihood of the censored shifted Wald model away from the far tails. numerics/src/wald.ts has the formulas.
import { expPair, logPositivePair, mulAdd, normalCdfPair } from "../../../numerics/kernels/math";

const INVERSE_SQRT_2PI: f64 = 0.3989422804014327;

/**
 * Replaces `count` times at `at`, less `delay`, by the log of the Wald density at (drift, distance), times the survivor
 * function at (-drift, rival) if `rival` is above 0. Where that would cancel or underflow it writes NaN, for the caller
 * to fill in. There must be room for an even count.
 */
export function logLikelihoods(at: usize, count: i32, delay: f64, drift: f64, distance: f64, rival: f64): void {
  const image = expPair(f64x2.splat(-2 * drift * rival));
  for (const end = at + 8 * count; at < end; at += 16) {
    const time = f64x2.sub(v128.load(at), f64x2.splat(delay));
    const inverse = f64x2.div(f64x2.splat(1), time);
    const root = f64x2.sqrt(inverse);
    const short = f64x2.mul(mulAdd(time, f64x2.splat(-drift), distance), root);
    let factor = f64x2.mul(f64x2.mul(inverse, root), f64x2.splat(INVERSE_SQRT_2PI * distance));
    let sound = f64x2.lt(factor, f64x2.splat(1e100));
    if (rival > 0) {
      const direct = normalCdfPair(f64x2.mul(mulAdd(time, f64x2.splat(drift), rival), root));
      const mirrored = normalCdfPair(f64x2.mul(mulAdd(time, f64x2.splat(drift), -rival), root));
      const survivor = f64x2.sub(direct, f64x2.mul(image, mirrored));
      factor = f64x2.mul(factor, survivor);
      sound = v128.and(sound, f64x2.gt(survivor, mulAdd(direct, f64x2.splat(0.01), 1e-30)));
    }
    sound = v128.and(sound, f64x2.gt(factor, f64x2.splat(1e-200)));
    const value = f64x2.sub(logPositivePair(factor), f64x2.mul(f64x2.mul(short, short), f64x2.splat(0.5)));
    v128.store(at, v128.bitselect(value, f64x2.splat(NaN), sound));
  }
}
