import type { Curve, Varying } from "@firstpass/core";

/** A curve's values at `points`. */
export function valuesOf(
  curve: Curve,
  points: Float64Array,
  out: Float64Array = new Float64Array(points.length),
): Float64Array {
  if (typeof curve === "number") out.fill(curve);
  else curve.values(points, out);
  return out;
}

export function valueAt(curve: Curve, point: number): number {
  return typeof curve === "number" ? curve : valuesOf(curve, Float64Array.of(point))[0];
}

/** A curve from a scalar function and, if given, its derivative. */
export function varying(f: (x: number) => number, slope?: (x: number) => number, breaks?: readonly number[]): Varying {
  const over = (g: (x: number) => number) => (points: Float64Array, out: Float64Array) => {
    for (let i = 0; i < points.length; i++) out[i] = g(points[i]);
  };
  return { values: over(f), slopes: slope && over(slope), breaks };
}
