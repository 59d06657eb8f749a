// From DMCfun's values, in milliseconds, to processes in seconds. Evidence keeps its unit.
import type { Curve, Diffusion, Invalid, Values } from "@firstpass/core";
import { valueAt, varying } from "@firstpass/numerics/curve";
import { supportOf } from "@firstpass/numerics/variability";
import { uniformAround } from "./common.ts";
import { withoutPole } from "./pole.ts";
import { meanSlopes, type Pulse, PulseDrift } from "./pulse.ts";
import type { Bounded, Residual, Walk } from "./walk.ts";

const ms = 0.001;
/** The step of the walk that searches explore on. */
const roughStep = 4 * ms;

/** How far a walk overshoots a bound on average, in SDs of a step: -zeta(1/2) / sqrt(2 pi) (Siegmund 1979). */
const overshoot = 0.5825971579390106;

export interface Settings {
  readonly spDist: number;
  readonly drDist: number;
  readonly resDist: number;
  readonly tmax: number;
}

/** One cell of the model, before it is stated as a walk or as a diffusion. */
export interface Course {
  readonly pulse: Pulse;
  readonly controlled: Bounded;
  readonly onset: number;
  readonly noise: number;
  readonly start: Bounded;
  readonly limit: number;
  /** The bound, moved outwards by `margin` and ahead in time by `lead`. */
  bound(margin: number, lead?: number): Curve;
  /** The residual time, counted from the target's onset and made later by `delay`. */
  residual(delay: number): Residual;
}

/** Codes 1 and 2 of spDist and drDist. */
function spread(code: number, shape: number, from: number, to: number): Bounded {
  if (from === to) return { kind: "constant", value: from };
  const range = [Math.min(from, to), Math.max(from, to)] as const;
  return code === 1 ? { kind: "beta", shape, range } : { kind: "uniform", range };
}

/** `towards` is 1 if the correct response is the upper one and -1 if not; `sign` is the pulse's, relative to that. */
export function courseOf(values: Values, settings: Settings, towards: number, sign: number): Course | Invalid {
  const { bnds, bndsRate, bndsSaturation, resMean, resSD, spBias, drc, drLower, drUpper } = values;
  const { spDist, drDist, resDist } = settings;
  const spLower = values.spLower === -Infinity ? -bnds : values.spLower;
  const spUpper = values.spUpper === Infinity ? bnds : values.spUpper;
  if (spDist > 0 && spLower > spUpper) return { invalid: "spLower is above spUpper" };
  if (drDist > 0 && drLower > drUpper) return { invalid: "drLower is above drUpper" };
  const halfWidth = Math.max(0.01, Math.sqrt(3) * resSD);
  if (resDist === 2 && halfWidth > resMean)
    return { invalid: "resSD is so large that the uniform residual time would reach below 0" };

  const [lowest, highest] = spDist > 0 ? [spLower, spUpper] : [0, 0];
  const [slowest, fastest] = drDist > 0 ? [drLower, drUpper] : [drc, drc];
  const onset = values.drOnset * ms;
  return {
    pulse: { amplitude: towards * sign * values.amp, tau: values.tau * ms, shape: values.aaShape },
    controlled: spread(drDist, values.drShape, (towards * slowest) / ms, (towards * fastest) / ms),
    onset,
    noise: values.sigm / Math.sqrt(ms),
    start: spread(spDist, values.spShape, towards * (spBias + lowest), towards * (spBias + highest)),
    limit: settings.tmax * ms,
    bound(margin, lead = 0) {
      if (bndsRate === 0 || bndsSaturation === 0) return bnds * (1 - bndsRate) + margin;
      const [drop, half] = [bnds * bndsRate, bndsSaturation * ms];
      return varying(
        (t) => bnds + margin - (drop * (t + lead)) / (t + lead + half),
        (t) => (-drop * half) / (t + lead + half) ** 2,
      );
    },
    residual(delay) {
      const least = delay - onset;
      const mean = least + resMean * ms;
      if (resDist === 0) return { kind: "constant", value: least };
      if (resDist === 2) return uniformAround(mean, 2 * halfWidth * ms);
      if (resSD === 0) return { kind: "constant", value: mean };
      return { kind: "normal", mean, sd: resSD * ms, range: [least, Infinity], clamp: true };
    },
  };
}

/** DMCfun's own process. */
export function walkOf(course: Course): Walk {
  const drift = new PulseDrift(0, course.pulse, 0);
  return walkWith(course, ms, drift, course.bound(0), course.residual(0), approximationOf(course));
}

function walkWith(
  { controlled: delayedDrift, onset, noise, start, limit }: Course,
  step: number,
  drift: Curve,
  bound: Curve,
  nonDecision: Residual,
  approximation?: Diffusion | Walk,
): Walk {
  const steps = Math.round(limit / step);
  return { kind: "walk", step, steps, drift, delayedDrift, onset, noise, bound, start, nonDecision, approximation };
}

/**
 * A walk in steps of h behaves like a diffusion whose bound lies out by the mean overshoot and whose times are h / 4
 * later. DMCfun's pulse is also half a step ahead, since it takes the slope at each step's end.
 */
function correctionsFor({ noise }: Course, step: number): Corrections {
  return { margin: overshoot * noise * Math.sqrt(step), delay: step / 4, lead: step / 2 };
}

interface Corrections {
  readonly margin: number;
  readonly delay: number;
  readonly lead: number;
}

/** The quickest stand-in is a walk in longer steps, if the residual smooths them over. Next is the diffusion. */
function approximationOf(course: Course): Diffusion | Walk | undefined {
  const corrections = correctionsFor(course, ms);
  const step = course.limit / Math.ceil(course.limit / roughStep);
  const bound = course.bound(corrections.margin);
  // Bounds within a few steps' noise are too close for either, and the walk between them is soon over.
  if (Math.min(valueAt(bound, 0), valueAt(bound, course.limit / 10)) < 2 * course.noise * Math.sqrt(roughStep))
    return undefined;
  const residual = course.residual(0);
  if (residual.kind === "normal" && residual.sd >= step) return walkLike(course, step, corrections);
  return diffusionOf(course, corrections);
}

/** A walk in any steps that behaves like the diffusion under these corrections. */
function walkLike(course: Course, step: number, { margin, delay, lead }: Corrections): Walk {
  const own = correctionsFor(course, step);
  // A walk reads its bound at the start of a step, and so does DMCfun's.
  const bound = course.bound(margin - own.margin, step - 2 * lead);
  return walkWith(course, step, meanSlopes(course.pulse, step, lead), bound, course.residual(delay - own.delay));
}

/** Undefined for what a diffusion cannot state: a drift that both varies and sets in late, or a start beyond a bound. */
function diffusionOf(course: Course, { margin, delay, lead }: Corrections): Diffusion | undefined {
  const { pulse, controlled, onset } = course;
  const fixed = controlled.kind === "constant";
  const bound = course.bound(margin);
  const beyond = supportOf(course.start).some((end) => Math.abs(end) > valueAt(bound, 0));
  if (beyond || (!fixed && onset > 0)) return undefined;
  const before = new PulseDrift(0, pulse, lead);
  const drift = fixed ? controlled.value : 0;
  const withOnset = (times: Float64Array, out: Float64Array): void => {
    before.values(times, out);
    for (let i = 0; i < times.length; i++) if (times[i] > onset) out[i] += drift;
  };
  const residual = course.residual(delay);
  return {
    kind: "diffusion",
    drift: onset > 0 ? { values: withOnset, breaks: [onset] } : new PulseDrift(drift, pulse, lead),
    driftVariability: fixed ? undefined : controlled,
    noise: course.noise,
    bound,
    start: course.start,
    nonDecision: [residual, residual],
    decisionLimit: course.limit,
  };
}

/** The process in continuous time; where no diffusion states it, a fine walk under the inverse of the corrections. */
export function continuousOf(course: Course): Diffusion | Walk | Invalid {
  const none = { margin: 0, delay: 0, lead: 0 };
  const diffusion = diffusionOf(course, none);
  return diffusion ? withoutPole(diffusion, course.pulse) : walkLike(course, ms / 4, none);
}
