// Quadratic models g's + s'Hs / 2 of the change in cost over a step s.
import { along, type Box } from "@firstpass/numerics/box";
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
  const search = new ActiveSet(curvature, gradient, along(box.lower, -1, point), along(box.upper, -1, point), damping);
  for (let round = 0; round < 4 * point.length; round++) if (!search.advance() && !search.release()) break;
  return search.step;
}

/** A step between `least` and `most`, some of whose coordinates are held at an end. */
class ActiveSet {
  readonly step: Float64Array;
  /** For each coordinate the end that holds it (-1 or 1), or 0. */
  private readonly held: number[] = [];
  private readonly curvature: Matrix;
  private readonly gradient: Float64Array;
  private readonly least: Float64Array;
  private readonly most: Float64Array;
  private readonly damping: number;

  constructor(curvature: Matrix, gradient: Float64Array, least: Float64Array, most: Float64Array, damping: number) {
    this.curvature = curvature;
    this.gradient = gradient;
    this.least = least;
    this.most = most;
    this.damping = damping;
    this.step = new Float64Array(gradient.length);
    for (let i = 0; i < gradient.length; i++)
      this.held.push(
        gradient[i] !== 0 && Math.abs(this.room(i, -gradient[i])) < 1e-13 ? (gradient[i] > 0 ? -1 : 1) : 0,
      );
  }

  /** Moves the free coordinates toward their minimum, and says whether an end stopped one of them. */
  advance(): boolean {
    const { step, held } = this;
    const free: number[] = [];
    for (let i = 0; i < step.length; i++) if (held[i] === 0) free.push(i);
    const downhill = new Float64Array(free.length);
    for (let k = 0; k < free.length; k++) downhill[k] = -this.slopeAt(free[k]);
    const move = solveCholesky(dampedFactor(submatrix(this.curvature, free), this.damping), downhill);
    let length = 1;
    let blocked = -1;
    for (let k = 0; k < free.length; k++) {
      const reach = (this.room(free[k], move[k]) - step[free[k]]) / move[k];
      if (move[k] === 0 || !(reach < length)) continue;
      length = Math.max(reach, 0);
      blocked = k;
    }
    for (let k = 0; k < free.length; k++) step[free[k]] += length * move[k];
    if (blocked >= 0) held[free[blocked]] = move[blocked] < 0 ? -1 : 1;
    return blocked >= 0;
  }

  /** Frees a coordinate that the model pulls away from its end, if there is one. */
  release(): boolean {
    const pulled = this.held.findIndex((end, i) => end !== 0 && end * this.slopeAt(i) > 0);
    if (pulled >= 0) this.held[pulled] = 0;
    return pulled >= 0;
  }

  private room(i: number, sign: number): number {
    return sign < 0 ? this.least[i] : this.most[i];
  }

  private slopeAt(i: number): number {
    return this.gradient[i] + dot(this.curvature[i], this.step) + this.damping * this.step[i];
  }
}

/** Adds to the diagonal until the matrix can be factored: a parameter without effect leaves it singular. */
function dampedFactor(matrix: Matrix, damping: number): Matrix {
  let largest = 1e-30;
  for (let i = 0; i < matrix.length; i++) largest = Math.max(largest, matrix[i][i]);
  for (let ridge = 1e-13 * largest, added = -damping; ridge < Infinity; added = ridge, ridge *= 100) {
    for (let i = 0; i < matrix.length; i++) matrix[i][i] += ridge - added;
    const factor = cholesky(matrix);
    if (factor) return factor;
  }
  return matrix.map((row, i) => row.map((_, j) => (i === j ? Infinity : 0)));
}
