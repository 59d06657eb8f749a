// Quadratic stand-ins for log densities. They only shape proposals, so their errors cost speed and never exactness.
import type { Point, PriorDistribution } from "@firstpass/core";
import {
  type Matrix,
  cholesky,
  dot,
  fromEigen,
  multiply,
  solveLower,
  symmetricEigen,
} from "@firstpass/numerics/matrix";
import { quadraticTerms, regress } from "./regression.ts";
import { means, spreads } from "./traces.ts";

/** slope' (x - centre) - (x - centre)' precision (x - centre) / 2, for a subject's log likelihood. */
export interface Surrogate {
  readonly centre: number[];
  readonly slope: number[];
  readonly precision: number[][];
}

/** The same in one dimension, for a population. */
export interface Parabola {
  readonly centre: number;
  readonly slope: number;
  readonly precision: number;
}

/** The parabola through the log density at three quantiles, which is exact for a truncated normal. */
export function parabola(distribution: PriorDistribution): Parabola {
  const low = distribution.quantile(0.15);
  const centre = distribution.quantile(0.5);
  const high = distribution.quantile(0.85);
  const height = distribution.logDensity(centre);
  const rise = (height - distribution.logDensity(low)) / (centre - low);
  const fall = (distribution.logDensity(high) - height) / (high - centre);
  const precision = (2 * (rise - fall)) / (high - low);
  const slope = rise - 0.5 * precision * (centre - low);
  return { centre, slope, precision: Math.max(precision, 0.1 / (high - low) ** 2) };
}

/** What the parabolas leave out of a subject's log prior. The subject's surrogate takes up its average. */
export function misfit(distributions: readonly PriorDistribution[], curves: readonly Parabola[], point: Point): number {
  return curves.reduce((sum, { centre, slope, precision }, j) => {
    const offset = point[j] - centre;
    const exact = distributions[j].logDensity(point[j]) - distributions[j].logDensity(centre);
    return sum + exact - offset * (slope - 0.5 * precision * offset);
  }, 0);
}

function heightOf({ centre, slope, precision }: Surrogate, point: Point): number {
  const offset = point.map((x, j) => x - centre[j]);
  return dot(slope, offset) - 0.5 * dot(offset, multiply(precision, offset));
}

/** A M A' for a symmetric M, given the product of A with a vector. */
function sandwich(times: (vector: ArrayLike<number>) => Float64Array, middle: readonly ArrayLike<number>[]): Matrix {
  const half = middle.map(times);
  return half.map((_, j) => times(half.map((row) => row[j])));
}

/**
 * Corrects the surrogate by least squares at points that the chains visited. That makes it the best quadratic over
 * the posterior and not just at a mode (Salimans and Knowles 2013), from far fewer points than moments would need.
 */
export function refitSurrogate(old: Surrogate, points: readonly Point[], heights: readonly number[]): Surrogate {
  const centre = means(points);
  const widths = spreads([points]);
  const factor = cholesky(old.precision.map((row, j) => row.with(j, row[j] + 0.5 / widths[j] ** 2)));
  if (!factor) return old;
  const whiten = factor.map((_, j) => factor.map((row) => row[j]));
  const offsetOf = (point: Point): number[] => point.map((x, j) => x - centre[j]);
  const fit = regress(
    points.map((point) => quadraticTerms(multiply(whiten, offsetOf(point)), centre.length)),
    points.map((point, i) => heights[i] - heightOf(old, point)),
    3,
  );
  if (!fit) return old;
  const size = centre.length;
  const curvature = sandwich((vector) => solveLower(factor, vector), old.precision);
  for (let j = 0, at = size + 1; j < size; j++) {
    for (let k = 0; k < j; k++) curvature[k][j] = curvature[j][k] -= fit[at++];
    curvature[j][j] -= Math.SQRT2 * fit[at++];
  }
  const { values, vectors } = symmetricEigen(curvature);
  const concave = fromEigen({ values: values.map((value) => Math.max(value, 0)), vectors });
  const correction = multiply(factor, fit.subarray(1, size + 1));
  const shift = multiply(old.precision, offsetOf(old.centre));
  return {
    centre,
    slope: old.slope.map((slope, j) => slope + shift[j] + correction[j]),
    precision: sandwich((vector) => multiply(factor, vector), concave).map((row) => Array.from(row)),
  };
}
