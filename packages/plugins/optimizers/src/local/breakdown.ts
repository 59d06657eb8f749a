// A cost that is made of many numbers tells its curvature through their first derivatives.
import type { Objective } from "@firstpass/core";
import { dot, type Matrix, zeros } from "@firstpass/numerics/matrix";
import { norm } from "./quadratic.ts";

export interface Breakdown {
  parts(points: readonly Float64Array[]): Promise<(Float64Array | undefined)[]>;
  value(parts: Float64Array): number;
  /** From the parts' slopes along each coordinate, which it overwrites. */
  information?(slopes: readonly Float64Array[], parts: Float64Array): Matrix;
}

export function breakdownOf(objective: Objective): Breakdown | undefined {
  if (objective.terms) return { parts: objective.terms.bind(objective), value: total, information: ofTrials };
  if (objective.residuals) return { parts: objective.residuals.bind(objective), value: norm, information: gaussNewton };
  return undefined;
}

/** The cost as its only part. */
export function undivided(objective: Objective): Breakdown {
  return {
    parts: async (points) => Array.from(await objective.evaluate(points), (value) => Float64Array.of(value)),
    value: total,
  };
}

function total(terms: Float64Array): number {
  let sum = 0;
  for (let i = 0; i < terms.length; i++) sum += terms[i];
  return sum;
}

function products(slopes: readonly Float64Array[], factor: number): Matrix {
  const matrix = zeros(slopes.length);
  for (let i = 0; i < slopes.length; i++)
    for (let j = 0; j <= i; j++) matrix[i][j] = matrix[j][i] = factor * dot(slopes[i], slopes[j]);
  return matrix;
}

/**
 * The sum over trials of gradient × gradient' (Berndt, Hall, Hall and Hausman 1974). That overstates the curvature of
 * a trial far out in a tail about as many times as its cost exceeds the others', so such a trial is weighted down.
 */
function ofTrials(scores: readonly Float64Array[], terms: Float64Array): Matrix {
  const usual = total(terms) / terms.length;
  for (let trial = 0; trial < terms.length; trial++) {
    const excess = terms[trial] - usual - 1;
    if (excess > 1) for (let i = 0; i < scores.length; i++) scores[i][trial] /= Math.sqrt(excess);
  }
  return products(scores, 1);
}

/** J'J / |r|, with which a Newton step on the length of the residuals r is the Gauss-Newton step on its square. */
function gaussNewton(slopes: readonly Float64Array[], residuals: Float64Array): Matrix {
  return products(slopes, 1 / (norm(residuals) || 1));
}
