// What src/passage-table.ts calls: values, cumulative masses and quadrature rules of a decision-time density.
import { expPair, normalCdfPair } from "./math";
import {
  ABOVE,
  barrier,
  BELOW,
  end,
  fillPanel,
  firstPanel,
  FROM,
  lane,
  lastPanel,
  LOG_MASSES,
  logDensityAt,
  MASS,
  massOf,
  NODES,
  PANEL,
  PANEL_ORIGIN,
  panelAt,
  tailMass,
  tailRate,
  TO,
} from "./passage-table";

export { foldNormal, massWithNormal } from "./passage-normal";
export { interpolate, tabulate } from "./passage-table";

const PART = memory.data(320, 16);

/** Replaces `count` times at `at` by e^logScale times the density `delay` earlier, or by its log. */
export function shifted(response: i32, at: usize, count: i32, delay: f64, logScale: f64, logarithm: bool): void {
  const stop = at + ((<usize>count) << 3);
  for (let i = at; i < stop; i += 8) store<f64>(i, lane(logDensityAt(load<f64>(i) - delay), response) + logScale);
  if (!logarithm) for (let i = at; i < stop; i += 16) v128.store(i, expPair(v128.load(i)));
}

function partMass(response: i32, from: f64, to: f64, panel: usize): f64 {
  if (!(to - from > 1e-300)) return 0;
  fillPanel(PART, from, to, load<f64>(panel, PANEL_ORIGIN));
  return massOf(PART, response);
}

export function massBefore(response: i32, time: f64): f64 {
  const panel = panelAt(time);
  const below = lane(v128.load(panel, BELOW), response);
  if (time < end) return below + partMass(response, load<f64>(panel, FROM), time, panel);
  return below + lane(f64x2.add(v128.load(panel, MASS), f64x2.sub(tailMass(end), tailMass(time))), response);
}

/** Where the panel that holds a time begins; the time itself outside the panels. */
export function panelStart(time: f64): f64 {
  return time > 0 && time < end ? load<f64>(panelAt(time), FROM) : time;
}

export function massAfter(response: i32, time: f64): f64 {
  if (time >= end) return lane(tailMass(time), response);
  const panel = panelAt(time);
  return lane(v128.load(panel, ABOVE), response) + partMass(response, max(time, 0), load<f64>(panel, TO), panel);
}

let ruleNodes: usize = 0;
let ruleMasses: usize = 0;
let ruleBytes: usize = 0;
let ruleScale: f64 = 0;

function emit(panel: usize, response: i32): void {
  for (let i: usize = 0; i < 64; i += 16) {
    v128.store(ruleNodes + ruleBytes + i, v128.load(panel + i, NODES));
    v128.store(ruleMasses + ruleBytes + i, v128.load(panel + i + ((<usize>response) << 6), LOG_MASSES));
  }
  ruleBytes += 64;
}

function emitPart(response: i32, from: f64, to: f64, origin: f64): void {
  if (!(to - from > 1e-300)) return;
  fillPanel(PART, from, to, origin);
  emit(PART, response);
}

function emitInterval(response: i32, from: f64, to: f64): void {
  for (let panel = from > 0 ? panelAt(from) : firstPanel; panel <= lastPanel; panel += PANEL) {
    const low = load<f64>(panel, FROM);
    const high = load<f64>(panel, TO);
    if (low >= to) return;
    if (low >= from && high <= to) emit(panel, response);
    else {
      // Far in the early tail nearly all of the mass lies just before the upper end.
      const stop = min(high, to);
      const steep = max(max(low, from), 1 / (1 / stop + 20 / lane(barrier, response)));
      emitPart(response, max(low, from), steep, load<f64>(panel, PANEL_ORIGIN));
      emitPart(response, steep, stop, load<f64>(panel, PANEL_ORIGIN));
    }
  }
  if (!(tailRate > 0)) return;
  for (let i = 0, edge = max(from, end); i < 6 && edge < to; i++, edge += 5 / tailRate)
    emitPart(response, edge, min(to, edge + 5 / tailRate), 0);
}

/**
 * A quadrature rule for the decision times that end at `time` after a non-decision time between the first and the last
 * of `edges`, with no panel across an edge. Writes the nodes as non-decision times, and the masses over
 * e^logRuleScale(). Returns their number.
 */
export function rule(response: i32, time: f64, edges: usize, count: i32, nodes: usize, masses: usize): i32 {
  ruleNodes = nodes;
  ruleMasses = masses;
  ruleBytes = 0;
  for (let edge = edges + ((<usize>(count - 1)) << 3); edge > edges; edge -= 8)
    emitInterval(response, time - load<f64>(edge), time - load<f64>(edge - 8));
  let peak = f64x2.splat(-1e300);
  for (let i: usize = 0; i < ruleBytes; i += 16) peak = f64x2.pmax(peak, v128.load(masses + i));
  ruleScale = max(lane(peak, 0), lane(peak, 1));
  for (let i: usize = 0; i < ruleBytes; i += 16) {
    v128.store(nodes + i, f64x2.sub(f64x2.splat(time), v128.load(nodes + i)));
    v128.store(masses + i, expPair(f64x2.sub(v128.load(masses + i), f64x2.splat(ruleScale))));
  }
  return <i32>(ruleBytes >> 3);
}

export function logRuleScale(): f64 {
  return ruleScale;
}

/** The last rule's sum of mass (Phi((node - mean) / sd) - offset). A negative `sd` gives the upper tail. */
export function sumNormalCdf(mean: f64, sd: f64, offset: f64): f64 {
  let sum = f64x2.splat(0);
  for (let i: usize = 0; i < ruleBytes; i += 16) {
    const z = f64x2.mul(f64x2.sub(v128.load(ruleNodes + i), f64x2.splat(mean)), f64x2.splat(1 / sd));
    sum = f64x2.add(sum, f64x2.mul(v128.load(ruleMasses + i), f64x2.sub(normalCdfPair(z), f64x2.splat(offset))));
  }
  return lane(sum, 0) + lane(sum, 1);
}
