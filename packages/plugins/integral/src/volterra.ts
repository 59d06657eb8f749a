// The pair of Volterra equations of the second kind for the densities at two bounds (Buonocore et al. 1990):
//   f_r(t) = psi_r(t | start, 0) - sum over bounds q of the integral of f_q(s) psi_r(t | bound q at s, s) ds,
//   psi_r(t | y, s) = (noise^2 d / v + approach) exp(-d^2 / 2v) / sqrt(2 pi v),
// where d is the way from y to bound r that the drift leaves, v the variance from s to t, and approach the speed at
// which the drift and the bound close in on each other.
import { type Curve, type Diffusion, type Invalid, isInvalid } from "@firstpass/core";
import { valuesOf } from "@firstpass/numerics/curve";
import { LOG_SQRT_2PI } from "@firstpass/numerics/normal";
import type { Passage } from "@firstpass/numerics/passage";
import { faultAlong } from "@firstpass/numerics/passage-check";
import { type Grid, gridOf, integralOf, settledDecay, tailRateOf } from "@firstpass/numerics/passage-grid";
import { driftRule, mixtureOf } from "@firstpass/numerics/passage-mixture";
import type { Sampling } from "@firstpass/numerics/passage-refine";
import { frameOf, onsetOf, StartSums } from "@firstpass/numerics/passage-start";
import { PassageTable } from "@firstpass/numerics/passage-table";

export interface Resolution extends Sampling {
  readonly depth: number;
}

/**
 * At its own bound psi vanishes as sqrt(t - s). These weights w_j of the last four nodes cancel the error that this
 * causes the trapezoid rule (Navot 1961): the sum of (w_j - 1) j^(k + 1/2) is -zeta(-k - 1/2) for k = 0 to 3.
 */
const LAST_WEIGHTS = [1.709073800442613, 0.3117300326029105, 1.3611670852218776, 0.9233067026879715];
/** The time of a solve grows as the square of this. */
const MOST_KNOTS = 8000;

/** A process at its knots. */
interface Course {
  readonly grid: Grid;
  /** Of the trapezoid rule in the knot's index; 0 at both ends of a stretch. */
  readonly weights: Float64Array;
  readonly drift: Float64Array;
  readonly pushed: Float64Array;
  readonly bound: Float64Array;
  readonly boundSlope: Float64Array;
  readonly noise: Float64Array;
  readonly variance: Float64Array;
}

/** Knots crowd before a break too, so that the trapezoid rule keeps a high order across it. */
const crowded = (share: number, closed: boolean) => (closed ? 1 - (1 - share) ** 3 * (1 + 2 * share) : share);

function slopesOf(bound: Curve, { points }: Grid): Float64Array {
  const slopes = new Float64Array(points.length);
  if (typeof bound !== "number") bound.slopes?.(points, slopes);
  return slopes;
}

function courseOf(process: Diffusion, resolution: Resolution, horizon: number): Course | Invalid {
  const nudge = 1e-4;
  const [before, grid, after] = [-nudge, 0, nudge].map((shift) =>
    gridOf(process, horizon, resolution, (share, closed) => crowded(share + shift / resolution.steps, closed)),
  );
  if (isInvalid(grid)) return grid;
  if (grid.times.length > MOST_KNOTS) return { invalid: "the process has too many jumps or kinks; use solver kfe" };
  const weights = grid.times.map((_, i) => ((after as Grid).times[i] - (before as Grid).times[i]) / (2 * nudge));
  const [drift, noise] = [valuesOf(process.drift, grid.points), valuesOf(process.noise, grid.points)];
  const bound = valuesOf(process.bound, grid.times);
  const { pushed, variance } = frameOf(process, grid, integralOf(process.drift, grid));
  const invalid =
    faultAlong("drift's integral", pushed, grid, false) ??
    faultAlong("noise", noise, grid, true) ??
    faultAlong("bound", bound, grid, true);
  return invalid ?? { grid, weights, drift, pushed, bound, boundSlope: slopesOf(process.bound, grid), noise, variance };
}

/** The log densities, upper then lower at each knot; NaN where the terms cancel to less than 0. */
function march(course: Course, starts: StartSums, extraDrift: number): Float64Array {
  const { grid, weights, drift, bound, boundSlope, noise, variance } = course;
  const knots = grid.times.length;
  const pushed = course.pushed.map((value, i) => value + extraDrift * grid.times[i]);
  const masses = [new Float64Array(knots), new Float64Array(knots)];
  const logs = new Float64Array(2 * knots);
  for (let n = 1; n < knots; n++) {
    const inStretch = n % (grid.steps + 1);
    if (inStretch === 0) continue;
    const spreading = noise[n] ** 2;
    for (let response = 0; response < 2; response++) {
      const sign = 1 - 2 * response;
      const [own, other] = [masses[response], masses[1 - response]];
      const approach = sign * (drift[n] + extraDrift) - boundSlope[n];
      let sum = 0;
      for (let j = 1; j < n; j++) {
        const precision = 1 / (variance[n] - variance[j]);
        if (!(precision < Infinity)) continue;
        const fromMiddle = bound[n] - sign * (pushed[n] - pushed[j]);
        const near = fromMiddle - bound[j];
        const far = fromMiddle + bound[j];
        const weight = n - j <= 4 && n - j < inStretch ? LAST_WEIGHTS[n - j - 1] : 1;
        const fromOwn = own[j] * (spreading * near * precision + approach) * Math.exp(-0.5 * near * near * precision);
        const fromOther = other[j] * (spreading * far * precision + approach) * Math.exp(-0.5 * far * far * precision);
        sum += (weight * fromOwn + fromOther) * Math.sqrt(precision);
      }
      const nearer = bound[0] - bound[n] + sign * pushed[n];
      starts.sum(sign, nearer, variance[n], Infinity);
      const { near, bare, logScale } = starts;
      const direct = ((spreading * (near - nearer * bare)) / variance[n] + approach * bare) / Math.sqrt(variance[n]);
      // Where the first term underflows, the earlier densities have too.
      const relative = logScale > -600 ? direct - sum * Math.exp(-logScale) : direct;
      logs[2 * n + response] = logScale + Math.log(relative) - LOG_SQRT_2PI;
      own[n] = weights[n] * relative * Math.exp(logScale - LOG_SQRT_2PI);
    }
  }
  return logs;
}

function passageOf(course: Course, logs: Float64Array, extraDrift: number, onset: number[], depth: number): Passage {
  const { grid, drift, bound, noise } = course;
  const { times, steps } = grid;
  const decayAt = (i: number) => settledDecay(drift[i] + extraDrift, bound[i], noise[i]);
  for (let at = 2; at < logs.length; at++) {
    const i = at >> 1;
    const lost = i % (steps + 1) === 0 || !Number.isFinite(logs[at]);
    if (lost) logs[at] = i > 1 ? logs[at - 2] - decayAt(i) * (times[i] - times[i - 1]) : -700;
  }
  const decided = { times, steps, logDensities: logs, onset, survival: 0, tailRate: 0 };
  const left = Math.max(1 - 1 / new PassageTable(decided, Infinity).scale, 0);
  const flow = Math.exp(logs[logs.length - 2]) + Math.exp(logs[logs.length - 1]);
  const decay = decayAt(times.length - 1);
  // What is left of 1 is mostly error once it is small, and the settled decay tells the rest better.
  const trust = 1 / (1 + ((10 * Math.exp(-depth)) / left) ** 4);
  const survival = trust * left + ((1 - trust) * flow) / decay;
  return { ...decided, survival, tailRate: tailRateOf(grid, bound, noise, flow > 1e-290 ? flow / survival : decay) };
}

export function solveVolterra(process: Diffusion, resolution: Resolution, horizon: number): Passage | Invalid {
  const course = courseOf(process, resolution, horizon);
  if (isInvalid(course)) return course;
  const starts = new StartSums(process, Math.exp(-1.5 * resolution.depth));
  const { nodes, weights } = driftRule(process.driftVariability, resolution.driftNodes);
  const onset = onsetOf(process);
  const parts = Array.from(nodes, (extra) =>
    passageOf(course, march(course, starts, extra), extra, onset, resolution.depth),
  );
  return mixtureOf(parts, weights);
}
