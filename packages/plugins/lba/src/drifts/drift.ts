import type { Random } from "@firstpass/core";

/** The distribution of a ballistic runner's rate, with density q and CDF G. Rates passed in are 0 or more. */
export interface DriftDistribution {
  logDensity(rate: number): number;
  logCdf(rate: number): number;
  /** A bound on how much log q and its derivatives change over [low, high]. */
  variation(low: number, high: number): number;
  /** The log of the integral of x q(x) over [low, high]. It may cancel where `variation` is small. */
  logPartialMean(low: number, high: number): number;
  /** The log of the integral of G over [low, high]. It may cancel where `variation` is small. */
  logCdfIntegral(low: number, high: number): number;
  draw(random: Random): number;
  /** Rates that span the distribution. */
  landmarks(): number[];
}
