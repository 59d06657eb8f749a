import type { Process } from "@firstpass/core";

/** Independent runners, one for each response. The first to finish gives the response and its time. */
export interface Race extends Process {
  readonly kind: "race";
  readonly runners: readonly Runner[];
  /** One delay a trial, uniform on [0, delayRange], is added to the winner's time. */
  readonly delayRange: number;
  /** A further runner whose win leaves the trial without a response. With probability `failure` it never starts. */
  readonly stop?: { readonly runner: Runner; readonly failure: number };
  /** The probability that no response's runner starts. */
  readonly goFailure?: number;
}

/** Each begins at `onset` seconds. */
export type Runner = Ballistic | Wald | ExGaussian;

/** Starts uniformly on [0, startRange] and rises to startRange + gap, at a rate that is drawn once a trial. */
export interface Ballistic {
  readonly kind: "ballistic";
  readonly onset: number;
  readonly startRange: number;
  readonly gap: number;
  readonly drift: Drift;
}

export type Drift =
  /** Cut at 0 and renormalised if `positive`. */
  | { readonly kind: "normal"; readonly mean: number; readonly sd: number; readonly positive: boolean }
  | { readonly kind: "lognormal"; readonly meanLog: number; readonly sdLog: number }
  | { readonly kind: "gamma" | "frechet"; readonly shape: number; readonly scale: number };

/** Starts uniformly on [0, startRange] and diffuses to startRange + gap. There is no lower bound. */
export interface Wald {
  readonly kind: "wald";
  readonly onset: number;
  readonly startRange: number;
  readonly gap: number;
  readonly drift: number;
  readonly noise: number;
}

/** Takes a normal time plus an exponential one with mean `tau`. The sum may be negative. */
export interface ExGaussian {
  readonly kind: "exgaussian";
  readonly onset: number;
  readonly mu: number;
  readonly sigma: number;
  readonly tau: number;
}
