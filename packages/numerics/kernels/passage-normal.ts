// A decision-time density convolved with a normal non-decision time, in logarithms so that neither tail underflows.
import { expPair, logPair, normalCdfPair } from "./math";
import {
  BELOW,
  fillPanel,
  firstPanel,
  FROM,
  lane,
  lastPanel,
  LOG_MASSES,
  MASSES,
  NODES,
  PANEL,
  PANEL_ORIGIN,
  panelAt,
  PEAK_AFTER,
  PEAK_BEFORE,
  TO,
} from "./passage-table";

const TERMS = 20;
const SERIES = memory.data(8 * TERMS, 16);
const CUT_PANEL = memory.data(320, 16);

/** For each pair of nodes, their distances z from the centre in SDs, then their terms. */
let terms: usize = 0;
let termsEnd: usize = 0;
/** The log of the largest term, the sum of the terms over that one, and the mean of z under them. */
let largest: f64 = 0;
let total: f64 = 0;
let meanDistance: f64 = 0;

// @inline
function addLanes(pair: v128): f64 {
  return lane(pair, 0) + lane(pair, 1);
}

// @inline
function collect(whole: usize, response: i32, centre: f64, perSd: f64, low: f64, high: f64): void {
  let panel = whole;
  const from = load<f64>(whole, FROM);
  const to = load<f64>(whole, TO);
  if (from < low || to > high) {
    if (!(max(from, low) < min(to, high))) return;
    fillPanel((panel = CUT_PANEL), max(from, low), min(to, high), load<f64>(whole, PANEL_ORIGIN));
  }
  const logMasses = panel + LOG_MASSES + ((<usize>response) << 6);
  let peak = f64x2.splat(largest);
  for (let i: usize = 0; i < 64; i += 16) {
    const z = f64x2.mul(f64x2.sub(v128.load(panel + i, NODES), f64x2.splat(centre)), f64x2.splat(perSd));
    const exponent = f64x2.sub(v128.load(logMasses + i), f64x2.mul(f64x2.mul(z, z), f64x2.splat(0.5)));
    v128.store(termsEnd + 2 * i, z);
    v128.store(termsEnd + 2 * i, exponent, 16);
    peak = f64x2.pmax(peak, exponent);
  }
  termsEnd += 128;
  largest = lane(peak, 0) > lane(peak, 1) ? lane(peak, 0) : lane(peak, 1);
}

/** Sums mass exp(-z^2 / 2) over the nodes in [low, high], outwards from the centre until the rest is e^-margin. */
function gather(response: i32, centre: f64, perSd: f64, low: f64, high: f64, margin: f64): void {
  const side = (<usize>response) << 3;
  const middle = panelAt(max(low, min(centre, high)));
  termsEnd = terms;
  largest = -Infinity;
  for (let panel = middle; panel <= lastPanel && load<f64>(panel, FROM) < high; panel += PANEL) {
    const z = (load<f64>(panel, FROM) - centre) * perSd;
    if (z > 0 && load<f64>(panel + side, PEAK_AFTER) - 0.5 * z * z < largest - margin) break;
    collect(panel, response, centre, perSd, low, high);
  }
  for (let panel = middle - PANEL; panel >= firstPanel && load<f64>(panel, TO) > low; panel -= PANEL) {
    const z = (load<f64>(panel, TO) - centre) * perSd;
    if (load<f64>(panel + side, PEAK_BEFORE) - 0.5 * z * z < largest - margin) break;
    collect(panel, response, centre, perSd, low, high);
  }
  let sum = f64x2.splat(0);
  let moment = f64x2.splat(0);
  const scale = f64x2.splat(largest > -Infinity ? largest : 0);
  for (let at = terms; at < termsEnd; at += 32) {
    const term = expPair(f64x2.sub(v128.load(at, 16), scale));
    v128.store(at, term, 16);
    sum = f64x2.add(sum, term);
    moment = f64x2.add(moment, f64x2.mul(term, v128.load(at)));
  }
  total = addLanes(sum);
  meanDistance = addLanes(moment) / total;
}

/** The mass of decision times t, each times Phi((centre - t) / sd). The exponential tail is left out. */
export function massWithNormal(response: i32, centre: f64, sd: f64): f64 {
  const first = panelAt(centre - 7 * sd);
  const perSd = f64x2.splat(1 / sd);
  let sum = f64x2.splat(0);
  for (let panel = first; panel <= lastPanel; panel += PANEL) {
    if (panel > first && load<f64>(panel, FROM) > centre + 8.5 * sd) break;
    for (let at = panel; at < panel + 64; at += 16) {
      const share = normalCdfPair(f64x2.mul(f64x2.sub(f64x2.splat(centre), v128.load(at, NODES)), perSd));
      sum = f64x2.add(sum, f64x2.mul(share, v128.load(at + ((<usize>response) << 6), MASSES)));
    }
  }
  return lane(v128.load(first, BELOW), response) + addLanes(sum);
}

/** The Taylor series in d of the sum of term exp(d (z - mean z)), as in Greengard and Strain's Gauss transform. */
function expand(count: i32): void {
  const mean = f64x2.splat(meanDistance);
  let scale: f64 = 1;
  for (let k = 0; k < count; k += 4) {
    let first = f64x2.splat(0);
    let second = first;
    let third = first;
    let fourth = first;
    for (let at = terms; at < termsEnd; at += 32) {
      const z = f64x2.sub(v128.load(at), mean);
      const square = f64x2.mul(z, z);
      const term = v128.load(at, 16);
      const later = f64x2.mul(term, square);
      first = f64x2.add(first, term);
      second = f64x2.add(second, f64x2.mul(term, z));
      third = f64x2.add(third, later);
      fourth = f64x2.add(fourth, f64x2.mul(later, z));
      v128.store(at, f64x2.mul(later, square), 16);
    }
    const out = SERIES + ((<usize>k) << 3);
    store<f64>(out, addLanes(first) / scale);
    store<f64>(out, addLanes(second) / (scale *= k + 1), 8);
    store<f64>(out, addLanes(third) / (scale *= k + 2), 16);
    store<f64>(out, addLanes(fourth) / (scale *= k + 3), 24);
    scale *= k + 4;
  }
}

// @inline
function seriesAt(d: f64): f64 {
  const square = f64x2.splat(d * d);
  const fourth = f64x2.mul(square, square);
  let low = v128.load(SERIES, 128);
  let high = v128.load(SERIES, 144);
  low = f64x2.add(f64x2.mul(f64x2.add(f64x2.mul(low, fourth), v128.load(SERIES, 96)), fourth), v128.load(SERIES, 64));
  high = f64x2.add(
    f64x2.mul(f64x2.add(f64x2.mul(high, fourth), v128.load(SERIES, 112)), fourth),
    v128.load(SERIES, 80),
  );
  low = f64x2.add(f64x2.mul(f64x2.add(f64x2.mul(low, fourth), v128.load(SERIES, 32)), fourth), v128.load(SERIES));
  high = f64x2.add(f64x2.mul(f64x2.add(f64x2.mul(high, fourth), v128.load(SERIES, 48)), fourth), v128.load(SERIES, 16));
  const evenOdd = f64x2.add(low, f64x2.mul(high, square));
  return lane(evenOdd, 0) + d * lane(evenOdd, 1);
}

/**
 * Replaces `count` ascending times at `at` by e^logScale times the integral of f(t) exp(-((time - t - mean) / sd)^2 / 2)
 * over non-decision times from `low` to `high`, or by its log. Times within one SD of an anchor share its series.
 * The exponential tail is left out. What follows the times is work space. The relative error is about 1e-10, or 1e-6
 * if `rough`.
 */
export function foldNormal(
  response: i32,
  at: usize,
  count: i32,
  mean: f64,
  sd: f64,
  low: f64,
  high: f64,
  logScale: f64,
  logarithm: bool,
  rough: bool,
): void {
  const bytes = (<usize>count) << 3;
  const exponents = at + bytes + 8;
  const perSd = 1 / sd;
  terms = exponents + bytes + 8;
  // A normal's mass further out than this many SDs is not worth cutting off.
  const uncut: f64 = rough ? 4.6 : 6.5;
  const margin: f64 = rough ? 13 : 21;
  if (rough) memory.fill(SERIES, 0, 8 * TERMS);
  const alwaysCut = min(mean - low, high - mean) * perSd < uncut;
  let anchor: f64 = NaN;
  let cut = true;
  for (let i: usize = 0; i < bytes; i += 8) {
    const time = load<f64>(at + i);
    const position = (time - mean) * perSd;
    const nearest = 2 * Math.floor(0.5 * position + 0.5);
    let lone = false;
    if (!alwaysCut && nearest != anchor) {
      // A time that has its anchor to itself needs no series.
      lone = i + 8 == bytes || (load<f64>(at + i, 8) - mean) * perSd >= nearest + 1;
      anchor = lone ? NaN : nearest;
      gather(response, lone ? time - mean : anchor * sd, perSd, -Infinity, Infinity, margin + 4);
      cut = !(min((mean - low) * perSd - meanDistance, (high - mean) * perSd + meanDistance) > uncut);
      if (!cut && !lone) expand(rough ? TERMS - 4 : TERMS);
    }
    if (cut || lone) {
      if (cut) gather(response, time - mean, perSd, time - high, time - low, margin);
      store<f64>(at + i, total);
      store<f64>(exponents + i, largest + logScale);
    } else {
      const d = position - anchor;
      store<f64>(at + i, seriesAt(d));
      store<f64>(exponents + i, largest + logScale + d * (meanDistance - 0.5 * d));
    }
  }
  for (let i: usize = 0; i < bytes; i += 16) {
    const factor = f64x2.pmax(f64x2.splat(0), v128.load(at + i));
    const exponent = v128.load(exponents + i);
    v128.store(at + i, logarithm ? f64x2.add(logPair(factor), exponent) : f64x2.mul(factor, expPair(exponent)));
  }
}
