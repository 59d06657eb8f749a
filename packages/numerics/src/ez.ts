import type { CellTrials } from "@firstpass/core";

/** A plain diffusion from midway between the bounds. */
export interface EzEstimate {
  /** Positive towards response 0. */
  readonly drift: number;
  /** Half the separation. */
  readonly bound: number;
  /** Positive, and below the fastest response. */
  readonly nonDecision: number;
}

/** What stands in for an estimate where there is no response. */
const typical = { drift: 1, bound: 0.6, nonDecision: 0.3 };

/**
 * EZ-diffusion (Wagenmakers, van der Maas and Grasman 2007), as a start for a search: finite for any trials. With P the
 * share of response 0, L = logit P, and M and V the mean and variance of all times, at noise 1:
 * drift^4 = L (L P^2 - L P + P - 1/2) / V, bound = L / (2 drift), nonDecision = M - bound (2 P - 1) / drift.
 */
export function ezDiffusion(trials: CellTrials, noise = 1): EzEstimate {
  const times = trials.times.flatMap((some) => [...some]);
  const count = times.length;
  if (count === 0) return { ...typical, drift: typical.drift * noise, bound: typical.bound * noise };

  const mean = times.reduce((sum, time) => sum + time, 0) / count;
  const squares = times.reduce((sum, time) => sum + (time - mean) ** 2, 0);
  // A few trials, or equal ones, say little of the spread: a quarter of the mean is usual.
  const variance = count > 3 && squares > 1e-8 * count ? squares / (count - 1) : Math.max(mean / 4, 0.01) ** 2;

  // Half a trial of each response keeps the logit finite; at exactly one half the formulas are 0 / 0.
  const share = (trials.times[0].length + 0.5) / (count + 1);
  const p = Math.abs(share - 0.5) < 0.001 ? 0.501 : share;
  const logit = Math.log(p / (1 - p));
  const drift = Math.sign(logit) * ((logit * (logit * p * p - logit * p + p - 0.5)) / variance) ** 0.25;
  const bound = logit / (2 * drift);

  const fastest = Math.max(Math.min(...trials.times.map((some) => some[0] ?? Infinity)), 0.001);
  const nonDecision = Math.min(Math.max(mean - (bound * (2 * p - 1)) / drift, 0.1 * fastest), 0.95 * fastest);
  return { drift: drift * noise, bound: bound * noise, nonDecision };
}
