// A density as a Chebyshev series on each of a row of panels. Its integrals give the average over a window of time, the
// CDF and the survivor function, each as a sum of positive panel masses, so that none cancels in a tail.
import { expPair, logPair } from "./math";

// A panel's record, in bytes. The caller writes the two edges; src/wiener-kernel.ts has the record's length too.
const LEFT = 0;
const RIGHT = 8;
/** 2 / width. */
const SCALE = 16;
const MASS = 24;
/** The mass of all earlier panels, and of all later ones. */
const BELOW = 32;
const ABOVE = 40;
/** Three series follow: the density, its integral from the left edge, and the integral of that. */
const SERIES = 48;
const MOST_DEGREE = 21;
const STRIDE = 8 * (MOST_DEGREE + 3);
const RECORD = SERIES + 3 * STRIDE;

/** Over less than this much of [-1, 1], a two-point Gauss rule is more exact than a difference of integrals. */
const NARROW: f64 = 1e-3;
const GAUSS_NODE: f64 = 0.28867513459481287;

const GRID = 4 * (MOST_DEGREE + 1) * (MOST_DEGREE + 3);
const GRIDS = memory.data((GRID * (MOST_DEGREE + 1)) / 2, 16);

/**
 * Where the caller puts the grid of an odd degree: the degree + 1 nodes, then for each two coefficients and each pair
 * of mirrored nodes the weights of the values' sum in the even coefficient and of their difference in the odd one.
 */
export function grid(degree: i32): usize {
  return GRIDS + GRID * (degree >> 1);
}

/** Writes the times of all panels' nodes to `values`. Neighbours share the node on their edge. */
export function layNodes(table: usize, panels: i32, degree: i32, values: usize): void {
  for (let panel = table; panel < table + panels * RECORD; panel += RECORD, values += 8 * degree) {
    const left = load<f64>(panel, LEFT);
    const half = 0.5 * (load<f64>(panel, RIGHT) - left);
    store<f64>(panel, 1 / half, SCALE);
    for (let j = 0; j <= degree; j++) store<f64>(values + 8 * j, left + half * (1 + load<f64>(grid(degree) + 8 * j)));
  }
}

/** Writes the integral from -1 of a series, in the panel's own units, after it. Returns the value at 1. */
function integrate(panel: usize, series: usize, degree: i32): f64 {
  const quarter = 0.5 / load<f64>(panel, SCALE);
  let atLeft: f64 = 0;
  let total: f64 = 0;
  for (let k = degree + 1; k >= 1; k--) {
    const below = load<f64>(series + 8 * (k - 1)) * (k == 1 ? 2 : 1);
    const coefficient = (quarter * (below - (k < degree ? load<f64>(series + 8 * (k + 1)) : 0))) / k;
    store<f64>(series + 8 * k, coefficient, STRIDE);
    atLeft += k & 1 ? -coefficient : coefficient;
    if (k & 1) total += 2 * coefficient;
  }
  store<f64>(series, -atLeft, STRIDE);
  return total;
}

/** Interpolates the values at the nodes, and integrates each panel once. */
export function fitPanels(table: usize, panels: i32, degree: i32, values: usize): void {
  for (let panel = table; panel < table + panels * RECORD; panel += RECORD, values += 8 * degree) {
    let weights = grid(degree) + 8 * (degree + 1);
    for (let k = 0; k < degree; k += 2) {
      let sum = f64x2.splat(0);
      for (let j = 0; 2 * j < degree; j++, weights += 16) {
        const left = f64x2.mul(v128.load64_splat(values + 8 * j), f64x2(1, -1));
        const folded = f64x2.add(v128.load64_splat(values + 8 * (degree - j)), left);
        sum = f64x2.add(sum, f64x2.mul(folded, v128.load(weights)));
      }
      v128.store(panel + 8 * k, sum, SERIES);
    }
    store<f64>(panel, integrate(panel, panel + SERIES, degree), MASS);
  }
}

/** Prepares a fitted table for `windowTail`. */
export function accumulate(table: usize, panels: i32, degree: i32): void {
  let below: f64 = 0;
  let above: f64 = 0;
  for (let i = 0; i < panels; i++) {
    const panel = table + i * RECORD;
    const mirror = table + (panels - 1 - i) * RECORD;
    integrate(panel, panel + SERIES + STRIDE, degree + 1);
    store<f64>(panel, below, BELOW);
    store<f64>(mirror, above, ABOVE);
    below += load<f64>(panel, MASS);
    above += load<f64>(mirror, MASS);
  }
}

/** Coefficient k of two series. */
// @inline
function coefficients(first: usize, second: usize, k: i32): v128 {
  return v128.load_lane<f64>(second + 8 * k, v128.load64_zero(first + 8 * k), 1);
}

/** Clenshaw's recurrence for a series in each lane. */
// @inline
function seriesAt(first: usize, second: usize, degree: i32, x: v128): v128 {
  const twice = f64x2.add(x, x);
  let last = coefficients(first, second, degree);
  let before = f64x2.splat(0);
  for (let k = degree - 1; k >= 1; k--) {
    const next = f64x2.add(f64x2.sub(coefficients(first, second, k), before), f64x2.mul(twice, last));
    before = last;
    last = next;
  }
  return f64x2.add(f64x2.sub(coefficients(first, second, 0), before), f64x2.mul(x, last));
}

/** Where in [-1, 1] a time lies. */
// @inline
function place(panel: usize, time: f64): f64 {
  return (time - load<f64>(panel, LEFT)) * load<f64>(panel, SCALE) - 1;
}

/** The mean over part of a panel of the density (order 0), or of its integral from the left edge (order 1). */
function mean(panel: usize, degree: i32, order: i32, from: f64, to: f64): f64 {
  const left = place(panel, from);
  const right = place(panel, to);
  const series = panel + SERIES + order * STRIDE;
  if (right - left < NARROW) {
    const middle = 0.5 * (left + right);
    const offset = (right - left) * GAUSS_NODE;
    const pair = seriesAt(series, series, degree + order, f64x2(middle - offset, middle + offset));
    return 0.5 * (f64x2.extract_lane(pair, 0) + f64x2.extract_lane(pair, 1));
  }
  const ends = seriesAt(series + STRIDE, series + STRIDE, degree + order + 1, f64x2(left, right));
  return (f64x2.extract_lane(ends, 1) - f64x2.extract_lane(ends, 0)) / (to - from);
}

/** The panel that holds `time`, or the nearest one, looked for from `panel`. */
// @inline
function locate(table: usize, last: usize, panel: usize, time: f64): usize {
  while (panel > table && time < load<f64>(panel, LEFT)) panel -= RECORD;
  while (panel < last && time >= load<f64>(panel, RIGHT)) panel += RECORD;
  return panel;
}

/** The mean density over a window so short that its panels are taken one by one. */
function narrowDensity(first: usize, last: usize, degree: i32, from: f64, to: f64): f64 {
  if (first == last) return mean(first, degree, 0, from, to);
  const edge = load<f64>(first, RIGHT);
  const early = (edge - from) * mean(first, degree, 0, from, edge);
  return (early + (to - edge) * mean(last, degree, 0, edge, to)) / (to - from);
}

/**
 * Replaces each of `count` times at `at` by the mean density over the window that ends at that time less `delay`, times
 * exp(logUnit), or by the logarithm of that. The density counts as 0 outside the table.
 */
export function windowDensities(
  table: usize,
  panels: i32,
  degree: i32,
  at: usize,
  count: i32,
  delay: f64,
  window: f64,
  logUnit: f64,
  log: bool,
): void {
  const last = table + (panels - 1) * RECORD;
  const earliest = load<f64>(table, LEFT);
  const latest = load<f64>(last, RIGHT);
  const end = at + 8 * count;
  let early = table;
  let late = table;
  for (let slot = at; slot < end; slot += 8) {
    const closes = load<f64>(slot) - delay;
    const opens = closes - window;
    const from = opens > earliest ? (opens < latest ? opens : latest) : earliest;
    const to = closes > earliest ? (closes < latest ? closes : latest) : earliest;
    early = locate(table, last, early, from);
    late = locate(table, last, late, to);
    if (window * load<f64>(early, SCALE) < NARROW && from == opens && to == closes) {
      store<f64>(slot, narrowDensity(early, late, degree, from, to));
      continue;
    }
    const x = f64x2(place(early, from), place(late, to));
    const ends = seriesAt(early + SERIES + STRIDE, late + SERIES + STRIDE, degree + 1, x);
    let mass = -f64x2.extract_lane(ends, 0);
    for (let panel = early; panel < late; panel += RECORD) mass += load<f64>(panel, MASS);
    store<f64>(slot, (mass + f64x2.extract_lane(ends, 1)) / (closes - opens));
  }
  const unit = log ? f64x2.splat(logUnit) : expPair(f64x2.splat(logUnit));
  for (let slot = at; slot < end; slot += 16)
    v128.store(slot, log ? f64x2.add(logPair(v128.load(slot)), unit) : f64x2.mul(v128.load(slot), unit));
}

/** The mean over part of a panel of the mass before each time, or after it. */
function meanTail(panel: usize, degree: i32, from: f64, to: f64, after: bool): f64 {
  const mass = load<f64>(panel, MASS);
  const inside = min(max(mean(panel, degree, 1, from, to), 0), mass);
  return after ? load<f64>(panel, ABOVE) + (mass - inside) : load<f64>(panel, BELOW) + inside;
}

/** The mean, over the window that ends at `to`, of the mass before each time, or with `after` of the mass after it. */
export function windowTail(table: usize, panels: i32, degree: i32, to: f64, window: f64, after: bool): f64 {
  const last = table + (panels - 1) * RECORD;
  const earliest = load<f64>(table, LEFT);
  const latest = load<f64>(last, RIGHT);
  const total = load<f64>(last, BELOW) + load<f64>(last, MASS);
  const from = to - window;
  if (to <= earliest) return after ? total : 0;
  if (from >= latest) return after ? 0 : total;
  let panel = locate(table, last, table, from);
  if (from >= earliest && to <= load<f64>(panel, RIGHT)) return meanTail(panel, degree, from, to, after);
  let sum = total * max(after ? earliest - from : to - latest, 0);
  for (; panel <= last && load<f64>(panel, LEFT) < to; panel += RECORD) {
    const left = max(from, load<f64>(panel, LEFT));
    const right = min(to, load<f64>(panel, RIGHT));
    sum += (right - left) * meanTail(panel, degree, left, right, after);
  }
  return sum / (to - from);
}

/**
 * Replaces times at `at`, less `delay`, by one panel's series, eight at a time for as long as all eight lie in the
 * panel. Returns how many it replaced. Four recurrences run side by side, since each step waits for the last.
 */
export function interpolateRun(panel: usize, degree: i32, at: usize, count: i32, delay: f64): i32 {
  const origin = f64x2.splat(load<f64>(panel, LEFT));
  const scale = f64x2.splat(2 * load<f64>(panel, SCALE));
  let done = 0;
  for (; done + 8 <= count; done += 8, at += 64) {
    const x0 = doubledPlace(at, delay, origin, scale);
    const x1 = doubledPlace(at + 16, delay, origin, scale);
    const x2 = doubledPlace(at + 32, delay, origin, scale);
    const x3 = doubledPlace(at + 48, delay, origin, scale);
    if (!i64x2.all_true(v128.and(v128.and(inside(x0), inside(x1)), v128.and(inside(x2), inside(x3))))) break;
    // Clenshaw's recurrence, two steps a round: a and b take turns as the latest term.
    let a0 = v128.load64_splat(panel + 8 * degree, SERIES);
    let a1 = a0,
      a2 = a0,
      a3 = a0;
    let b0 = f64x2.splat(0);
    let b1 = b0,
      b2 = b0,
      b3 = b0;
    for (let term = panel + 8 * (degree - 2); term > panel; term -= 16) {
      const even = v128.load64_splat(term, SERIES + 8);
      b0 = step(even, b0, x0, a0);
      b1 = step(even, b1, x1, a1);
      b2 = step(even, b2, x2, a2);
      b3 = step(even, b3, x3, a3);
      const odd = v128.load64_splat(term, SERIES);
      a0 = step(odd, a0, x0, b0);
      a1 = step(odd, a1, x1, b1);
      a2 = step(odd, a2, x2, b2);
      a3 = step(odd, a3, x3, b3);
    }
    const constant = v128.load64_splat(panel, SERIES);
    const half = f64x2.splat(0.5);
    v128.store(at, step(constant, b0, f64x2.mul(x0, half), a0));
    v128.store(at, step(constant, b1, f64x2.mul(x1, half), a1), 16);
    v128.store(at, step(constant, b2, f64x2.mul(x2, half), a2), 32);
    v128.store(at, step(constant, b3, f64x2.mul(x3, half), a3), 48);
  }
  return done;
}

// @inline
function doubledPlace(at: usize, delay: f64, origin: v128, scale: v128): v128 {
  return f64x2.sub(f64x2.mul(f64x2.sub(f64x2.sub(v128.load(at), f64x2.splat(delay)), origin), scale), f64x2.splat(2));
}

// @inline
function inside(doubled: v128): v128 {
  return f64x2.le(f64x2.abs(doubled), f64x2.splat(2));
}

// @inline
function step(coefficient: v128, before: v128, twice: v128, last: v128): v128 {
  return f64x2.add(f64x2.sub(coefficient, before), f64x2.mul(twice, last));
}
