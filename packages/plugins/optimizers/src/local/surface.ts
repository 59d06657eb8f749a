import type { Objective } from "@firstpass/core";
import { type Box, withValue } from "@firstpass/numerics/box";
import type { Matrix } from "@firstpass/numerics/matrix";
import { type Breakdown, breakdownOf, undivided } from "./breakdown.ts";

export interface Spot {
  readonly point: Float64Array;
  readonly value: number;
}

export interface Slope extends Spot {
  readonly gradient: Float64Array;
  /** An estimate of the second derivatives, from the gradients of a likelihood's terms or a distance's residuals. */
  readonly information?: Matrix;
}

/** Where a local search ended, and whether its own test of a minimum was met there. */
export interface Outcome extends Spot {
  readonly converged: boolean;
}

interface Sample extends Spot {
  readonly parts: Float64Array;
}

const forwardStep = 2e-7;
const centralStep = 1e-4;

/** An objective whose coordinates are divided by their scales, so that a step of 1 is long in every direction. */
export class Surface implements Box {
  readonly objective: Objective;
  readonly scale: Float64Array;
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  /** The box in the objective's own units. */
  private readonly least: Float64Array;
  private readonly most: Float64Array;

  constructor(objective: Objective, scale: Float64Array) {
    this.objective = objective;
    this.scale = scale;
    this.least = objective.lower;
    this.most = objective.upper;
    this.lower = this.scaled(objective.lower);
    this.upper = this.scaled(objective.upper);
  }

  scaled(natural: Float64Array): Float64Array {
    return natural.map((value, i) => value / this.scale[i]);
  }

  /** A point on or past an end of the box gives exactly that end. */
  natural(point: Float64Array): Float64Array {
    const { least, most } = this;
    const natural = new Float64Array(point.length);
    for (let i = 0; i < point.length; i++) {
      if (point[i] <= this.lower[i] + 1e-13) natural[i] = least[i];
      else natural[i] = point[i] >= this.upper[i] - 1e-13 ? most[i] : point[i] * this.scale[i];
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
  async slope(point: Float64Array, central = false, informed = false): Promise<Slope | undefined> {
    const breakdown = (informed && breakdownOf(this.objective)) || undivided(this.objective);
    const shifted = (i: number, sign: number): Float64Array => {
      const step = (central ? centralStep : forwardStep) * Math.max(1, Math.abs(point[i]) / 20);
      const to = point[i] + (point[i] + step > this.upper[i] ? -sign : sign) * step;
      return withValue(point, i, Math.min(this.upper[i], Math.max(this.lower[i], to)));
    };
    const axes = [...point.keys()];
    const [here, ...ahead] = await this.samples(breakdown, [point, ...axes.map((i) => shifted(i, 1))]);
    if (!here) return undefined;

    const twoSided = axes.filter((i) => central || !ahead[i]);
    const back = twoSided.map((i) => shifted(i, -1));
    const behind = back.length > 0 ? await this.samples(breakdown, back) : [];
    const gradient = new Float64Array(point.length);
    const slopes = axes.map((i) => {
      const to = ahead[i] ?? { ...here, parts: here.parts.slice() };
      const from = (twoSided.includes(i) && behind[twoSided.indexOf(i)]) || here;
      const perSpan = to.point[i] === from.point[i] ? 0 : 1 / (to.point[i] - from.point[i]);
      gradient[i] = (to.value - from.value) * perSpan;
      return quotients(to.parts, from.parts, perSpan);
    });
    return { point, value: here.value, gradient, information: breakdown.information?.(slopes, here.parts) };
  }

  private async samples(breakdown: Breakdown, points: Float64Array[]): Promise<(Sample | undefined)[]> {
    const all = await breakdown.parts(points.map((point) => this.natural(point)));
    return all.map((parts, k) => {
      const value = parts ? breakdown.value(parts) : NaN;
      return parts && Number.isFinite(value) ? { point: points[k], value, parts } : undefined;
    });
  }
}

/** Overwrites `ahead`. */
function quotients(ahead: Float64Array, behind: Float64Array, perSpan: number): Float64Array {
  for (let i = 0; i < ahead.length; i++) ahead[i] = (ahead[i] - behind[i]) * perSpan;
  return ahead;
}
