// Elementary and normal functions on a pair of doubles (f64x2), for kernels to import. All are branch-free, and good to
// a few units in the last place. The polynomials of expPair and logPair interpolate at Chebyshev nodes (mpmath's
// chebyfit, in 60-digit arithmetic); src/normal.ts says how the rational function of the Mills ratio was fitted.

/** a b + c. */
// @inline
export function mulAdd(a: v128, b: v128, c: f64): v128 {
  return f64x2.add(f64x2.mul(a, b), f64x2.splat(c));
}

/** c0 + c1 x. */
// @inline
function linear(x: v128, c0: f64, c1: f64): v128 {
  return mulAdd(x, f64x2.splat(c1), c0);
}

/** low + high power: one step of Estrin's scheme, whose chains are shorter than Horner's. */
// @inline
function join(low: v128, high: v128, power: v128): v128 {
  return f64x2.add(low, f64x2.mul(high, power));
}

/** e^x. It is 0 below -708 (no subnormal results), Infinity above 709.4, and NaN at NaN. */
// @inline
export function expPair(x: v128): v128 {
  // Adding 1.5 * 2^52 + 1023 rounds to a whole number k and leaves the exponent field of 2^k in the low bits.
  const magic = f64x2.splat(6755399441056767.0);
  const capped = f64x2.pmin(x, f64x2.splat(710));
  const shifted = f64x2.add(f64x2.mul(capped, f64x2.splat(1.4426950408889634)), magic);
  const k = f64x2.sub(shifted, magic);
  const coarse = f64x2.sub(capped, f64x2.mul(k, f64x2.splat(0.6931471803691238)));
  const r = f64x2.sub(coarse, f64x2.mul(k, f64x2.splat(1.9082149292705877e-10)));
  const r2 = f64x2.mul(r, r);
  const r4 = f64x2.mul(r2, r2);
  const low = join(
    linear(r, 0.5000000000000001, 0.16666666666666669),
    linear(r, 0.041666666666624164, 0.008333333333330065),
    r2,
  );
  const middle = join(
    linear(r, 0.0013888888917196719, 0.00019841269863040545),
    linear(r, 2.4801521322368692e-5, 2.7557268480310024e-6),
    r2,
  );
  const high = linear(r, 2.7620075879983367e-7, 2.5100375832561234e-8);
  const series = f64x2.add(join(r, join(low, join(middle, high, r4), r4), r2), f64x2.splat(1));
  return v128.andnot(f64x2.mul(series, i64x2.shl(shifted, 52)), f64x2.lt(x, f64x2.splat(-708)));
}

/** The natural logarithm of positive, finite, normal numbers. Anything else gives nonsense: see logPair. */
// @inline
export function logPositivePair(x: v128): v128 {
  // x = 2^k m with m in [sqrt(1/2), sqrt(2)), and log m = 2 atanh(s) with s = (m - 1) / (m + 1).
  const moved = i64x2.add(x, i64x2.splat(0x00095f6200000000));
  const k = f64x2.sub(
    v128.or(i64x2.shr_u(moved, 52), f64x2.splat(4503599627370496.0)),
    f64x2.splat(4503599627371519.0),
  );
  const m = i64x2.add(v128.and(moved, i64x2.splat(0x000fffffffffffff)), i64x2.splat(0x3fe6a09e00000000));
  const s = f64x2.div(f64x2.sub(m, f64x2.splat(1)), f64x2.add(m, f64x2.splat(1)));
  const z = f64x2.mul(s, s);
  const z2 = f64x2.mul(z, z);
  const low = join(
    linear(z, 0.666666666666667, 0.39999999999899505),
    linear(z, 0.28571428625975487, 0.2222221113479508),
    z2,
  );
  const high = join(linear(z, 0.18182889125261723, 0.15331721600556042), f64x2.splat(0.14616449685043406), z2);
  const series = mulAdd(join(low, high, f64x2.mul(z2, z2)), z, 2);
  return join(f64x2.mul(s, series), k, f64x2.splat(0.6931471805599453));
}

/** The natural logarithm of any number: -Infinity at 0, NaN below. */
// @inline
export function logPair(x: v128): v128 {
  const tiny = f64x2.lt(x, f64x2.splat(1e-300));
  const scaled = v128.bitselect(f64x2.mul(x, f64x2.splat(18446744073709551616.0)), x, tiny);
  const result = f64x2.sub(logPositivePair(scaled), v128.and(tiny, f64x2.splat(44.3614195558365)));
  const ordinary = v128.and(f64x2.gt(x, f64x2.splat(0)), f64x2.lt(x, f64x2.splat(Infinity)));
  const special = v128.bitselect(
    f64x2.splat(-Infinity),
    v128.or(x, f64x2.lt(x, f64x2.splat(0))),
    f64x2.eq(x, f64x2.splat(0)),
  );
  return v128.bitselect(result, special, ordinary);
}

/** P in E[Z - x | Z > x] = P(x) / Q(x), for 0 <= x < 1e25. Then Mills = Q / (x Q + P), and 1 - x Mills = P / (x Q + P). */
// @inline
export function excessNumeratorPair(x: v128): v128 {
  let p = f64x2.add(x, f64x2.splat(30.855948096103276));
  p = mulAdd(mulAdd(mulAdd(p, x, 477.89908840159575), x, 4807.215481505163), x, 34467.70346291217);
  p = mulAdd(mulAdd(mulAdd(p, x, 183241.10874159075), x, 730666.6068832435), x, 2161939.4463760504);
  return mulAdd(mulAdd(mulAdd(p, x, 4567702.2732676035), x, 6288208.8057043515), x, 4370355.634371727);
}

/** Q: see excessNumeratorPair. */
// @inline
export function excessDenominatorPair(x: v128): v128 {
  let q = mulAdd(f64x2.add(x, f64x2.splat(30.85594809610338)), x, 479.89908840153834);
  q = mulAdd(mulAdd(mulAdd(q, x, 4868.927377709963), x, 35417.50163828121), x, 192670.4041147636);
  q = mulAdd(mulAdd(mulAdd(q, x, 796776.6147636945), x, 2500874.466941843), x, 5841883.522389048);
  return mulAdd(mulAdd(mulAdd(q, x, 9701834.140747877), x, 10375683.93746787), x, 5477428.501654536);
}

/** The Mills ratio Phi(-x) / phi(x), for x >= 0 only. */
// @inline
export function millsPair(x: v128): v128 {
  const capped = f64x2.pmin(x, f64x2.splat(1e9));
  const q = excessDenominatorPair(capped);
  return f64x2.div(q, join(excessNumeratorPair(capped), q, x));
}

// @inline
export function normalDensityPair(x: v128): v128 {
  return f64x2.mul(expPair(f64x2.mul(f64x2.mul(x, x), f64x2.splat(-0.5))), f64x2.splat(0.3989422804014327));
}

/** Phi(x) for any x, with relative accuracy in the lower tail. */
// @inline
export function normalCdfPair(x: v128): v128 {
  const tail = f64x2.mul(normalDensityPair(x), millsPair(f64x2.abs(x)));
  return v128.bitselect(f64x2.sub(f64x2.splat(1), tail), tail, f64x2.gt(x, f64x2.splat(0)));
}
