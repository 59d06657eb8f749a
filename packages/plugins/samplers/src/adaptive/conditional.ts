// A subject's posterior given the population, approximated by the product of its surrogate and the populations'
// parabolas, and cut to the supports one coefficient at a time. It maps coefficients to scores that are close to
// independent standard normals whatever the population's values are.
import type { Point, Unknown } from "@firstpass/core";
import { normalCdf, normalQuantile } from "@firstpass/numerics/normal";
import type { Parabola, Surrogate } from "./surrogate.ts";

export interface Conditional {
  readonly unknowns: readonly Unknown[];
  readonly mean: readonly number[];
  /** The Cholesky factor of the precision: its rows up to the diagonal, end to end. */
  readonly factor: readonly number[];
}

export interface Mapped {
  readonly point: number[];
  readonly scores: number[];
  /** log |d point / d scores|; not finite where rounding defeats the map. */
  readonly logJacobian: number;
}

/** Two are made for each subject in every sweep, so it factors and solves in one pass over a single plain array. */
export function conditional(
  unknowns: readonly Unknown[],
  { centre, slope, precision }: Surrogate,
  curves: readonly Parabola[],
): Conditional | undefined {
  const size = centre.length;
  const factor: number[] = [];
  const mean = centre.slice();
  for (let j = 0; j < size; j++) {
    const curve = curves[j];
    const row = rowStart(j);
    let diagonal = precision[j][j] + curve.precision;
    let pull = slope[j] + curve.slope - curve.precision * (centre[j] - curve.centre);
    for (let k = 0; k < j; k++) {
      const earlier = rowStart(k);
      let entry = precision[j][k];
      for (let m = 0; m < k; m++) entry -= factor[row + m] * factor[earlier + m];
      entry /= factor[earlier + k];
      factor.push(entry);
      diagonal -= entry * entry;
      pull -= entry * mean[k];
    }
    if (!(diagonal > 0)) return undefined;
    factor.push(Math.sqrt(diagonal));
    mean[j] = pull / factor[row + j];
  }
  colour(factor, mean);
  for (let j = 0; j < size; j++) mean[j] += centre[j];
  return { unknowns, mean, factor };
}

const rowStart = (j: number): number => (j * (j + 1)) >> 1;

/** Solves L' x = vector in place, which gives standard normals the covariance whose precision is L L'. */
export function colour(factor: readonly number[], vector: number[]): number[] {
  for (let j = vector.length - 1; j >= 0; j--) {
    for (let k = j + 1; k < vector.length; k++) vector[j] -= factor[rowStart(k) + j] * vector[k];
    vector[j] /= factor[rowStart(j) + j];
  }
  return vector;
}

/** A bound more than this many standard deviations away is left to the acceptance test. */
const reach = 4;

export function toScores(approximation: Conditional, point: Point): Mapped {
  return walk(approximation, point.slice(), point.slice(), true);
}

export function fromScores(approximation: Conditional, scores: Point): Mapped {
  return walk(approximation, scores.slice(), scores.slice(), false);
}

/** Takes the coefficients from last to first, each a truncated normal given those already taken. */
function walk({ unknowns, mean, factor }: Conditional, point: number[], scores: number[], scoring: boolean): Mapped {
  let squares = 0;
  let volume = 1;
  for (let j = point.length - 1; j >= 0; j--) {
    const sd = 1 / factor[rowStart(j) + j];
    const { support } = unknowns[j];
    let centre = mean[j];
    for (let k = j + 1; k < point.length; k++) centre -= sd * factor[rowStart(k) + j] * (point[k] - mean[k]);
    centre = Math.min(Math.max(centre, support[0] - reach * sd), support[1] + reach * sd);
    const cutBelow = centre - support[0] > reach * sd ? 0 : normalCdf((support[0] - centre) / sd);
    const cutAbove = support[1] - centre > reach * sd ? 0 : normalCdf((centre - support[1]) / sd);
    const mass = 1 - cutBelow - cutAbove;
    let standard = scoring ? (point[j] - centre) / sd : scores[j];
    if (scoring) scores[j] = mass === 1 ? standard : untruncate(standard, cutBelow, cutAbove, mass);
    else {
      if (mass < 1) standard = truncate(scores[j], cutBelow, cutAbove, mass);
      point[j] = centre + sd * standard;
    }
    squares += standard * standard - scores[j] * scores[j];
    volume *= sd * mass;
  }
  return { point, scores, logJacobian: 0.5 * squares + Math.log(volume) };
}

/** The quantile of the truncated normal that matches a normal score, through whichever tail is smaller. */
function truncate(score: number, cutBelow: number, cutAbove: number, mass: number): number {
  return score < 0
    ? normalQuantile(cutBelow + mass * normalCdf(score))
    : -normalQuantile(cutAbove + mass * normalCdf(-score));
}

function untruncate(standard: number, cutBelow: number, cutAbove: number, mass: number): number {
  const below = (normalCdf(standard) - cutBelow) / mass;
  return below < 0.5 ? normalQuantile(below) : -normalQuantile((normalCdf(-standard) - cutAbove) / mass);
}
