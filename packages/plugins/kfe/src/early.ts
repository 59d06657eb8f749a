// The first stretch of a density, where it rises through hundreds of orders of magnitude and polynomials cannot follow.
// There each bound is replaced by its tangent (Daniels 1974; Strassen 1967), with the first image from the other bound.
// That is exact for constant drift and straight bounds, and its relative error vanishes as time goes to 0.
import { LOG_SQRT_2PI } from "@firstpass/numerics/normal";
import { zeros } from "@firstpass/numerics/passage-grid";
import { type Frame, frameOf, startPoints } from "@firstpass/numerics/passage-start";
import type { Rule } from "@firstpass/numerics/quadrature";
import type { Course } from "./course.ts";
import type { Job } from "./lanes.ts";

/** The blend from formula to steps spans this range of log error. */
const BLEND = 2.5;

export class EarlyDensity {
  private readonly course: Course;
  private readonly frame: Frame;
  private readonly start: Rule;
  private readonly handover: number;
  /** Left by `mix`: the log of a factor, and over it the sums for the tangent, its slope and its image. */
  private logScale = 0;
  private near = 0;
  private bare = 0;
  private image = 0;

  constructor(course: Course, pushed: Float64Array, handover: number) {
    this.course = course;
    this.frame = frameOf(course.process, course.grid, pushed);
    this.start = startPoints(course.process.start, handover);
    this.handover = handover;
  }

  /** Sums over the starts, nearest first, for a bound that has come `nearer` and now lies `width` from the other. */
  private mix(sign: number, nearer: number, variance: number, width: number): void {
    const { nodes, weights } = this.start;
    const bound = this.course.bound[0];
    const [perVariance, last] = [1 / variance, nodes.length - 1];
    let [logScale, near, bare, image] = [-Infinity, 0, 0, 0];
    for (let k = 0; k <= last; k++) {
      const at = sign > 0 ? last - k : k;
      if (weights[at] === 0) continue;
      const distance = bound - sign * nodes[at];
      const exponent = -0.5 * (distance - nearer) ** 2 * perVariance;
      if (exponent < logScale - 70 && distance > nearer) break;
      if (exponent > logScale + 50) {
        const shrink = Math.exp(logScale - exponent);
        [near, bare, image, logScale] = [near * shrink, bare * shrink, image * shrink, exponent];
      }
      const term = weights[at] * Math.exp(exponent - logScale);
      const mirrored = -2 * width * (2 * bound - distance) * perVariance;
      near += term * distance;
      bare += term;
      if (mirrored > -30) image += term * (4 * bound - distance) * Math.exp(mirrored);
    }
    [this.logScale, this.near, this.bare, this.image] = [logScale, near, bare, image];
  }

  /** The field's mean on the way from the middle start to one bound, and how much it changes on that way. */
  private fieldOnWay(sign: number, knot: number): [mean: number, change: number] {
    const { process, bound, grid } = this.course;
    if (!process.field) return [0, 0];
    const from = this.start.nodes[this.start.nodes.length >> 1];
    const positions = Float64Array.of(0.1127, 0.5, 0.8873).map((share) => from + share * (sign * bound[knot] - from));
    const values = zeros(3);
    process.field.values(positions, grid.points[knot], values);
    return [(5 * values[0] + 8 * values[1] + 5 * values[2]) / 18, Math.max(...values) - Math.min(...values)];
  }

  /** Replaces the beginning of one response's log density, and returns the first knot that it left alone. */
  splice({ logDensities, extraDrift }: Job, response: number): number {
    const { step, push, bound, noise, rate, grid } = this.course;
    const { growth, pushed, elapsed, variance } = this.frame;
    const sign = 1 - 2 * response;
    let [fieldPush, bend, doubt, mass] = [0, 0, 0, 0];
    for (let i = 1; i < step.length; i++) {
      if (step[i] === 0) continue;
      const [field, fieldChange] = this.fieldOnWay(sign, i);
      fieldPush += field * (elapsed[i] - elapsed[i - 1]);
      const spread = variance[i];
      const nearer = bound[0] - growth[i] * bound[i] + sign * (pushed[i] + extraDrift * elapsed[i] + fieldPush);
      const approach = sign * (push[i] + (extraDrift + field) * step[i]) - (rate ? rate[i] * bound[i] : 0);
      const spreading = (growth[i] * noise[i]) ** 2;
      // Where the tangent meets time 0, relative to the bound itself: 0 for a straight bound.
      const offset = (spread * growth[i] * approach) / (spreading * step[i]) - nearer;
      const width = 2 * growth[i] * bound[i];
      this.mix(sign, nearer, spread, width);
      const { near, bare, image, logScale } = this;
      const height = Math.max(near + offset * bare - image, 0.02 * near);
      const logDensity = logScale + Math.log((height * spreading) / (spread * Math.sqrt(spread))) - LOG_SQRT_2PI;

      const distance = near / bare;
      const inverseDepth = spread / (distance * distance + spread);
      bend = Math.max(bend, Math.abs(offset) / distance);
      const fieldError = (fieldChange * spread) / (spreading * distance);
      const nextImage =
        2 * (1 + (4 * bound[0]) / distance) * Math.exp((-3 * bound[0] * Math.min(width, 2 * bound[0])) / spread);
      const relativeError =
        bend * (inverseDepth + image / near) + fieldError * (1 + fieldError / inverseDepth) + nextImage;
      // A response that the drift works against is judged as if it did not, or the formula would never be left.
      const against = Math.max(-nearer, 0);
      mass +=
        Math.exp(logDensity + (against * (distance + against / 2)) / spread) * (grid.times[i] - grid.times[i - 1]);
      doubt = Math.max(doubt, relativeError * Math.min(mass, 1), 1e-3 * nextImage);
      const share = Math.max(1 + Math.log(doubt / this.handover) / BLEND, 0);
      if (!(share < 1 && logDensity > -Infinity)) return i;
      const gap = logDensities[2 * i + response] - logDensity;
      const trust = Math.abs(gap) < Infinity ? share * share * (3 - 2 * share) : 0;
      logDensities[2 * i + response] = logDensity + (trust > 0 ? trust * gap : 0);
    }
    return step.length;
  }
}
