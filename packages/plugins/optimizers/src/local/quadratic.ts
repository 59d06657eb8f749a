// Quadratic models g's + s'Hs / 2 of the change in cost over a step s.
import type { Box } from "@firstpass/numerics/box";
import { addOuter, cholesky, dot, type Matrix, multiply, solveCholesky, submatrix } from "@firstpass/numerics/matrix";

/** A step, and the change in the gradient over it. */
export interface Secant {
  readonly step: Float64Array;
  readonly change: Float64Array;
}

export function norm(vector: Float64Array): number {
  return Math.sqrt(dot(vector, vector));
}

/** How far the model falls over a step. */
export function modelGain(curvature: Matrix, gradient: Float64Array, step: Float64Array): number {
  return -dot(gradient, step) - dot(step, multiply(curvature, step)) / 2;
}

/** The BFGS update, in place. Powell's (1978) damping keeps the matrix positive definite. */
export function learn(curvature: Matrix, { step, change }: Secant): void {
  const expected = multiply(curvature, step);
  const modelled = dot(step, expected);
  if (!(modelled > 0)) return;
  const seen = dot(step, change);
  const share = seen >= 0.2 * modelled ? 1 : (0.8 * modelled) / (modelled - seen);
  const damped = change.map((value, i) => share * value + (1 - share) * expected[i]);
  addOuter(curvature, -1 / modelled, expected, expected);
  addOuter(curvature, 1 / dot(step, damped), damped, damped);
}

/** The step from `point` that minimises the model plus damping × s's / 2 inside the box, by an active-set method. */
export function boxStep(
  curvature: Matrix,
  gradient: Float64Array,
  box: Box,
  point: Float64Array,
  damping = 0,
): Float64Array {
  const size = point.length;
  const step = new Float64Array(size);
  const room = (i: number, sign: number): number => (sign < 0 ? box.lower[i] : box.upper[i]) - point[i];
  /** For each coordinate the end that holds it (-1 or 1), or 0. */
  const held = gradient.map((slope, i) => (Math.abs(room(i, -slope)) < 1e-13 ? -Math.sign(slope) : 0));
  const slopeAt = (i: number): number => gradient[i] + dot(curvature[i], step) + damping * step[i];

  for (let round = 0; round < 4 * size; round++) {
    const free: number[] = [];
    for (let i = 0; i < size; i++) if (held[i] === 0) free.push(i);
    const move = solveCholesky(
      dampedFactor(submatrix(curvature, free), damping),
      free.map((i) => -slopeAt(i)),
    );
    let length = 1;
    let blocked = -1;
    for (let k = 0; k < free.length; k++) {
      const reach = (room(free[k], move[k]) - step[free[k]]) / move[k];
      if (move[k] !== 0 && reach < length) [length, blocked] = [Math.max(reach, 0), k];
    }
    for (let k = 0; k < free.length; k++) step[free[k]] += length * move[k];
    if (blocked >= 0) {
      held[free[blocked]] = Math.sign(move[blocked]);
      continue;
    }
    const pulled = held.findIndex((end, i) => end !== 0 && end * slopeAt(i) > 0);
    if (pulled < 0) break;
    held[pulled] = 0;
  }
  return step;
}

/** Adds to the diagonal until the matrix can be factored: a parameter without effect leaves it singular. */
function dampedFactor(matrix: Matrix, damping: number): Matrix {
  const diagonal = matrix.map((row, i) => row[i]);
  const largest = Math.max(1e-30, ...diagonal);
  for (let ridge = 1e-13 * largest; ridge < Infinity; ridge *= 100) {
    matrix.forEach((row, i) => (row[i] = diagonal[i] + damping + ridge));
    const factor = cholesky(matrix);
    if (factor) return factor;
  }
  return matrix.map((row, i) => row.map((_, j) => (i === j ? Infinity : 0)));
}
