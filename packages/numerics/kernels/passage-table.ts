// A decision-time density from its values at knots, for both responses at once (lane 0 upper, lane 1 lower).
// Between knots, log f = -barrier / t + power log t + a quintic in y = sqrt(t - origin of the stretch): the first two
// terms carry the singularity at 0, and y straightens the square root that follows a jump in the drift.
import { expPair, logPositivePair } from "./math";

const STENCIL = 6;
/** Bytes for each knot: six divided differences, a cap, y, the origin. src/passage-table.ts reserves them. */
const ROW: usize = 144;
const CAP: usize = 96;
const ROOT: usize = 112;
const ORIGIN: usize = 120;
const FIRST: usize = 128;

/** Bytes for each panel of eight Gauss-Legendre nodes, and where its fields lie. */
export const PANEL: usize = 432;
export const FROM: usize = 0;
export const TO: usize = 8;
export const BELOW: usize = 16;
export const ABOVE: usize = 32;
export const PEAK_BEFORE: usize = 48;
export const PEAK_AFTER: usize = 64;
export const NODES: usize = 80;
export const LOG_MASSES: usize = 144;
export const MASS: usize = 272;
export const PANEL_ORIGIN: usize = 288;
export const MASSES: usize = 304;

const GAUSS_NODES = memory.data<f64>([
  0.019855071751231856, 0.10166676129318664, 0.2372337950418355, 0.4082826787521751, 0.591717321247825,
  0.7627662049581645, 0.8983332387068134, 0.9801449282487681,
]);
/** The logs of the weights on [-1, 1]. */
const LOG_WEIGHTS = memory.data<f64>([
  -2.290374582723498, -1.5033629969804019, -1.1592969785528304, -1.014223944532758, -1.014223944532758,
  -1.1592969785528304, -1.5033629969804019, -2.290374582723498,
]);

let times: usize = 0;
let rows: usize = 0;
let knots = 0;
let steps = 0;
let cursor = 0;
let panelCursor: usize = 0;
let power = f64x2.splat(0);
export let barrier = f64x2.splat(0);
export let lastLog = f64x2.splat(0);
export let tailRate: f64 = 0;
export let end: f64 = 0;
export let firstPanel: usize = 0;
export let lastPanel: usize = 0;

// @inline
export function lane(pair: v128, response: i32): f64 {
  return response == 0 ? f64x2.extract_lane(pair, 0) : f64x2.extract_lane(pair, 1);
}

// @inline
function firstLanes(a: v128, b: v128): v128 {
  return v128.shuffle<f64>(a, b, 0, 2);
}

// @inline
function secondLanes(a: v128, b: v128): v128 {
  return v128.shuffle<f64>(a, b, 1, 3);
}

// @inline
function timeAt(knot: i32): f64 {
  return load<f64>(times + ((<usize>knot) << 3));
}

// @inline
function rowAt(knot: i32): usize {
  return rows + <usize>knot * ROW;
}

// @inline
function envelope(time: f64, logTime: f64): v128 {
  return f64x2.sub(f64x2.mul(power, f64x2.splat(logTime)), f64x2.mul(barrier, f64x2.splat(1 / time)));
}

// @inline
function logOf(x: f64): f64 {
  return f64x2.extract_lane(logPositivePair(f64x2.splat(x)), 0);
}

/** `at` holds the barriers, the powers, the times, the pairs of log densities, and then room for the rows. */
export function interpolate(at: usize, count: i32, stretchSteps: i32, rate: f64): void {
  barrier = v128.load(at);
  power = v128.load(at, 16);
  times = at + 32;
  const logs = times + ((<usize>count) << 3);
  rows = logs + ((<usize>count) << 4);
  knots = count;
  steps = stretchSteps;
  cursor = 0;
  tailRate = rate;
  end = timeAt(count - 1);
  lastLog = v128.load(rows - 16);
  for (let first = 0; first < count; first += steps + 1) {
    const origin = timeAt(first);
    for (let i = 0; i <= steps; i++) {
      const time = timeAt(first + i);
      const row = rowAt(first + i);
      store<f64>(row, Math.sqrt(time - origin), ROOT);
      store<f64>(row, origin, ORIGIN);
      store<usize>(row, rowAt(first + max(0, min(i - 2, steps + 1 - STENCIL))), FIRST);
      v128.store(row, f64x2.sub(v128.load(logs + ((<usize>(first + i)) << 4)), envelope(time, logOf(time))));
    }
    differences(rowAt(first), rowAt(first + steps));
  }
}

/** Newton's divided differences along one stretch, whose first value is found from the next two. */
function differences(first: usize, last: usize): void {
  const near = load<f64>(first + ROW, ROOT);
  const share = f64x2.splat(near / (load<f64>(first + 2 * ROW, ROOT) - near));
  const change = f64x2.mul(share, f64x2.sub(v128.load(first + ROW), v128.load(first + 2 * ROW)));
  v128.store(first, f64x2.add(v128.load(first + ROW), f64x2.pmax(f64x2.splat(-1), f64x2.pmin(change, f64x2.splat(1)))));
  // The cap keeps a rough knot, where the density is lost in rounding, from making its neighbours overshoot.
  for (let row = first; row < last; row += ROW)
    v128.store(row, f64x2.add(f64x2.pmax(v128.load(row), v128.load(row + ROW)), f64x2.splat(0.5)), CAP);
  for (let level: usize = 1; level < <usize>STENCIL; level++) {
    for (let row = first; row + level * ROW <= last; row += ROW) {
      const at = row + (level << 4);
      const span = f64x2.splat(load<f64>(row + level * ROW, ROOT) - load<f64>(row, ROOT));
      v128.store(at, f64x2.div(f64x2.sub(v128.load(at + ROW - 16), v128.load(at - 16)), span));
    }
  }
}

// @inline
function newtonStep(sum: v128, stencil: usize, level: usize, y: f64): v128 {
  const gap = f64x2.splat(y - load<f64>(stencil + level * ROW, ROOT));
  return f64x2.add(f64x2.mul(sum, gap), v128.load(stencil + (level << 4)));
}

/** The row of the knot before a time in (0, end]. */
// @inline
function rowBefore(time: f64): usize {
  let knot = cursor;
  while (time > timeAt(knot + 1) && knot < knots - 2) knot++;
  while (time <= timeAt(knot) && knot > 0) knot--;
  return rowAt((cursor = knot));
}

// @inline
function residual(time: f64, y: f64): v128 {
  const row = rowBefore(time);
  const stencil = load<usize>(row, FIRST);
  let sum = newtonStep(v128.load(stencil, 80), stencil, 4, y);
  sum = newtonStep(newtonStep(sum, stencil, 3, y), stencil, 2, y);
  sum = newtonStep(newtonStep(sum, stencil, 1, y), stencil, 0, y);
  return f64x2.pmin(sum, v128.load(row, CAP));
}

// @inline
function tailLog(time: f64): v128 {
  return tailRate > 0 ? f64x2.sub(lastLog, f64x2.splat(tailRate * (time - end))) : f64x2.splat(-Infinity);
}

export function logDensityAt(time: f64): v128 {
  if (!(time > 1e-300)) return f64x2.splat(-Infinity);
  if (time > end) return tailLog(time);
  return f64x2.add(residual(time, Math.sqrt(time - load<f64>(rowBefore(time), ORIGIN))), envelope(time, logOf(time)));
}

/** The mass of the exponential tail after a time that is `end` or later. */
export function tailMass(time: f64): v128 {
  return tailRate > 0 ? f64x2.div(expPair(tailLog(time)), f64x2.splat(tailRate)) : f64x2.splat(0);
}

/** Writes the nodes and log masses of a Gauss-Legendre rule in y, for an interval within one stretch or the tail. */
export function fillPanel(panel: usize, from: f64, to: f64, origin: f64): void {
  const low = Math.sqrt(from - origin);
  const width = (to - from) / (Math.sqrt(to - origin) + low);
  const logWidth = logPositivePair(f64x2.splat(width));
  for (let i: usize = 0; i < 64; i += 16) {
    const y = f64x2.add(f64x2.splat(low), f64x2.mul(f64x2.splat(width), v128.load(GAUSS_NODES + i)));
    const time = f64x2.add(f64x2.splat(origin), f64x2.mul(y, y));
    const logY = logPositivePair(y);
    const logWeight = f64x2.add(f64x2.add(logY, logWidth), v128.load(LOG_WEIGHTS + i));
    let one: v128;
    let other: v128;
    if (from >= end) {
      one = tailLog(lane(time, 0));
      other = tailLog(lane(time, 1));
    } else {
      const logTime = origin == 0 ? f64x2.add(logY, logY) : logPositivePair(time);
      one = f64x2.add(residual(lane(time, 0), lane(y, 0)), envelope(lane(time, 0), lane(logTime, 0)));
      other = f64x2.add(residual(lane(time, 1), lane(y, 1)), envelope(lane(time, 1), lane(logTime, 1)));
    }
    v128.store(panel + i, time, NODES);
    v128.store(panel + i, f64x2.add(firstLanes(one, other), logWeight), LOG_MASSES);
    v128.store(panel + i, f64x2.add(secondLanes(one, other), logWeight), LOG_MASSES + 64);
  }
}

/** A filled panel's mass for one response. */
export function massOf(panel: usize, response: i32): f64 {
  const at = panel + LOG_MASSES + ((<usize>response) << 6);
  let sum = f64x2.splat(0);
  for (let i: usize = 0; i < 64; i += 16) sum = f64x2.add(sum, expPair(v128.load(at + i)));
  return lane(sum, 0) + lane(sum, 1);
}

/** Writes a filled panel's masses, their totals, and as PEAK_AFTER the largest log mass. */
// @inline
function weigh(panel: usize): void {
  let upperSum = f64x2.splat(0);
  let lowerSum = upperSum;
  let upperPeak = f64x2.splat(-Infinity);
  let lowerPeak = upperPeak;
  for (let at = panel; at < panel + 64; at += 16) {
    const upper = v128.load(at, LOG_MASSES);
    const lower = v128.load(at, LOG_MASSES + 64);
    v128.store(at, expPair(upper), MASSES);
    v128.store(at, expPair(lower), MASSES + 64);
    upperSum = f64x2.add(upperSum, v128.load(at, MASSES));
    lowerSum = f64x2.add(lowerSum, v128.load(at, MASSES + 64));
    upperPeak = f64x2.pmax(upperPeak, upper);
    lowerPeak = f64x2.pmax(lowerPeak, lower);
  }
  v128.store(panel, f64x2.add(firstLanes(upperSum, lowerSum), secondLanes(upperSum, lowerSum)), MASS);
  v128.store(panel, f64x2.pmax(firstLanes(upperPeak, lowerPeak), secondLanes(upperPeak, lowerPeak)), PEAK_AFTER);
}

/**
 * Cuts time into panels of a few steps, and those between `from` and `to` further, to at most `width`. Every edge
 * moves continuously with the knots and the width, so that costs stay smooth.
 */
export function tabulate(at: usize, width: f64, from: f64, to: f64): void {
  // The steep rise after a start that keeps away from a bound needs short panels.
  const group = lane(barrier, 0) + lane(barrier, 1) > 0 ? 5 : 12;
  let panel = at;
  let below = f64x2.splat(0);
  let peak = f64x2.splat(-Infinity);
  for (let first = 0; first < knots; first += steps + 1) {
    const origin = timeAt(first);
    for (let i = 0, edge = origin; i < steps;) {
      i = min(i == 0 ? 5 : i + group, steps);
      const limit = timeAt(first + i);
      for (; edge < limit; panel += PANEL) {
        const step = edge == origin ? 0.4 * width : width;
        const next = edge < from ? min(limit, from) : edge < to ? min(limit, edge + step) : limit;
        fillPanel(panel, edge, next, origin);
        weigh(panel);
        peak = f64x2.pmax(peak, v128.load(panel, PEAK_AFTER));
        v128.store(panel, f64x2(edge, next), FROM);
        store<f64>(panel, origin, PANEL_ORIGIN);
        v128.store(panel, below, BELOW);
        v128.store(panel, peak, PEAK_BEFORE);
        below = f64x2.add(below, v128.load(panel, MASS));
        edge = next;
      }
    }
  }
  firstPanel = panelCursor = at;
  lastPanel = panel - PANEL;
  let above = tailMass(end);
  peak = f64x2.splat(-Infinity);
  for (panel = lastPanel; panel >= at; panel -= PANEL) {
    peak = f64x2.pmax(peak, v128.load(panel, PEAK_AFTER));
    v128.store(panel, peak, PEAK_AFTER);
    v128.store(panel, above, ABOVE);
    above = f64x2.add(above, v128.load(panel, MASS));
  }
}

/** The panel that holds a time, or the nearest one. */
export function panelAt(time: f64): usize {
  let panel = panelCursor;
  while (panel < lastPanel && time >= load<f64>(panel, TO)) panel += PANEL;
  while (panel > firstPanel && time < load<f64>(panel, FROM)) panel -= PANEL;
  return (panelCursor = panel);
}
