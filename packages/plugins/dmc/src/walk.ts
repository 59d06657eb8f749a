import type { Curve, Process, Variability } from "@firstpass/core";

/**
 * A Gaussian random walk. With h the step, X(0) the start and Z standard normal,
 * X(k) = X(k - 1) + (drift(k h) + V [k h > onset]) h + noise sqrt(h) Z(k).
 * It ends at the first k >= 1 with X(k) > bound((k - 1) h), which is response 0, or below minus that, which is
 * response 1. The response time is k h plus the non-decision time.
 */
export interface Walk extends Process {
  readonly kind: "walk";
  readonly step: number;
  /** A trial that has not ended after this many steps stays undecided. */
  readonly steps: number;
  readonly drift: Curve;
  /** V, drawn once a trial. */
  readonly delayedDrift: Bounded;
  /** A step that the onset falls within gets its share of V. */
  readonly onset: number;
  readonly noise: number;
  readonly bound: Curve;
  readonly start: Bounded;
  readonly nonDecision: Residual;
}

export type Bounded = Extract<Variability, { kind: "constant" | "uniform" | "beta" }>;

/** A normal one moves its values below the start of its range up to there. */
export type Residual =
  | Extract<Variability, { kind: "constant" | "uniform" }>
  | (Extract<Variability, { kind: "normal" }> & { readonly range: readonly [number, number]; readonly clamp: true });

export function isWalk(process: Process): process is Walk {
  return process.kind === "walk";
}
