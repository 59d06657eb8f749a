import { type Eigensystem, type Matrix, dot, symmetricEigen, zeros } from "@firstpass/numerics/matrix";
import { type Component, type Mixture, component, logDensity } from "./mixture.ts";

export interface WeightedPoint {
  readonly point: number[];
  /** How many independent draws it stands for. */
  weight: number;
  /** Each component's share of it. */
  shares: number[];
}

interface Moments {
  readonly weight: number;
  readonly mean: number[];
  /** The weighted sum of squares and products about the mean. */
  readonly squares: Matrix;
}

function moments(points: readonly WeightedPoint[], k: number): Moments {
  const size = points[0].point.length;
  const mean = points[0].point.map(() => 0);
  let total = 0;
  for (const { point, weight, shares } of points) {
    const share = weight * shares[k];
    total += share;
    for (let j = 0; j < size; j++) mean[j] += share * point[j];
  }
  for (let j = 0; j < size; j++) mean[j] /= total;
  const squares = zeros(size);
  const offset = new Float64Array(size);
  for (const { point, weight, shares } of points) {
    const share = weight * shares[k];
    for (let i = 0; i < size; i++) {
      offset[i] = point[i] - mean[i];
      const row = squares[i];
      for (let j = 0; j <= i; j++) row[j] += share * offset[i] * offset[j];
    }
  }
  for (let i = 0; i < size; i++) for (let j = 0; j < i; j++) squares[j][i] = squares[i][j];
  return { weight: total, mean, squares };
}

/** Each covariance leans on the average one, which keeps a component with few points from collapsing. */
function estimate(points: readonly WeightedPoint[]): Component[] {
  const size = points[0].point.length;
  const all = points[0].shares.map((_, k) => moments(points, k));
  const total = all.reduce((sum, { weight }) => sum + weight, 0);
  const parts = all.filter(({ weight }) => weight > 0.005 * total);
  const pooled = zeros(size).map((row, i) =>
    row.map((_, j) => parts.reduce((sum, { squares }) => sum + squares[i][j], 0) / total),
  );
  return parts.map(({ weight, mean, squares }) => {
    const covariance = squares.map((row, i) => row.map((entry, j) => (entry + size * pooled[i][j]) / (weight + size)));
    return component(weight / total, mean, covariance);
  });
}

/** The means and standard deviations of component `k`, and the eigensystem of its correlations, the largest first. */
export function principalAxes(
  points: readonly WeightedPoint[],
  k: number,
): Eigensystem & { mean: number[]; spreads: number[] } {
  const { weight, mean, squares } = moments(points, k);
  const spreads = squares.map((row, j) => Math.sqrt(row[j] / weight) || 1);
  const correlations = squares.map((row, i) => row.map((entry, j) => entry / (weight * spreads[i] * spreads[j])));
  const { values, vectors } = symmetricEigen(correlations);
  return { mean, spreads, values: values.reverse(), vectors: vectors.reverse() };
}

/** Cuts the heaviest component across its longest ridge, which is where a posterior bends. */
function split(points: readonly WeightedPoint[]): void {
  const weights = points[0].shares.map((_, k) => points.reduce((sum, one) => sum + one.weight * one.shares[k], 0));
  const heaviest = weights.indexOf(Math.max(...weights));
  const { mean, spreads, vectors } = principalAxes(points, heaviest);
  const axis = vectors[0].map((entry, j) => entry / spreads[j]);
  const middle = dot(axis, mean);
  for (const { point, shares } of points) {
    const moved = dot(axis, point) > middle ? shares[heaviest] : 0;
    shares[heaviest] -= moved;
    shares.push(moved);
  }
}

/** Fits a mixture by EM from the points' present shares, adding as many components as the points can support. */
export function fitMixture(points: readonly WeightedPoint[]): Mixture {
  const size = points[0].point.length;
  const total = points.reduce((sum, { weight }) => sum + weight, 0);
  const wanted = Math.min(5, Math.floor(total / (10 + 2.5 * size * (size + 3))));
  while (points[0].shares.length < wanted) split(points);
  let mixture = estimate(points);
  for (let round = 0; round < 6 && mixture.length > 1; round++) {
    for (const { point, shares } of points) {
      shares.length = mixture.length;
      logDensity(mixture, point, shares);
    }
    mixture = estimate(points);
  }
  return mixture;
}

/** One component with the mean and covariance of all the points. */
export function fitOne(points: readonly WeightedPoint[]): Component {
  return estimate(points.map(({ point, weight }) => ({ point, weight, shares: [1] })))[0];
}
