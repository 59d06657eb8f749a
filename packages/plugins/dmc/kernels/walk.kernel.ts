// Carries the surviving mass of a Gaussian random walk over quadrature nodes, in units of one step's noise.
//
// A step with drift d maps mass at x to phi(y - x - d). With d = d0 + e that is
// exp(e y) phi(y - x - d0) exp(-e x) exp(-e d0 - e^2 / 2), so one banded matrix, built for d0, serves all nearby drifts,
// and the factor exp(e y) all but cancels the next step's exp(-e x). The mass that passes the upper bound B is the same
// product integrated over y > B, which is a power series in e whose coefficients are eight more rows of the matrix.
import { expPair, mulAdd, normalCdfPair, normalDensityPair } from "../../../numerics/kernels/math";

/** The matrix leaves out jumps of more SDs than this: 4e-11 of the mass. */
const REACH: f64 = 6.6;
/** Rows are multiplied eight at a time. A block holds its columns one after another. */
const BLOCK_BYTES: usize = 64;

let nodeCount: i32 = 0;
/** Positions that mass comes from, and goes to. */
let sources: usize = 0;
let targets: usize = 0;
/** For each block, its first column and the one past its last. */
let bands: usize = 0;
let matrix: usize = 0;

// @inline
function at(list: usize, index: i32): usize {
  return list + ((<usize>index) << 3);
}

// @inline
function item(list: usize, index: i32): f64 {
  return load<f64>(at(list, index));
}

/** How many of the ascending sources lie below a position. */
function sourcesBelow(position: f64, count: i32): i32 {
  let from = 0;
  while (from < count) {
    const middle = (from + count) >> 1;
    if (item(sources, middle) < position) from = middle + 1;
    else count = middle;
  }
  return from;
}

function setBand(block: i32, first: i32, end: i32): void {
  store<i32>(at(bands, block), first);
  store<i32>(at(bands, block), end, 4);
}

/** Rows E[(Z - gap)^n; Z > gap] / n! for n < 8, where gap is the way from a source to the bound on this side. */
function buildExit(to: usize, first: i32, end: i32, bound: f64, drift: f64, side: f64): usize {
  for (let i = first; i < end; i++, to += BLOCK_BYTES) {
    const gap = bound - side * (item(sources, i) + drift);
    let before = f64x2.extract_lane(normalDensityPair(f64x2.splat(gap)), 0);
    let value = f64x2.extract_lane(normalCdfPair(f64x2.splat(-gap)), 0);
    for (let n = 0; n < 8; n++) {
      store<f64>(at(to, n), value);
      const next = (before - gap * value) * (1 / <f64>(n + 1));
      before = value;
      value = next;
    }
  }
  return to;
}

function build(sourceCount: i32, weights: usize, bound: f64, drift: f64): void {
  const blocks = nodeCount >> 3;
  let to = matrix;
  for (let block = 0; block < blocks; block++) {
    const first = sourcesBelow(item(targets, 8 * block) - drift - REACH, sourceCount);
    const end = sourcesBelow(item(targets, 8 * block + 7) - drift + REACH, sourceCount);
    setBand(block, first, end);
    for (let i = first; i < end; i++) {
      const centre = f64x2.splat(item(sources, i) + drift);
      for (let row = 8 * block; row < 8 * block + 8; row += 2, to += 16) {
        const density = normalDensityPair(f64x2.sub(v128.load(at(targets, row)), centre));
        v128.store(to, f64x2.mul(density, f64x2.mul(v128.load(at(weights, row)), f64x2.splat(bound))));
      }
    }
  }
  const nearUpper = sourcesBelow(bound - drift - REACH, sourceCount);
  const nearLower = sourcesBelow(REACH - bound - drift, sourceCount);
  setBand(blocks, nearUpper, sourceCount);
  setBand(blocks + 1, 0, nearLower);
  buildExit(buildExit(to, nearUpper, sourceCount, bound, drift, 1), 0, nearLower, bound, drift, -1);
}

// @inline
function multiply(mass: usize, out: usize): void {
  let entry = matrix;
  for (let block = 0; block < (nodeCount >> 3) + 2; block++, out += BLOCK_BYTES) {
    let a = f64x2.splat(0);
    let b = a;
    let c = a;
    let d = a;
    const end = at(mass, load<i32>(at(bands, block), 4));
    for (let from = at(mass, load<i32>(at(bands, block))); from < end; from += 8, entry += BLOCK_BYTES) {
      const value = v128.load64_splat(from);
      a = f64x2.add(a, f64x2.mul(value, v128.load(entry)));
      b = f64x2.add(b, f64x2.mul(value, v128.load(entry, 16)));
      c = f64x2.add(c, f64x2.mul(value, v128.load(entry, 32)));
      d = f64x2.add(d, f64x2.mul(value, v128.load(entry, 48)));
    }
    v128.store(out, a);
    v128.store(out, b, 16);
    v128.store(out, c, 32);
    v128.store(out, d, 48);
  }
}

/** Multiplies the mass at each node y by exp(slope y + level). */
// @inline
function tilt(mass: usize, slope: f64, level: f64, bound: f64): void {
  const slopes = f64x2.splat(slope);
  if (abs(slope) * bound < 0.015) {
    const scale = f64x2.extract_lane(expPair(f64x2.splat(level)), 0);
    for (let j = 0; j < nodeCount; j += 2) {
      const z = f64x2.mul(v128.load(at(targets, j)), slopes);
      const series = mulAdd(mulAdd(mulAdd(z, f64x2.splat(scale / 24), scale / 6), z, scale / 2), z, scale);
      v128.store(at(mass, j), f64x2.mul(v128.load(at(mass, j)), mulAdd(series, z, scale)));
    }
  } else {
    for (let j = 0; j < nodeCount; j += 2) {
      const factor = expPair(mulAdd(v128.load(at(targets, j)), slopes, level));
      v128.store(at(mass, j), f64x2.mul(v128.load(at(mass, j)), factor));
    }
  }
}

/** Whether no mass worth a step is left. A tilt is too small to hide any. */
function spent(mass: usize): bool {
  for (let j = 0; j < nodeCount; j++) if (item(mass, j) > 1e-60) return false;
  return true;
}

/** How many numbers `walk` needs at `work`. */
export function workSize(nodes: i32, starts: i32): i32 {
  const widest = max(nodes, starts) + 16;
  return (nodes + 16 + 5) * widest;
}

/**
 * Adds `share` times the probabilities of ending at each step to `exits`, as pairs of upper and lower. Step k has drift
 * drifts[k] and ends beyond +-bounds[k]. `rule` holds `nodes` (a multiple of 8) nodes on [-1, 1], then their weights;
 * `start` holds `starts` ascending positions, then their probabilities.
 */
export function walk(
  rule: usize,
  nodes: i32,
  start: usize,
  starts: i32,
  drifts: usize,
  bounds: usize,
  steps: i32,
  share: f64,
  exits: usize,
  work: usize,
): void {
  const widest = (max(nodes, starts) + 17) & ~1;
  let mass = work;
  let next = at(mass, widest);
  nodeCount = nodes;
  sources = at(next, widest);
  targets = at(sources, widest);
  bands = at(targets, widest);
  matrix = at(bands, (nodes >> 2) + 2);
  memory.copy(sources, start, (<usize>starts) << 3);
  memory.copy(mass, at(start, starts), (<usize>starts) << 3);

  // The true mass at node y is the stored one times exp(slope y + level).
  let slope: f64 = 0;
  let level: f64 = 0;
  let builtDrift: f64 = 0;
  let lastBound: f64 = NaN;
  let reusable = false;
  for (let k = 0; k < steps; k++) {
    const bound = item(bounds, k);
    let excess = item(drifts, k) - builtDrift;
    // Past these limits the series of the exits, or the tilt, would lose digits.
    if (reusable && bound == lastBound && abs(excess) * max(2 + abs(builtDrift), bound / 40) < 0.4) {
      tilt(mass, slope - excess, level, bound);
    } else {
      if (k > 0) {
        tilt(mass, slope, level, lastBound);
        memory.copy(sources, targets, (<usize>nodes) << 3);
      }
      for (let j = 0; j < nodes; j++) store<f64>(at(targets, j), bound * item(rule, j));
      builtDrift = item(drifts, k);
      excess = 0;
      build(k > 0 ? nodes : starts, at(rule, nodes), bound, builtDrift);
      reusable = bound == lastBound;
      lastBound = bound;
    }
    multiply(mass, next);
    slope = excess;
    level = -excess * (builtDrift + excess / 2);

    const outwards = f64x2(excess, -excess);
    let series = f64x2.splat(0);
    for (let n = nodes + 7; n >= nodes; n--)
      series = f64x2.add(f64x2.mul(series, outwards), f64x2(item(next, n), item(next, n + 8)));
    const scale = f64x2.mul(expPair(mulAdd(outwards, f64x2.splat(bound), level)), f64x2.splat(share));
    const ended = f64x2.pmax(f64x2.mul(series, scale), f64x2.splat(0));
    v128.store(at(exits, 2 * k), f64x2.add(v128.load(at(exits, 2 * k)), ended));

    const used = mass;
    mass = next;
    next = used;
    if ((k & 15) == 15 && spent(mass)) return;
  }
}
