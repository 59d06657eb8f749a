// Mixtures of multivariate t distributions, as plain data.
import type { Point, Random } from "@firstpass/core";
import { cholesky } from "@firstpass/numerics/matrix";
import { drawGamma } from "@firstpass/numerics/random";

export interface Component {
  readonly weight: number;
  readonly mean: number[];
  /** The Cholesky factor of the scale matrix. */
  readonly factor: number[][];
  /** The product of the factor's diagonal, as a logarithm. */
  readonly logVolume: number;
}

export type Mixture = readonly Component[];

/** Degrees of freedom. They grow with the dimension, or the radius of a draw would vary far more than a posterior's. */
function freedom(size: number): number {
  return 3 + 1.5 * size;
}

export function component(weight: number, mean: Point, covariance: readonly ArrayLike<number>[]): Component {
  const rows = covariance.map((row) => Array.from(row));
  let factor = cholesky(rows);
  for (let ridge = 1e-10; !factor && ridge < 1e3; ridge *= 100) {
    factor = cholesky(rows.map((row, j) => row.with(j, row[j] * (1 + ridge) + ridge ** 2)));
  }
  if (!factor) throw new Error("The covariance of a proposal is not finite.");
  const logVolume = factor.reduce((sum, row, j) => sum + Math.log(row[j]), 0);
  return { weight, mean: [...mean], factor: factor.map((row) => Array.from(row)), logVolume };
}

export function widened({ mean, factor, logVolume }: Component, weight: number, by: number): Component {
  const wider = factor.map((row) => row.map((entry) => entry * by));
  return { weight, mean, factor: wider, logVolume: logVolume + mean.length * Math.log(by) };
}

const solved: number[] = [];

/** The squared Mahalanobis distance. It is the inner loop of both fitting and proposing, so it allocates nothing. */
export function distance({ mean, factor }: Component, point: Point): number {
  let sum = 0;
  for (let j = 0; j < mean.length; j++) {
    const row = factor[j];
    let rest = point[j] - mean[j];
    for (let k = 0; k < j; k++) rest -= row[k] * solved[k];
    rest /= row[j];
    solved[j] = rest;
    sum += rest * rest;
  }
  return sum;
}

/** The log density up to a constant. Fills `shares` with each component's share of it. */
export function logDensity(mixture: Mixture, point: Point, shares: number[]): number {
  const nu = freedom(point.length);
  let top = -Infinity;
  for (let k = 0; k < mixture.length; k++) {
    shares[k] = -0.5 * (nu + point.length) * Math.log(1 + distance(mixture[k], point) / nu) - mixture[k].logVolume;
    if (shares[k] > top) top = shares[k];
  }
  let sum = 0;
  for (let k = 0; k < mixture.length; k++) sum += shares[k] = mixture[k].weight * Math.exp(shares[k] - top);
  for (let k = 0; k < mixture.length; k++) shares[k] /= sum;
  return top + Math.log(sum);
}

/** An index, with chances in proportion to the weights. */
export function pick(weights: readonly number[], random: Random): number {
  let rest = random.uniform() * weights.reduce((sum, weight) => sum + weight, 0);
  for (let k = 0; k < weights.length - 1; k++) if ((rest -= weights[k]) < 0) return k;
  return weights.length - 1;
}

/** Adds `spread` times a normal draw with the component's scale matrix, in place. */
export function addNoise({ factor }: Component, point: number[], spread: number, random: Random): number[] {
  for (let k = 0; k < point.length; k++) {
    const noise = spread * random.normal();
    for (let j = k; j < point.length; j++) point[j] += factor[j][k] * noise;
  }
  return point;
}

export function draw(mixture: Mixture, random: Random): number[] {
  const weights = mixture.map(({ weight }) => weight);
  const chosen = mixture[pick(weights, random)];
  const nu = freedom(chosen.mean.length);
  return addNoise(chosen, chosen.mean.slice(), Math.sqrt(nu / (2 * drawGamma(random, nu / 2))), random);
}

/**
 * A Crank-Nicolson move that is reversible with respect to the component: a random walk for a small step, a fresh draw
 * for a step of 1. A t variable is a normal one with a random scale, so the move first draws that scale given the point.
 */
export function drawNear(chosen: Component, point: Point, step: number, random: Random): number[] {
  const nu = freedom(point.length);
  const scale = Math.sqrt((nu + distance(chosen, point)) / (2 * drawGamma(random, (nu + point.length) / 2)));
  const kept = Math.sqrt(1 - step * step);
  const centre = chosen.mean.map((mean, j) => mean + kept * (point[j] - mean));
  return addNoise(chosen, centre, step * scale, random);
}
