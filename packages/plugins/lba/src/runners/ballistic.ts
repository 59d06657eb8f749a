import { gaussSum } from "@firstpass/numerics/quadrature";
import type { DriftDistribution } from "../drifts/drift.ts";
import { NormalDrift } from "../drifts/normal.ts";
import { frechetDrift, gammaDrift, lognormalDrift } from "../drifts/skewed.ts";
import type { Drift } from "../race.ts";
import type { Finish } from "./finish.ts";

/** Below this variation the closed forms cancel, and a short Gauss rule is exact to rounding. */
const narrow = 0.25;

export function distributionOf(drift: Drift): DriftDistribution {
  if (drift.kind === "normal") return new NormalDrift(drift.mean, drift.sd, drift.positive);
  if (drift.kind === "lognormal") return lognormalDrift(drift.meanLog, drift.sdLog);
  return (drift.kind === "gamma" ? gammaDrift : frechetDrift)(drift.shape, drift.scale);
}

/** The log of the mean of exp(logF) over [low, high], on which it varies little. */
function logMean(logF: (x: number) => number, low: number, high: number): number {
  const middle = logF((low + high) / 2);
  if (low === high || middle === -Infinity) return middle;
  return middle + Math.log(gaussSum((x) => Math.exp(logF(x) - middle), low, high, 6) / (high - low));
}

/**
 * The linear ballistic accumulator (Brown and Heathcote 2008). It finishes at time t if its rate x lies between
 * gap / t and (gap + startRange) / t. Over those rates, the density is the mean of x q(x) / t and the survival is the
 * mean of G(x).
 */
export function ballisticFinish(startRange: number, gap: number, rates: Drift): Finish {
  const drift = distributionOf(rates);
  const threshold = gap + startRange;
  const isNarrow = (low: number, high: number): boolean => low === high || drift.variation(low, high) < narrow;
  return {
    logDensity(time) {
      const low = gap / time;
      const high = threshold / time;
      if (time <= 0 || high === Infinity) return -Infinity;
      if (isNarrow(low, high)) return logMean((x) => Math.log(x / time) + drift.logDensity(x), low, high);
      return drift.logPartialMean(low, high) - Math.log((high - low) * time);
    },
    logSurvival(time) {
      const low = gap / time;
      const high = threshold / time;
      if (time <= 0 || high === Infinity) return 0;
      if (isNarrow(low, high)) return logMean((x) => drift.logCdf(x), low, high);
      return Math.min(drift.logCdfIntegral(low, high) - Math.log(high - low), 0);
    },
    draw(random) {
      const distance = startRange > 0 ? gap + startRange * random.uniform() : gap;
      const rate = drift.draw(random);
      return rate > 0 ? distance / rate : Infinity;
    },
    landmarks: () => drift.landmarks().flatMap((rate) => [gap / rate, threshold / rate]),
  };
}
