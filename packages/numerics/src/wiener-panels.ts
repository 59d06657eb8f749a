// Cuts the time axis into panels on each of which a first-passage density is close to a polynomial, in the relative
// sense. The edges depend smoothly on the process and not on the times asked for, which keeps a likelihood smooth.
import type { Passage } from "./wiener-kernel.ts";

/** The distance from the boundary of the start that contributes most at this time. */
function heaviestStart({ near, reach, drift }: Passage, time: number): number {
  return Math.min(Math.max(-drift * time, near - reach), near + reach);
}

/** The rate at which the density falls at late times without drift: pi^2 / (2 a^2). */
function slowestRate({ near, far }: Passage): number {
  return (0.5 * Math.PI * Math.PI) / ((near + far) * (near + far));
}

/**
 * The log density without its powers of time: -(x + v t)^2 / (2 t (1 + e t)) - pi^2 t / (2 a^2), with e the drift's
 * variance. It has one peak.
 */
export function envelope(passage: Passage, time: number): number {
  if (!(time > 0 && time < Infinity)) return -Infinity;
  const position = heaviestStart(passage, time) + passage.drift * time;
  return -0.5 * (position / time) * (position / (1 + passage.driftVariance * time)) - slowestRate(passage) * time;
}

/**
 * Where the envelope peaks. With n = x / t its slope vanishes at ((v - e x) / (n + e x))^2 + (pi / (a n))^2 = 1. The left
 * side is convex and falls, so Newton's method from below cannot overshoot.
 */
export function peakTime(passage: Passage): number {
  const start = passage.near - passage.reach;
  const pull = passage.driftVariance * start;
  const speed = Math.abs(passage.drift - pull);
  const least = Math.PI / (passage.near + passage.far);
  let n = Math.max(least, speed - pull);
  for (let round = 0; round < 200; round++) {
    const first = (speed / (n + pull)) ** 2;
    const second = (least / n) ** 2;
    const step = (first + second - 1) / (2 * (first / (n + pull) + second / n));
    n += step;
    if (!(step > 1e-8 * n)) break;
  }
  return start / n;
}

/** How fast the density changes with the logarithm of time: from the envelope's slope and curvature, and the powers. */
export function pace(passage: Passage, time: number): number {
  const start = heaviestStart(passage, time);
  const spread = 1 + passage.driftVariance * time;
  const speed = (passage.drift - passage.driftVariance * start) / spread;
  const rise = (start * start) / time;
  const fall = speed * speed * time;
  const slope = 0.5 * (rise - fall) - slowestRate(passage) * time;
  const curvature = Math.abs(rise - (fall * passage.driftVariance * time) / spread);
  return Math.sqrt(slope * slope + 6 * curvature + 30);
}

/**
 * The edge that follows `edge`, later for a positive `change` and earlier for a negative one. The log density changes
 * by about that much between the two.
 */
export function nextEdge(passage: Passage, edge: number, change: number): number {
  const middle = edge * growth((0.5 * change) / pace(passage, edge));
  return edge * growth(change / pace(passage, middle));
}

/** Close to exp(x) for |x| up to about 1, and cheaper. */
function growth(x: number): number {
  const factor = 1 + Math.abs(x) + 0.5 * x * x;
  return x > 0 ? factor : 1 / factor;
}
