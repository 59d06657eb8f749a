// Points in a box whose ends may be infinite.
import type { Random } from "@firstpass/core";
import { shuffle } from "./random.ts";

export interface Box {
  readonly lower: Float64Array;
  readonly upper: Float64Array;
}

export function clamp({ lower, upper }: Box, point: Float64Array): Float64Array {
  return point.map((value, i) => Math.min(upper[i], Math.max(lower[i], value)));
}

/** point + length × direction. */
export function along(point: Float64Array, length: number, direction: ArrayLike<number>): Float64Array {
  const moved = new Float64Array(point.length);
  for (let i = 0; i < moved.length; i++) moved[i] = point[i] + length * direction[i];
  return moved;
}

/** A copy of the point with one coordinate replaced. */
export function withValue(point: Float64Array, index: number, value: number): Float64Array {
  const copy = point.slice();
  copy[index] = value;
  return copy;
}

/** A finite part of the box around `point`: the box itself, unless it is endless or far wider than the point is large. */
export function finitePart({ lower, upper }: Box, point: Float64Array): Box {
  const reach = point.map((value, i) =>
    upper[i] - lower[i] < Infinity ? 100 * Math.max(Math.abs(value), 1) : Math.max(Math.abs(value), 0.25),
  );
  return {
    lower: lower.map((end, i) => Math.max(end, point[i] - reach[i])),
    upper: upper.map((end, i) => Math.min(end, point[i] + reach[i])),
  };
}

/** The length by which to measure each coordinate near `point`. */
export function scales(box: Box, point: Float64Array): Float64Array {
  const { lower, upper } = finitePart(box, point);
  return upper.map((end, i) => end - lower[i] || 1);
}

/** Points in a finite box, one in each of `count` equal slices of every coordinate (McKay, Beckman and Conover 1979). */
export function latinHypercube({ lower, upper }: Box, count: number, random: Random): Float64Array[] {
  const points = Array.from({ length: count }, () => new Float64Array(lower.length));
  lower.forEach((from, i) => {
    const slices = shuffle(random, [...points.keys()]);
    points.forEach((point, k) => (point[i] = from + ((upper[i] - from) * (slices[k] + random.uniform())) / count));
  });
  return points;
}

/** The index of the lowest value; the first of equals. */
export function lowest(values: ArrayLike<number>): number {
  let best = 0;
  for (let i = 1; i < values.length; i++) if (values[i] < values[best]) best = i;
  return best;
}
