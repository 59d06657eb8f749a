// The density of the time at which a Wiener process with unit noise is absorbed at 0, before it reaches a.
// It starts uniformly on x +- h, and its drift is normal with mean v and variance e. With g = 1 + e t and u = t / a^2,
//   f(t | x) = exp(-(x + v t)^2 / (2 t g)) / sqrt(2 pi t^3 g) [x - (2a - x) exp(-2a (a - x) / t) + (2a + x) exp(-2a (a + x) / t)]
//   f(t | x) = exp(-(x + v t)^2 / (2 t g) + x^2 / (2 t)) pi / (a^2 sqrt(g)) sum of k sin(k pi x / a) exp(-k^2 pi^2 u / 2)
// (Navarro and Fuss 2009). The first serves below u = 0.1, where the images left out weigh under 1e-12.
import { expPair, logPair, mulAdd } from "./math";

const SWITCH: f64 = 0.1;
const PI: f64 = 3.141592653589793;
const INVERSE_SQRT_2PI: f64 = 0.3989422804014327;
/** Earlier than this, 1 / t^2 would overflow. */
const EARLIEST: f64 = 1e-150;
/** Starts whose weight is below exp(-DEPTH) of the heaviest are left out. */
const DEPTH: f64 = 28;
const MOST_PAIRS = 16;

/** Gauss-Legendre rules of 2, 4, ..., 32 points, which the caller fills in: each positive node, then its weight. */
const RULES = memory.data(8 * MOST_PAIRS * (MOST_PAIRS + 1), 16);

/** Where the rule with this many pairs of points begins. */
export function rule(pairs: i32): usize {
  return RULES + 8 * pairs * (pairs - 1);
}

// @inline
function both(x: f64): v128 {
  return f64x2.splat(x);
}

/** The bracket of the small-time series. `rate` is -2a / t, and `far` is a - x. */
// @inline
function images(near: v128, far: v128, a: f64, rate: v128): v128 {
  const first = f64x2.mul(rate, far);
  if (i64x2.all_true(f64x2.lt(first, both(-36)))) return near;
  const mirrored = f64x2.add(both(a), far);
  let sum = f64x2.sub(near, f64x2.mul(mirrored, expPair(first)));
  const second = f64x2.mul(rate, f64x2.add(both(a), near));
  if (v128.any_true(f64x2.gt(second, both(-36))))
    sum = f64x2.add(sum, f64x2.mul(f64x2.add(both(2 * a), near), expPair(second)));
  // Next to the other boundary the first two terms cancel, so their difference comes from the series of expm1.
  const close = f64x2.gt(first, both(-1e-4));
  if (!v128.any_true(close)) return sum;
  const lost = f64x2.mul(first, mulAdd(first, mulAdd(first, both(-1.0 / 6), -0.5), -1));
  return v128.bitselect(f64x2.sub(f64x2.mul(mirrored, lost), f64x2.add(far, far)), sum, close);
}

/** The sum of k sin(k angle) decay^(k^2 - 1), by the sines' recurrence. */
// @inline
function harmonics(sine: v128, twiceCosine: v128, decay: v128): v128 {
  const squared = f64x2.mul(decay, decay);
  let factor = f64x2.mul(squared, decay);
  let weight = factor;
  let before = sine;
  let current = f64x2.mul(twiceCosine, sine);
  let sum = sine;
  let k = both(2);
  do {
    sum = f64x2.add(sum, f64x2.mul(f64x2.mul(k, weight), current));
    const next = f64x2.sub(f64x2.mul(twiceCosine, current), before);
    before = current;
    current = next;
    factor = f64x2.mul(factor, squared);
    weight = f64x2.mul(weight, factor);
    k = f64x2.add(k, both(1));
  } while (v128.any_true(f64x2.gt(weight, both(1e-15))));
  return sum;
}

/** exp(-pi^2 u / 2), kept within the range that `harmonics` converges on and clear of subnormal powers. */
// @inline
function decayOf(exponent: v128): v128 {
  return expPair(f64x2.pmin(f64x2.pmax(exponent, both(-20)), both(-0.49)));
}

/** sin(pi d / (2a)), with d the distance to the nearer boundary: Taylor's series, good to 1e-16 up to pi / 4. */
// @inline
function halfSine(near: v128, far: v128, a: f64): v128 {
  const x = f64x2.mul(f64x2.pmin(near, far), both((0.5 * PI) / a));
  const z = f64x2.mul(x, x);
  let p = mulAdd(z, both(-1.0 / 1307674368000), 1.0 / 6227020800);
  p = mulAdd(mulAdd(mulAdd(p, z, -1.0 / 39916800), z, 1.0 / 362880), z, -1.0 / 5040);
  return f64x2.mul(x, mulAdd(mulAdd(mulAdd(p, z, 1.0 / 120), z, -1.0 / 6), z, 1));
}

// @inline
function sineOf(half: v128): v128 {
  return f64x2.mul(f64x2.add(half, half), f64x2.sqrt(f64x2.sub(both(1), f64x2.mul(half, half))));
}

// @inline
function twiceCosineOf(half: v128, near: v128, far: v128): v128 {
  const size = mulAdd(f64x2.mul(half, half), both(-4), 2);
  return v128.bitselect(f64x2.neg(size), size, f64x2.gt(near, far));
}

/** factor exp(exponent), or its logarithm; the density is 0 where `time` is not positive and finite. */
// @inline
function finish(time: v128, exponent: v128, factor: v128, log: bool): v128 {
  const outside = v128.or(f64x2.lt(time, both(EARLIEST)), f64x2.eq(time, both(Infinity)));
  if (log) return v128.bitselect(both(-Infinity), f64x2.add(exponent, logPair(factor)), outside);
  return v128.andnot(f64x2.mul(factor, expPair(exponent)), outside);
}

/**
 * For a fixed start, with a time in each lane. Replaces `count` times at `at`, less `delay`, by exp(shift) times
 * their densities or by the logarithms of that. There must be room for an even count.
 */
export function fromPoint(
  at: usize,
  count: i32,
  delay: f64,
  near: f64,
  far: f64,
  drift: f64,
  variance: f64,
  shift: f64,
  log: bool,
): void {
  const a = near + far;
  const half = halfSine(both(near), both(far), a);
  const sine = f64x2.mul(sineOf(half), both(PI / (a * a)));
  const twiceCosine = twiceCosineOf(half, both(near), both(far));
  if (count & 1) store<f64>(at + 8 * count, load<f64>(at + 8 * (count - 1)));
  for (const end = at + 8 * count; at < end; at += 16) {
    const time = f64x2.sub(v128.load(at), both(delay));
    const spread = mulAdd(time, both(variance), 1);
    const precision = f64x2.div(both(1), f64x2.mul(time, spread));
    const inverse = f64x2.mul(precision, spread);
    const position = mulAdd(time, both(drift), near);
    let exponent = mulAdd(f64x2.mul(position, precision), f64x2.mul(position, both(-0.5)), shift);
    const early = f64x2.lt(time, both(SWITCH * a * a));
    let factor = both(0);
    if (v128.any_true(early)) {
      const scale = f64x2.mul(f64x2.mul(inverse, both(INVERSE_SQRT_2PI)), f64x2.sqrt(precision));
      factor = f64x2.mul(scale, images(both(near), both(far), a, f64x2.mul(inverse, both(-2 * a))));
    }
    if (!i64x2.all_true(early)) {
      const slowest = f64x2.mul(time, both((-0.5 * PI * PI) / (a * a)));
      let late = harmonics(sine, twiceCosine, decayOf(slowest));
      if (variance > 0) late = f64x2.mul(late, f64x2.sqrt(f64x2.mul(precision, time)));
      factor = v128.bitselect(factor, late, early);
      exponent = f64x2.add(
        exponent,
        v128.andnot(f64x2.add(slowest, f64x2.mul(inverse, both(0.5 * near * near))), early),
      );
    }
    v128.store(at, finish(time, exponent, factor, log));
  }
}

/**
 * As `fromPoint`, averaged over starts within `reach` of `near`, with a start in each lane. For each time the range
 * is cut to the starts that matter, and the rule is sized from how much the integrand varies, for an error near 1e-9.
 */
export function fromRange(
  at: usize,
  count: i32,
  delay: f64,
  near: f64,
  far: f64,
  reach: f64,
  drift: f64,
  variance: f64,
  shift: f64,
  log: bool,
): void {
  const a = near + far;
  for (const end = at + 8 * count; at < end; at += 8) {
    const time = load<f64>(at) - delay;
    if (!(time >= EARLIEST && time < Infinity)) {
      store<f64>(at, isNaN(time) ? time : log ? -Infinity : 0);
      continue;
    }
    const spread = 1 + variance * time;
    const precision = 1 / (time * spread);
    const inverse = precision * spread;
    const root = sqrt(precision);
    const early = time < SWITCH * a * a;

    // Offsets count from the start at which the leading Gaussian is largest.
    const heaviest = min(max(-near - drift * time, -reach), reach);
    const position = near + heaviest + drift * time;
    let from = -reach - heaviest;
    let to = reach - heaviest;
    if (2 * reach * (abs(position) + reach) * precision > DEPTH) {
      const room = 2 * DEPTH * time * spread;
      const cut = room / (sqrt(position * position + room) + abs(position));
      from = max(from, -cut);
      to = min(to, cut);
    }
    const width = to - from;

    // A Gauss rule needs about 1.7 + 2.4 sqrt(R) points for an exponential that changes by e^R over its range.
    const slope = (position + 0.5 * (from + to)) * precision;
    const imageDepth = 2 * a * inverse * (far - heaviest - to) + to * (position + 0.5 * to) * precision;
    const imageSlope = abs(2 * a * inverse - slope) * (1 - imageDepth * (1 / DEPTH));
    const change = width * (max(abs(slope), imageSlope) + root + 2 / a);
    const points = 1.7 + 2.42 * sqrt(change) + 1.05 * width * root;
    const pieces = points <= 2 * MOST_PAIRS ? 1 : <i32>min(ceil((points * points) / 900), 256);
    const pairs = <i32>min(ceil(0.5 * points), MOST_PAIRS);
    const radius = (0.5 * width) / pieces;

    const slowest = (time * -0.5 * PI * PI) / (a * a);
    const decay = early ? both(0) : decayOf(both(slowest));
    let sum = both(0);
    for (let piece = 0; piece < pieces; piece++) {
      const centre = both(from + (2 * piece + 1) * radius);
      for (let node = rule(pairs), last = node + 16 * pairs; node < last; node += 16) {
        const offset = f64x2.add(centre, f64x2.mul(v128.load64_splat(node), f64x2(-radius, radius)));
        const toNear = f64x2.add(both(near + heaviest), offset);
        const toFar = f64x2.sub(both(far - heaviest), offset);
        let exponent = f64x2.mul(offset, mulAdd(offset, both(-0.5 * precision), -position * precision));
        let series: v128;
        if (early) series = images(toNear, toFar, a, both(-2 * a * inverse));
        else {
          const half = halfSine(toNear, toFar, a);
          series = harmonics(sineOf(half), twiceCosineOf(half, toNear, toFar), decay);
          exponent = f64x2.add(exponent, f64x2.mul(f64x2.mul(toNear, toNear), both(0.5 * inverse)));
        }
        sum = f64x2.add(sum, f64x2.mul(f64x2.mul(series, v128.load64_splat(node, 8)), expPair(exponent)));
      }
    }
    const mean = ((f64x2.extract_lane(sum, 0) + f64x2.extract_lane(sum, 1)) * radius) / (2 * reach);
    const scale = early ? INVERSE_SQRT_2PI * inverse * root : (PI / (a * a)) * root * sqrt(time);
    const exponent = shift - 0.5 * position * (position * precision) + (early ? 0 : slowest);
    store<f64>(at, f64x2.extract_lane(finish(both(time), both(exponent), both(mean * scale), log), 0));
  }
}
