// Means and variances of a law, and of slices of it. The body is integrated through the CDF, which is right for jumps
// and point masses too; the far tail through the density, where 1 - CDF has lost its digits.
import { invertCdf } from "./invert.ts";
import type { Sampled, TimeLaw } from "./law.ts";

/** The five-point Lobatto rule on [0, 1]. It includes the ends, so no kink can hide beside one. */
const inner = Math.sqrt(3 / 7) / 2;
const nodes = [0, 0.5 - inner, 0.5, 0.5 + inner, 1];
const weights = [1 / 20, 49 / 180, 16 / 45, 49 / 180, 1 / 20];

/** The integrals of f(t) (t - origin)^k over an interval, for k = 0, 1, 2. */
type Integrals = [number, number, number];

interface Panel {
  readonly interval: number;
  readonly from: number;
  readonly to: number;
}

function applyRule(f: Sampled, panels: readonly Panel[], origin: number): Integrals[] {
  const times = new Float64Array(5 * panels.length);
  panels.forEach(({ from, to }, i) => {
    for (let j = 0; j < 5; j++) times[5 * i + j] = j === 4 ? to : from + (to - from) * nodes[j];
  });
  const values = f(times);
  return panels.map(({ from, to }, i) => {
    const sums: Integrals = [0, 0, 0];
    for (let j = 0; j < 5; j++) {
      const term = (to - from) * weights[j] * values[5 * i + j];
      const offset = times[5 * i + j] - origin;
      sums[0] += term;
      sums[1] += term * offset;
      sums[2] += term * offset * offset;
    }
    return sums;
  });
}

/** For each interval between edges. All panels that are not yet `settled` are halved in one call of `f`. */
function integrals(
  f: Sampled,
  edges: readonly number[],
  origin: number,
  settled: (change: number, value: number) => boolean,
): Integrals[] {
  const totals = edges.slice(1).map((): Integrals => [0, 0, 0]);
  let panels = totals.map((_, interval): Panel => ({ interval, from: edges[interval], to: edges[interval + 1] }));
  let wholes = applyRule(f, panels, origin);
  for (let depth = 0; panels.length > 0; depth++) {
    const halves = panels.flatMap(({ interval, from, to }) => [
      { interval, from, to: (from + to) / 2 },
      { interval, from: (from + to) / 2, to },
    ]);
    const parts = applyRule(f, halves, origin);
    const last = depth >= 24 || panels.length > 2048;
    const open = wholes.map((whole, i) => {
      const [left, right] = [parts[2 * i], parts[2 * i + 1]];
      if (!last && !settled(Math.abs(left[0] + right[0] - whole[0]), whole[0])) return true;
      for (let k = 0; k < 3; k++) totals[panels[i].interval][k] += left[k] + right[k];
      return false;
    });
    panels = halves.filter((_, i) => open[i >> 1]);
    wholes = parts.filter((_, i) => open[i >> 1]);
  }
  return totals;
}

/**
 * E[(T - cut)^k; T > cut] for k = 1 up to `order`, over panels that double in width. Under a power law their shares
 * settle into a geometric series, which is summed, or found to diverge.
 */
function tailMoments(law: TimeLaw, cut: number, width: number, order: number): number[] {
  const series = Array.from({ length: order }, () => ({ sum: 0, term: NaN, ratio: NaN, done: false }));
  const settled = (change: number, value: number): boolean => !(change > 1e-5 * value + 1e-11);
  for (let k = 0; k < 80 && series.some(({ done }) => !done); k++) {
    const edges = [cut + width * (2 ** k - 1), cut + width * (2 ** (k + 1) - 1)];
    const [shares] = integrals(law.density, edges, cut, settled);
    // A lapse may come after a gap, so an empty panel ends the sum only if no mass is left.
    const exhausted = edges[1] > 1e3 || !(law.cdf(Float64Array.of(edges[1]))[0] < 1 - 1e-8);
    series.forEach((one, i) => {
      if (one.done) return;
      const term = shares[i + 1];
      const ratio = term / one.term;
      const geometric = edges[1] > 1e3 && Math.abs(ratio - one.ratio) < 1e-4;
      one.sum += term;
      if (geometric) one.sum += ratio > 0.995 ? Infinity : (term * ratio) / (1 - ratio);
      Object.assign(one, { term, ratio, done: geometric || (exhausted && !(term > 1e-18)) });
    });
  }
  return series.map(({ sum, done }) => (done ? sum : Infinity));
}

/** Quantiles that cut any law into smooth pieces. The tail begins at the last. */
const landmarks = [1e-10, 1e-5, 0.003, 0.1, 0.5, 0.9, 0.99, 0.9999];
const bodySettled = (change: number): boolean => !(change > 2e-9);

/** The law's body cut at the landmarks and at `probs`. */
function slice(law: TimeLaw, probs: readonly number[], order: number) {
  const levels = [...new Set([...landmarks, ...probs])].sort((a, b) => a - b);
  const edges = invertCdf(law.cdf, levels, 1e-8);
  // Quantiles at one jump agree only to the search's precision.
  for (let i = 1; i < edges.length; i++) edges[i] = Math.max(edges[i], edges[i - 1]);
  if (!edges.every(Number.isFinite)) return undefined;
  const median = edges[levels.indexOf(0.5)];
  const cut = edges[edges.length - 1];
  const survival: Sampled = (times) => law.cdf(times).map((p) => 1 - p);
  const body = integrals(survival, edges, edges[0], bodySettled);
  return { levels, edges, body, tail: tailMoments(law, cut, Math.max(cut - median, 1e-3) / 2, order) };
}

/** From E[(T - a)^k] = the integral of k (t - a)^(k - 1) (1 - CDF) above a, the earliest time. */
export function meanAndSd(law: TimeLaw): { mean: number; sd: number } {
  const sliced = slice(law, [], 2);
  if (!sliced) return { mean: NaN, sd: NaN };
  const { edges, body, tail } = sliced;
  const span = edges[edges.length - 1] - edges[0];
  const first = body.reduce((sum, part) => sum + part[0], tail[0]);
  const second = body.reduce((sum, part) => sum + 2 * part[1], tail[1] + 2 * span * tail[0]);
  return { mean: edges[0] + first, sd: second < Infinity ? Math.sqrt(Math.max(second - first ** 2, 0)) : Infinity };
}

/** The mean time in each of the slices that the ascending `cuts`, which are probabilities, make of the law. */
export function sliceMeans(law: TimeLaw, cuts: readonly number[]): number[] {
  const sliced = slice(law, cuts, 1);
  if (!sliced) return [...cuts, 1].map(() => NaN);
  const { levels, edges, body, tail } = sliced;
  // The integral of the quantile function from 0 to p is a + (the integral of 1 - CDF from a to q) - (1 - p) q.
  const running = [edges[0]];
  for (const [area] of body) running.push(running[running.length - 1] + area);
  const upTo = cuts.map((p) => running[levels.indexOf(p)] - (1 - p) * edges[levels.indexOf(p)]);
  const areas = [0, ...upTo, running[running.length - 1] + tail[0]];
  const ends = [0, ...cuts, 1];
  return ends.slice(1).map((p, i) => (areas[i + 1] - areas[i]) / (p - ends[i]));
}
