// Adaptive quadrature over many adjoining intervals at once, so that a vectorised integrand gets long batches.
import { gaussLegendre } from "@firstpass/numerics/quadrature";

export type Integrand = (points: Float64Array, out: Float64Array) => void;

export interface Pieces {
  /** The integral of f over each interval. */
  readonly masses: Float64Array;
  /** The integral of (end - x) f(x), where `end` is the interval's upper edge. */
  readonly moments: Float64Array;
}

/** How far the coarser rule may be off, relative to its piece. The finer rule, which is the one kept, is far closer. */
const tolerance = 1e-9;
const deepest = 48;

/**
 * Integrates a function that is nowhere negative between each pair of neighbours in `edges`, by comparing two
 * Gauss-Legendre rules and halving where they differ. Errors below `absolute`, or below `share` of the total, are let be.
 */
export function integratePieces(f: Integrand, edges: Float64Array, absolute: number, share = 0): Pieces {
  const count = Math.max(edges.length - 1, 0);
  const masses = new Float64Array(count);
  const moments = new Float64Array(count);
  // Each open panel is three numbers: its piece and its two ends.
  let open: number[] = [];
  for (let piece = 0; piece < count; piece++)
    if (edges[piece + 1] > edges[piece]) open.push(piece, edges[piece], edges[piece + 1]);
  for (let depth = 0; open.length > 0; depth++) {
    // Many pieces are narrow ones, for most of which short rules are enough.
    const brief = depth === 0 && count > 100;
    const panels = applyRules(f, open, brief ? 3 : 7, brief ? 4 : 10);
    const estimates = masses.slice();
    panels.fine.forEach((mass, i) => (estimates[open[3 * i]] += mass));
    const floor = absolute + (share > 0 ? share * estimates.reduce((sum, mass) => sum + mass) : 0);
    // So many open panels mean that rounding in f, which no halving removes, is all that is left.
    const last = depth === deepest || open.length > 3 * (4 * count + 1000);
    const next: number[] = [];
    for (let i = 0; i < panels.fine.length; i++) {
      const piece = open[3 * i];
      const from = open[3 * i + 1];
      const to = open[3 * i + 2];
      if (last || !(Math.abs(panels.fine[i] - panels.coarse[i]) > floor + tolerance * estimates[piece])) {
        masses[piece] += panels.fine[i];
        moments[piece] += panels.moments[i] + (edges[piece + 1] - to) * panels.fine[i];
      } else if (brief) next.push(piece, from, to);
      else next.push(piece, from, (from + to) / 2, piece, (from + to) / 2, to);
    }
    open = next;
  }
  return { masses, moments };
}

function applyRules(f: Integrand, open: readonly number[], few: number, many: number) {
  const count = open.length / 3;
  const size = few + many;
  const short = gaussLegendre(few);
  const long = gaussLegendre(many);
  const points = new Float64Array(count * size);
  for (let i = 0; i < count; i++) {
    const from = open[3 * i + 1];
    const half = (open[3 * i + 2] - from) / 2;
    for (let k = 0; k < few; k++) points[i * size + k] = from + half * (1 + short.nodes[k]);
    for (let k = 0; k < many; k++) points[i * size + few + k] = from + half * (1 + long.nodes[k]);
  }
  const values = new Float64Array(points.length);
  f(points, values);
  const [coarse, fine, moments] = [new Float64Array(count), new Float64Array(count), new Float64Array(count)];
  for (let i = 0; i < count; i++) {
    const half = (open[3 * i + 2] - open[3 * i + 1]) / 2;
    for (let k = 0; k < few; k++) coarse[i] += half * short.weights[k] * values[i * size + k];
    for (let k = 0; k < many; k++) {
      const mass = half * long.weights[k] * values[i * size + few + k];
      fine[i] += mass;
      moments[i] += mass * half * (1 - long.nodes[k]);
    }
  }
  return { coarse, fine, moments };
}
