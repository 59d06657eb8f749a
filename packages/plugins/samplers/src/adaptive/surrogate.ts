// Quadratic stand-ins for log densities. They only shape proposals, so their errors cost speed and never exactness.
import type { Point, PriorDistribution } from "@firstpass/core";
import {
  type Matrix,
  addOuter,
  cholesky,
  dot,
  fromEigen,
  multiply,
  solveCholesky,
  solveLower,
  symmetricEigen,
  zeros,
} from "@firstpass/numerics/matrix";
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

/** The products of pairs, scaled like Hermite polynomials so that one ridge suits every term. */
function features(whitened: Float64Array): Float64Array {
  const size = whitened.length;
  const row = new Float64Array((size * (size + 3)) / 2 + 1);
  row[0] = 1;
  row.set(whitened, 1);
  for (let j = 0, at = size + 1; j < size; j++) {
    for (let k = 0; k < j; k++) row[at++] = whitened[j] * whitened[k];
    row[at++] = Math.SQRT1_2 * (whitened[j] ** 2 - 1);
  }
  return row;
}

function ridgeRegression(rows: readonly Float64Array[], values: readonly number[]): Float64Array | undefined {
  const normal = zeros(rows[0].length);
  const right = new Float64Array(normal.length);
  const mean = values.reduce((sum, value) => sum + value, 0) / values.length;
  rows.forEach((row, i) => {
    addOuter(normal, 1, row, row);
    for (let j = 0; j < row.length; j++) right[j] += row[j] * (values[i] - mean);
  });
  normal.forEach((row, j) => (row[j] += j === 0 ? 0 : 3));
  const factor = cholesky(normal);
  return factor && solveCholesky(factor, right);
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
  const fit = ridgeRegression(
    points.map((point) => features(multiply(whiten, offsetOf(point)))),
    points.map((point, i) => heights[i] - heightOf(old, point)),
  );
  if (!fit?.every(Number.isFinite)) return old;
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
