import type { Interval } from "./common.ts";

/** What happens in one design cell, as a plain description. All times are seconds. A plugin may add its own kinds. */
export interface Process {
  readonly kind: string;
  /** A process with nearly the same distribution that is quicker to solve. Searches explore on it. */
  readonly approximation?: Process;
}

/** A function of one variable, evaluated for many points at once. `out` is as long as `points`. */
export interface Varying {
  values(points: Float64Array, out: Float64Array): void;
  /** The derivative. Bounds have one. */
  slopes?(points: Float64Array, out: Float64Array): void;
  /** Ascending points at which the function or its slope jumps. */
  readonly breaks?: readonly number[];
}

/** A constant, or a function of one variable. */
export type Curve = number | Varying;

/** A function of evidence and time, evaluated for many positions at one time. */
export interface Field {
  values(positions: Float64Array, time: number, out: Float64Array): void;
  /** Ascending times at which the function or its slope jumps. */
  readonly breaks?: readonly number[];
}

/** How a quantity varies from trial to trial. */
export type Variability =
  | { readonly kind: "constant"; readonly value: number }
  | { readonly kind: "uniform"; readonly range: Interval }
  /** A symmetric Beta(shape, shape) stretched over the range. */
  | { readonly kind: "beta"; readonly shape: number; readonly range: Interval }
  /** Cut to `range` and renormalised, if there is one. With `clamp`, values beyond it move to its ends instead. */
  | {
      readonly kind: "normal";
      readonly mean: number;
      readonly sd: number;
      readonly range?: Interval;
      readonly clamp?: boolean;
    }
  /** Proportional to `density` on the finite `range`; whoever uses it normalises it. */
  | { readonly kind: "density"; readonly density: Varying; readonly range: Interval };

/**
 * dX = (drift(t) + V - leak(t) X + field(X, t)) dt + noise(t) dW, from X = start until X reaches bound(t), which is
 * response 0, or -bound(t), which is response 1. The response time adds that response's non-decision time.
 */
export interface Diffusion extends Process {
  readonly kind: "diffusion";
  readonly drift: Curve;
  /** V, drawn once a trial. */
  readonly driftVariability?: Variability;
  readonly leak?: Curve;
  /** The part of the drift that is not linear in X. */
  readonly field?: Field;
  readonly noise: Curve;
  /** Half the separation. */
  readonly bound: Curve;
  /** In units of evidence; 0 is midway between the bounds. */
  readonly start: Variability;
  readonly nonDecision: readonly [upper: Variability, lower: Variability];
  /** A trial that has not reached a bound after this much decision time stays undecided. */
  readonly decisionLimit?: number;
}

export function isDiffusion(process: Process): process is Diffusion {
  return process.kind === "diffusion";
}
