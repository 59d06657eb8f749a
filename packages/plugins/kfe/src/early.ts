// The first stretch of a density, where it rises through hundreds of orders of magnitude and polynomials cannot follow.
// There each bound is replaced by its tangent (Daniels 1974; Strassen 1967), with the first image from the other bound.
// That is exact for constant drift and straight bounds, and its relative error vanishes as time goes to 0.
import type { Field } from "@firstpass/core";
import { LOG_SQRT_2PI } from "@firstpass/numerics/normal";
import { type Frame, frameOf, StartSums } from "@firstpass/numerics/passage-start";
import { bulkOf } from "@firstpass/numerics/variability";
import type { Course, Resolution } from "./course.ts";
import type { Job } from "./lanes.ts";

/** The blend from formula to steps spans this range of log error. */
const BLEND = 2.5;
/** An error of the formula beyond which even ringing steps are better. */
const ROUGH = 3e-3;

/** Five Gauss-Lobatto nodes on [0, 1], with their weights. */
const LOBATTO = [
  [0, 1 / 20],
  [0.1726731646460114, 49 / 180],
  [0.5, 16 / 45],
  [1 - 0.1726731646460114, 49 / 180],
  [1, 1 / 20],
];

interface FieldEffect {
  readonly mean: number;
  readonly range: number;
  readonly decay: number;
}

const noField: FieldEffect = { mean: 0, range: 0, decay: 0 };

/** How far the blend has gone from the formula to the steps: 0 before it, and 1 or more after. */
function shareOfSteps(doubt: number, handover: number, stepsAfterRinging: number): number {
  const settled = Math.max(stepsAfterRinging / 4, 1 + Math.log(doubt / ROUGH) / BLEND);
  return Math.max(Math.min(1 + Math.log(doubt / handover) / BLEND, settled), 0);
}

export class EarlyDensity {
  private readonly course: Course;
  private readonly frame: Frame;
  private readonly starts: StartSums;
  private readonly handover: number;
  private readonly ringing: number;

  constructor(course: Course, pushed: Float64Array, resolution: Resolution) {
    this.course = course;
    this.frame = frameOf(course.process, course.grid, pushed);
    this.starts = new StartSums(course.process, resolution.handover);
    this.handover = resolution.handover;
    this.ringing = Math.min(resolution.ringing, course.grid.steps / 3);
  }

  /** The field on the way from the nearest start to one bound: its mean, range, and the decay that its shape adds. */
  private fieldOnWay(field: Field, sign: number, knot: number): FieldEffect {
    const { process, bound, noise, grid } = this.course;
    const to = sign * bound[knot];
    const way = sign * Math.max(sign * (to - bulkOf(process.start)[sign > 0 ? 1 : 0]), 0.01 * bound[knot]);
    const values = new Float64Array(LOBATTO.length);
    field.values(
      Float64Array.from(LOBATTO, ([share]) => to - share * way),
      grid.points[knot],
      values,
    );
    const mean = LOBATTO.reduce((sum, [, weight], i) => sum + weight * values[i], 0);
    const variance = LOBATTO.reduce((sum, [, weight], i) => sum + weight * (values[i] - mean) ** 2, 0);
    const decay = variance / (2 * noise[knot] ** 2) + (values[0] - values[4]) / (2 * way);
    return { mean, range: Math.max(...values) - Math.min(...values), decay };
  }

  /** Replaces the beginning of one response's log density, and returns the first knot that it left alone. */
  splice({ logDensities, extraDrift }: Job, response: number): number {
    const { process, step, push, bound, noise, rate, grid } = this.course;
    const { growth, pushed, elapsed, variance } = this.frame;
    const sign = 1 - 2 * response;
    const { handover, ringing } = this;
    let fieldPush = 0;
    let fieldDecay = 0;
    let bend = 0;
    let doubt = 0;
    let mass = 0;
    const safe = handover * Math.exp(-BLEND);
    for (let i = 1; i < step.length; i++) {
      if (step[i] === 0) continue;
      const field = process.field ? this.fieldOnWay(process.field, sign, i) : noField;
      fieldPush += field.mean * (elapsed[i] - elapsed[i - 1]);
      fieldDecay += field.decay * (grid.times[i] - grid.times[i - 1]);
      const spread = variance[i];
      const nearer = bound[0] - growth[i] * bound[i] + sign * (pushed[i] + extraDrift * elapsed[i] + fieldPush);
      const approach = sign * (push[i] + (extraDrift + field.mean) * step[i]) - (rate ? rate[i] * bound[i] : 0);
      const spreading = (growth[i] * noise[i]) ** 2;
      // Where the tangent meets time 0, relative to the bound itself: 0 for a straight bound.
      const offset = (spread * growth[i] * approach) / (spreading * step[i]) - nearer;
      const width = 2 * growth[i] * bound[i];
      this.starts.sum(sign, nearer, spread, width);
      const { near, bare, image, logScale } = this.starts;
      const height = Math.max(near + offset * bare, 0.02 * near) * Math.max(1 - image / near, 1e-15);
      const logDensity =
        logScale - fieldDecay + Math.log((height * spreading) / (spread * Math.sqrt(spread))) - LOG_SQRT_2PI;

      const distance = near / bare;
      const inverseDepth = spread / (distance * distance + spread);
      bend = Math.max(bend, Math.abs(offset) / distance);
      const fieldError = (field.range * spread) / (spreading * distance);
      const nextImage =
        2 * (1 + (4 * bound[0]) / distance) * Math.exp((-3 * bound[0] * Math.min(width, 2 * bound[0])) / spread);
      const relativeError = bend * (inverseDepth + image / near) + fieldError + nextImage;
      // A response that the drift works against is judged as if it did not, or the formula would never be left.
      const against = Math.max(-nearer, 0);
      mass +=
        Math.exp(logDensity + (against * (distance + against / 2)) / spread) * (grid.times[i] - grid.times[i - 1]);
      doubt = Math.max(doubt, relativeError * Math.min(mass, 1), 1e-3 * nextImage);
      const share = doubt <= safe ? 0 : shareOfSteps(doubt, handover, i - ringing);
      if (!(share < 1 && logDensity > -Infinity)) return i;
      const gap = logDensities[2 * i + response] - logDensity;
      const trust = Math.abs(gap) < Infinity ? share * share * (3 - 2 * share) : 0;
      logDensities[2 * i + response] = logDensity + (trust > 0 ? trust * gap : 0);
    }
    return step.length;
  }
}
