import type { Random } from "@firstpass/core";

/** The distribution of one runner's time, counted from its onset. */
export interface Finish {
  /** For a finite time. */
  logDensity(time: number): number;
  /** At Infinity, the log probability of never finishing. */
  logSurvival(time: number): number;
  /** Infinity if it never finishes. */
  draw(random: Random): number;
  /** Times, in any order, close enough around every steep stretch of the density that quadrature cannot miss it. */
  landmarks(): number[];
}

/** Where landmarks stand, in standard deviations. */
export const scores: readonly number[] = [-8, -3.5, 0, 3.5, 8];
