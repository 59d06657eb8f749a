import type { Objective } from "@firstpass/core";
import { type Box, withValue } from "@firstpass/numerics/box";
import { dot, type Matrix, zeros } from "@firstpass/numerics/matrix";

export interface Spot {
  readonly point: Float64Array;
  readonly value: number;
}

export interface Slope extends Spot {
  readonly gradient: Float64Array;
  /** For a likelihood, an estimate of the second derivatives from the trials' gradients. */
  readonly information?: Matrix;
}

/** Where a local search ended, and whether its own test of a minimum was met there. */
export interface Outcome extends Spot {
  readonly converged: boolean;
}

const forwardStep = 2e-7;
const centralStep = 1e-4;

/** An objective whose coordinates are divided by their scales, so that a step of 1 is long in every direction. */
export class Surface implements Box {
  readonly objective: Objective;
  readonly scale: Float64Array;
  readonly lower: Float64Array;
  readonly upper: Float64Array;

  constructor(objective: Objective, scale: Float64Array) {
    this.objective = objective;
    this.scale = scale;
    this.lower = this.scaled(objective.lower);
    this.upper = this.scaled(objective.upper);
  }

  scaled(natural: Float64Array): Float64Array {
    return natural.map((value, i) => value / this.scale[i]);
  }

  /** A point on or past an end of the box gives exactly that end. */
  natural(point: Float64Array): Float64Array {
    const { lower, upper } = this.objective;
    const natural = new Float64Array(point.length);
    for (let i = 0; i < point.length; i++) {
      if (point[i] <= this.lower[i] + 1e-13) natural[i] = lower[i];
      else natural[i] = point[i] >= this.upper[i] - 1e-13 ? upper[i] : point[i] * this.scale[i];
    }
    return natural;
  }

  /** With the solver's resolution held at that of `point`. */
  near(point: Float64Array, rough = false): Surface {
    return new Surface(this.objective.near?.(this.natural(point), rough) ?? this.objective, this.scale);
  }

  async values(points: readonly Float64Array[]): Promise<Float64Array> {
    const values = await this.objective.evaluate(points.map((point) => this.natural(point)));
    return values.map((value) => (Number.isNaN(value) ? Infinity : value));
  }

  /** The value and its finite differences, in one batch; undefined at an invalid point. */
  async slope(point: Float64Array, central = false, byTrial = false): Promise<Slope | undefined> {
    const steps = point.map((value, i) => {
      const step = (central ? centralStep : forwardStep) * Math.max(1, Math.abs(value) / 20);
      return value + step > this.upper[i] ? -step : step;
    });
    const shifted = (i: number, sign: number): Float64Array =>
      withValue(point, i, Math.min(this.upper[i], Math.max(this.lower[i], point[i] + sign * steps[i])));
    const axes = [...point.keys()];
    const ahead = axes.map((i) => shifted(i, 1));
    const [here, ...termsAhead] = await this.terms([point, ...ahead], byTrial);
    if (!here) return undefined;

    const twoSided = axes.filter((i) => central || !termsAhead[i]);
    const behind = twoSided.map((i) => shifted(i, -1));
    const termsBehind = behind.length > 0 ? await this.terms(behind, byTrial) : [];
    const scores = axes.map((i) => {
      const k = twoSided.indexOf(i);
      const back = k < 0 ? undefined : termsBehind[k];
      const span = (termsAhead[i] ? ahead[i][i] : point[i]) - (back ? behind[k][i] : point[i]);
      return quotients(termsAhead[i] ?? here, back ?? here, span);
    });
    const gradient = Float64Array.from(scores, total);
    return { point, value: total(here), gradient, information: byTrial ? outerProducts(scores, here) : undefined };
  }

  private async terms(points: Float64Array[], byTrial: boolean): Promise<(Float64Array | undefined)[]> {
    const all =
      byTrial && this.objective.terms
        ? await this.objective.terms(points.map((point) => this.natural(point)))
        : Array.from(await this.values(points), (value) => Float64Array.of(value));
    return all.map((terms) => (terms && Number.isFinite(total(terms)) ? terms : undefined));
  }
}

function total(terms: Float64Array): number {
  let sum = 0;
  for (let i = 0; i < terms.length; i++) sum += terms[i];
  return sum;
}

function quotients(ahead: Float64Array, behind: Float64Array, span: number): Float64Array {
  const result = new Float64Array(ahead.length);
  if (span !== 0) for (let i = 0; i < result.length; i++) result[i] = (ahead[i] - behind[i]) / span;
  return result;
}

/**
 * The sum over trials of gradient × gradient' (Berndt, Hall, Hall and Hausman 1974). That overstates the curvature of
 * a trial far out in a tail about as many times as its cost exceeds the others', so such a trial is weighted down.
 * Overwrites the scores.
 */
function outerProducts(scores: readonly Float64Array[], terms: Float64Array): Matrix {
  const usual = total(terms) / terms.length;
  for (let trial = 0; trial < terms.length; trial++) {
    const excess = terms[trial] - usual - 1;
    if (excess > 1) for (const score of scores) score[trial] /= Math.sqrt(excess);
  }
  const matrix = zeros(scores.length);
  for (let i = 0; i < scores.length; i++)
    for (let j = 0; j <= i; j++) matrix[i][j] = matrix[j][i] = dot(scores[i], scores[j]);
  return matrix;
}
