// The knots in time at which a diffusion is solved. Every knot moves continuously with the parameters.
import type { Curve, Diffusion, Invalid, Variability, Varying } from "@firstpass/core";
import { valueAt, valuesOf } from "./curve.ts";
import { borrowed, zeros } from "./passage-arrays.ts";
import { gaussLegendre } from "./quadrature.ts";
import { findRoot } from "./roots.ts";
import { bulkEnd, bulkOf } from "./variability.ts";

/** How time is cut up. Plain JSON. */
export interface Spacing {
  /** Steps from one break to the next. */
  readonly steps: number;
  /** The first knots lie as their index to this power. */
  readonly power: number;
  /** The decision time, in units of `timeScale`, after which an exponential tail stands in; 0 for none. */
  readonly reach: number;
  /** The grid ends once noise alone leaves e^-this undecided. By default only a falling bound ends it. */
  readonly depth?: number;
}

/** Moves the knots of a stretch, from and to a share of it. `closed` says that a break ends the stretch. */
export type Warp = (share: number, closed: boolean) => number;

export interface Grid {
  /** Stretches of steps + 1 knots, from break to break. */
  readonly times: Float64Array;
  /** The same, with the ends of each stretch moved just inside it: where to evaluate a curve that may jump. */
  readonly points: Float64Array;
  readonly steps: number;
  /** Whether the decision limit ends the grid. */
  readonly limited: boolean;
}

/** Steps turn from a power law to geometric growth at about this share of bound^2 / noise^2. */
const TURN = 0.12;
/** A collapsing bound is followed until at most e^-this is undecided. */
const COLLAPSED = 45;
export const MOST_BREAKS = 500;

/** The time in which noise alone carries evidence to a bound. */
export function timeScale({ bound, noise }: Diffusion): number {
  return (valueAt(bound, 0) / valueAt(noise, 0)) ** 2;
}

function hasBreaks(part: Curve | Diffusion["field"]): boolean {
  return typeof part === "object" && part.breaks !== undefined && part.breaks.length > 0;
}

/** The ascending times at which some part of the process has a jump or a kink. */
export function breaksOf({ drift, bound, noise, leak, field }: Diffusion): number[] {
  if (!(hasBreaks(drift) || hasBreaks(bound) || hasBreaks(noise) || hasBreaks(leak) || hasBreaks(field))) return [];
  const all: number[] = [];
  for (const part of [drift, bound, noise, leak, field])
    if (typeof part === "object" && part.breaks) all.push(...part.breaks);
  return all.sort((a, b) => a - b).filter((time, i) => time > 1e-12 && !(time <= all[i - 1] * (1 + 1e-7)));
}

/** The longest decision time that a response by the horizon can have. */
export function lastDecision(process: Diffusion, horizon: number): number {
  const { nonDecision } = process;
  return Math.max(0.02 * timeScale(process), timeLeft(nonDecision[0], horizon), timeLeft(nonDecision[1], horizon));
}

function timeLeft(delay: Variability, horizon: number): number {
  return Math.max(horizon - bulkEnd(delay, 0), delay.kind === "normal" ? 8 * delay.sd : 0);
}

/** Where the integral of the slowest decay, pi^2 noise^2 / (8 bound^2) - leak / 2, reaches `depth`; else `end`. */
function collapseTime(
  { bound, noise, leak = 0 }: Diffusion,
  breaks: readonly number[],
  end: number,
  depth: number,
): number {
  const marks = Array.from({ length: 33 }, (_, i) => end * (i / 32) ** 2);
  const times = Float64Array.from([...marks, ...breaks.filter((time) => time < end)]).sort();
  const middles = times.map((time, i) => (time + (times[i + 1] ?? time)) / 2);
  const [bounds, noises, leaks] = [valuesOf(bound, times), valuesOf(noise, middles), valuesOf(leak, middles)];
  const least = 1e-5 * bounds[0];
  let left = depth;
  for (let i = 0; i + 1 < times.length; i++) {
    // Over a straight piece of the bound, the integral of 1 / b^2 is the duration over the product of its ends.
    const pull = ((Math.PI * noises[i]) ** 2 / 8) * (1 / bounds[i]);
    const held = Math.max(leaks[i], 0) / 2;
    const margin = (time: number, height: number) => {
      const duration = time - times[i];
      const safe = height >= 0 ? height : 0;
      return Math.min(safe * (left + held * duration) - pull * duration, safe - least);
    };
    if (margin(times[i + 1], bounds[i + 1]) <= 0)
      return findRoot((time) => margin(time, valueAt(bound, time)), times[i], times[i + 1], 1e-15 * end);
    left -= Math.max(pull / bounds[i + 1] - held, 0) * (times[i + 1] - times[i]);
  }
  return end;
}

/** 1 / the time from `from` at which the bound would reach 0 if it kept its slope at `to`; 0 if it does not fall. */
function collapseRate(bound: Curve, from: number, to: number): number {
  if (typeof bound === "number") return 0;
  const last = valueAt(bound, to - 1e-9 * (to - from));
  const fall = Math.max(valueAt(bound, to - 1e-4 * (to - from)) - last, 0) * 1e4;
  return fall / ((last + fall) * (to - from));
}

/**
 * In each stretch t = turn (e^u - 1)^power at equal steps of u: fine at its start, where the density has a boundary
 * layer, and geometric later. Where the bound falls, t / (1 + t / pole) crowds the knots as the diffusion speeds up.
 */
export function gridOf(process: Diffusion, horizon: number, spacing: Spacing, warp?: Warp): Grid | Invalid {
  const { steps, power, reach, depth } = spacing;
  const { bound, noise, decisionLimit = Infinity } = process;
  const scale = timeScale(process);
  let end = Math.min(lastDecision(process, horizon), decisionLimit, reach * scale || Infinity);
  if (end === Infinity) end = 30 * scale;
  const breaks = breaksOf(process);
  if (depth || typeof bound !== "number" || typeof noise !== "number")
    end = collapseTime(process, breaks, end, depth ?? COLLAPSED);
  let stretches = 1;
  while (stretches <= breaks.length && breaks[stretches - 1] < end * (1 - 1e-7)) stretches++;
  if (stretches >= MOST_BREAKS) return { invalid: `the process has more than ${MOST_BREAKS} jumps or kinks` };
  if (!(end > 0)) return { invalid: "the bound must be above 0 after the start" };
  const turn = TURN * scale;
  const times = zeros(stretches * (steps + 1));
  const points = borrowed(times.length);
  for (let stretch = 0, first = 0; stretch < stretches; stretch++, first += steps + 1) {
    const from = stretch > 0 ? breaks[stretch - 1] : 0;
    const to = stretch + 1 < stretches ? breaks[stretch] : end;
    const rate = collapseRate(bound, from, to);
    const exponent = stretch === 0 || warp ? power : 2;
    const span = (to - from) / (1 - rate * (to - from)) / turn;
    const last = Math.log1p(exponent === 2 ? Math.sqrt(span) : span ** (1 / exponent));
    const growth = Math.expm1(last / steps);
    for (let i = 0, root = 0; i < steps; i++, root += (1 + root) * growth) {
      if (warp && i > 0) root = Math.expm1(last * warp(i / steps, to < end));
      const free = turn * (exponent === 2 ? root * root : root ** exponent);
      const time = from + free / (1 + rate * free);
      // In a very short stretch the first knots would round to one number.
      times[first + i] = points[first + i] = Math.max(time, from * (1 + 4e-15 * i * i));
    }
    times[first + steps] = to;
    points[first] = from + Math.max(1e-6 * (times[first + 1] - from), 2e-15 * from);
    points[first + steps] = to - Math.max(1e-9 * (to - from), 2e-15 * to);
  }
  return { times, points, steps, limited: end === decisionLimit };
}

/** The integral of a curve from 0 to each knot. The curve may have an integrable pole at the start of a stretch. */
export function integralOf(curve: Curve, { times, steps }: Pick<Grid, "times" | "steps">): Float64Array {
  const integral = borrowed(times.length);
  if (typeof curve === "number") for (let i = 0; i < times.length; i++) integral[i] = curve * times[i];
  else
    for (let first = 0; first < times.length; first += steps + 1)
      integrateStretch(curve, times, first, steps, integral);
  return integral;
}

function integrateStretch(
  curve: Varying,
  times: Float64Array,
  first: number,
  steps: number,
  integral: Float64Array,
): void {
  const origin = times[first];
  // Pieces that lead up to the first knot, each 8 times the one before, as far down as time can be told apart.
  const opening = times[first + 1] - origin;
  const extra = Math.max(0, Math.min(10, Math.floor(Math.log2(opening / (1e-13 * origin)) / 3)));
  const pieces = extra + steps - 1;
  const edges = borrowed(pieces + 1);
  for (let k = 0; k <= pieces; k++)
    edges[k] = k < extra ? opening / 2 ** (3 * (extra - k)) : times[first + 1 + k - extra] - origin;
  const points = borrowed(3 * pieces);
  const shares = borrowed(3 * pieces);
  writeNodes(origin, edges, points, shares);
  const values = valuesOf(curve, points, borrowed(3 * pieces));
  // Below the pieces the curve is taken for a power of time, whose exponent the lowest two nodes give.
  const exponent = Math.log(values[1] / values[0]) / Math.log((points[1] - origin) / (points[0] - origin));
  const pole = exponent < 0 && exponent > -1 ? exponent : 0;
  const before = first > 0 ? integral[first - 1] : 0;
  let sum = (values[0] * (edges[0] / (points[0] - origin)) ** pole * edges[0]) / (1 + pole);
  if (exponent < -0.999 && Math.abs(values[0]) * edges[0] > 1e-9) sum = values[0] * Infinity;
  integral[first] = before;
  for (let k = 0; k <= pieces; k++) {
    if (k >= extra) integral[first + 1 + k - extra] = before + sum;
    if (k < pieces) for (let j = 3 * k; j < 3 * k + 3; j++) sum += shares[j] * values[j];
  }
}

/** Three Gauss nodes and weights between each two edges, in the log of time since the origin where those lie far apart. */
function writeNodes(origin: number, edges: Float64Array, points: Float64Array, shares: Float64Array): void {
  const { nodes, weights } = gaussLegendre(3);
  for (let k = 0; k + 1 < edges.length; k++) {
    const low = edges[k];
    const high = edges[k + 1];
    const logarithmic = high > 1.3 * low;
    const half = logarithmic ? Math.log(high / low) / 2 : (high - low) / 2;
    for (let j = 0; j < 3; j++) {
      const offset = logarithmic ? low * Math.exp(half * (1 + nodes[j])) : low + half * (1 + nodes[j]);
      points[3 * k + j] = origin + offset;
      shares[3 * k + j] = weights[j] * (logarithmic ? half * offset : half);
    }
  }
}

/** The lowest power of time in a curve's change just after 0, up to 1. */
function leadingPower(curve: Curve, scale: number, integrated: boolean): number {
  if (typeof curve === "number") return 1;
  const [first, nearer, further] = valuesOf(curve, Float64Array.of(0, 1e-12 * scale, 1e-10 * scale));
  const [small, large] = integrated ? [nearer, 100 * further] : [nearer - first, further - first];
  const power = Math.log10(Math.abs(large / small)) / 2;
  return power < 0.99 && (integrated || Math.abs(small) > 1e-13 * first) ? Math.max(power, 0.1) : 1;
}

/** Whether the drift is infinite at time 0. */
export function hasPole(process: Diffusion): boolean {
  return leadingPower(process.drift, timeScale(process), true) < 1;
}

/** The power at which the first knots must crowd, for a drift with a pole, a bound with a cusp or a start near a bound. */
export function powerFor(process: Diffusion): number {
  const { drift, bound, start } = process;
  const scale = timeScale(process);
  const cusp = Math.min(leadingPower(drift, scale, true), leadingPower(bound, scale, false));
  const [from, to] = bulkOf(start);
  const gap = 1 - Math.max(-from, to) / valueAt(bound, 0);
  const spike = start.kind === "beta" ? Math.min(Math.max(4 / start.shape, 2), 5) : start.kind === "density" ? 3 : 2;
  const near = Math.min(Math.ceil(-Math.log(gap)), from < to ? 4 : 12);
  return Math.min(Math.max(2 / cusp, gap < 1e-9 && from < to ? spike : near), 12);
}

/**
 * The rate of the tail after the last knot, given the hazard there. Where the bounds draw away faster than the evidence
 * spreads, what has not decided by then never will.
 */
export function tailRateOf({ times, limited }: Grid, bound: Float64Array, noise: Float64Array, hazard: number): number {
  const last = times.length - 1;
  const widening = noise[last] * bound[last - 1] < noise[last - 1] * bound[last];
  if (limited || (widening && hazard * times[last] < 0.01)) return 0;
  return hazard > 0 && hazard < Infinity ? hazard : settledDecay(0, bound[last], noise[last]);
}

/** The hazard in the long run, for constant drift, bound and noise. */
export function settledDecay(drift: number, bound: number, noise: number): number {
  return ((Math.PI * noise) / bound) ** 2 / 8 + (drift / noise) ** 2 / 2;
}
