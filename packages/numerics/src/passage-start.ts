// Where a diffusion starts, and the first-passage density that follows from that alone at short times.
import type { Diffusion, Variability, Varying } from "@firstpass/core";
import { valueAt } from "./curve.ts";
import { borrowed } from "./passage-arrays.ts";
import { type Grid, integralOf } from "./passage-grid.ts";
import type { Rule } from "./quadrature.ts";
import { atomsOf, bulkEnd, bulkOf, constantOf, densitiesOf } from "./variability.ts";

/** The barriers and powers of `Passage.onset`. */
export function onsetOf({ start, bound, noise }: Diffusion): number[] {
  const height = valueAt(bound, 0);
  const twice = 2 * valueAt(noise, 0) ** 2;
  const upper = Math.max(height - bulkEnd(start, 1), 0);
  const lower = Math.max(height + bulkEnd(start, 0), 0);
  return [
    (upper * upper) / twice,
    (lower * lower) / twice,
    onsetPower(start, upper / height),
    onsetPower(start, lower / height),
  ];
}

/** `gap` lies between the start and the bound, and is a share of the bound. */
function onsetPower(start: Variability, gap: number): number {
  if (bulkEnd(start, 0) === bulkEnd(start, 1)) return -1.5;
  if (start.kind !== "beta") return -0.5;
  const shape = Math.min(start.shape, 12);
  return gap > 1e-9 ? shape - 1.5 : shape / 2 - 1;
}

const LOGIT_REACH = 18;

function logitStep(start: Variability, accuracy: number): number {
  const peaked = { constant: 1, uniform: 1, beta: start.kind === "beta" ? start.shape / 6 : 1, normal: 6, density: 5 };
  return Math.PI ** 2 / 2 / (3 - Math.log(accuracy)) / Math.sqrt(Math.max(peaked[start.kind], 1));
}

/** About how many points `StartSums` adds up. */
export function startCount(start: Variability, accuracy: number): number {
  if (start.kind === "constant") return 1;
  const pieces = 1 + (start.kind === "density" ? (start.density.breaks?.length ?? 0) : 0);
  return (pieces * 2 * LOGIT_REACH) / logitStep(start, accuracy);
}

/**
 * The start as ascending points, good to about `accuracy` for a Gaussian kernel of any width at either end: the
 * trapezoid rule after a logistic change of variable, between one break of the density and the next.
 */
function startPoints(start: Variability, accuracy: number): Rule {
  const atoms = atomsOf(start);
  const [from, to] = bulkOf(start);
  const step = logitStep(start, accuracy);
  const breaks = start.kind === "density" ? (start.density.breaks ?? []).filter((x) => from < x && x < to) : [];
  const edges = [from, ...breaks, to];
  const side = Math.ceil(LOGIT_REACH / step);
  const count = (edges.length - 1) * (2 * side + 1);
  const [nodes, weights, heights] = [borrowed(count), borrowed(count), borrowed(count)];
  writeLogistic(edges, step, side, nodes, weights);
  densitiesOf(start)(nodes, heights);
  weighBy(heights, weights);
  // A clamped normal's atoms lie at the ends, where the outermost points already are.
  for (const { value, mass } of atoms) weights[value <= from ? 0 : count - 1] += value < from || value > to ? 0 : mass;
  return { nodes, weights };
}

function writeLogistic(edges: number[], step: number, side: number, nodes: Float64Array, weights: Float64Array): void {
  const ratio = Math.exp(step);
  for (let piece = 0, at = 0; piece + 1 < edges.length; piece++) {
    const width = edges[piece + 1] - edges[piece];
    for (let i = -side, odds = Math.exp(-side * step); i <= side; i++, odds *= ratio) {
      nodes[at] = edges[piece] + (width * odds) / (1 + odds);
      weights[at++] = (width * step * odds) / (1 + odds) ** 2;
    }
  }
}

function weighBy(heights: Float64Array, weights: Float64Array): void {
  for (let i = 0; i < weights.length; i++) weights[i] *= heights[i] < Infinity ? heights[i] : 0;
}

/** Sums over the starts of the Gaussian density at a bound, for the first term of a first-passage density. */
export class StartSums {
  private readonly points: Rule;
  private readonly bound: number;
  /** The log of a common factor. Over it, the sums of the terms, of terms times distances, and of the first images. */
  logScale = 0;
  bare = 0;
  near = 0;
  image = 0;

  constructor({ start, bound }: Diffusion, accuracy: number) {
    const point = constantOf(start);
    this.points =
      point === undefined
        ? startPoints(start, accuracy)
        : { nodes: borrowed(1).fill(point), weights: borrowed(1).fill(1) };
    this.bound = valueAt(bound, 0);
  }

  /** For the bound on the side of `sign`, which has come `nearer` and now lies `width` from the other. */
  sum(sign: number, nearer: number, variance: number, width: number): void {
    const { nodes, weights } = this.points;
    const { bound } = this;
    const perVariance = 1 / variance;
    const last = nodes.length - 1;
    let logScale = -Infinity;
    let near = 0;
    let bare = 0;
    let image = 0;
    for (let k = 0; k <= last; k++) {
      const at = sign > 0 ? last - k : k;
      if (weights[at] === 0) continue;
      const distance = bound - sign * nodes[at];
      const exponent = -0.5 * (distance - nearer) ** 2 * perVariance;
      if (exponent < logScale - 60 && distance > nearer) break;
      if (exponent > logScale + 50) {
        const shrink = Math.exp(logScale - exponent);
        near *= shrink;
        bare *= shrink;
        image *= shrink;
        logScale = exponent;
      }
      const term = exponent === logScale ? weights[at] : weights[at] * Math.exp(exponent - logScale);
      const mirrored = -2 * width * (2 * bound - distance) * perVariance;
      near += term * distance;
      bare += term;
      if (mirrored > -30) image += term * (4 * bound - distance) * Math.exp(mirrored);
    }
    this.logScale = logScale;
    this.near = near;
    this.bare = bare;
    this.image = image;
  }
}

/**
 * At each knot, what makes the process a Brownian motion: with growth = exp(integral of leak),
 * growth X - start - pushed - V elapsed has mean 0 and this variance, where V is the trial's own part of the drift.
 */
export interface Frame {
  readonly growth: Float64Array;
  readonly pushed: Float64Array;
  readonly elapsed: Float64Array;
  readonly variance: Float64Array;
}

function squared(curve: Varying): Varying {
  return {
    values(points, out) {
      curve.values(points, out);
      for (let i = 0; i < out.length; i++) out[i] *= out[i];
    },
  };
}

/** Exact for a constant leak with constant drift and noise, or no leak; otherwise of second order in the step. */
export function frameOf(
  { noise, leak = 0 }: Diffusion,
  grid: Pick<Grid, "times" | "steps">,
  pushed: Float64Array,
): Frame {
  const { times } = grid;
  const variance = integralOf(typeof noise === "number" ? noise * noise : squared(noise), grid);
  const growth = borrowed(times.length).fill(1);
  if (leak === 0) return { growth, pushed, elapsed: times, variance };
  const leaked = integralOf(leak, grid);
  const frame = {
    growth,
    pushed: borrowed(times.length),
    elapsed: borrowed(times.length),
    variance: borrowed(times.length),
  };
  for (let i = 1; i < times.length; i++) {
    const change = leaked[i] - leaked[i - 1];
    const rise = Math.expm1(change);
    const before = growth[i - 1];
    const mean = before * (change === 0 ? 1 : rise / change);
    growth[i] = before * (1 + rise);
    frame.pushed[i] = frame.pushed[i - 1] + mean * (pushed[i] - pushed[i - 1]);
    frame.elapsed[i] = frame.elapsed[i - 1] + mean * (times[i] - times[i - 1]);
    frame.variance[i] = frame.variance[i - 1] + mean * before * (1 + rise / 2) * (variance[i] - variance[i - 1]);
  }
  return frame;
}
