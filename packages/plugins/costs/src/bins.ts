// Bins cut at a response's observed quantiles.
import type { Distribution } from "@firstpass/core";

export const usualProbs: readonly number[] = [0.1, 0.3, 0.5, 0.7, 0.9];

/** The differences of an ascending list that starts from 0. */
export function steps(ascending: ArrayLike<number>): number[] {
  return Array.from(ascending, (value, i) => (i > 0 ? value - ascending[i - 1] : value));
}

/** A response's probability in each bin, from the bins' ascending upper ends. */
export function binMasses(distribution: Distribution, response: number, ends: Float64Array): number[] {
  const cdf = new Float64Array(ends.length);
  distribution.cdf(response, ends, cdf);
  return steps(cdf);
}

/** A CDF's differences are noise below this, and a bin with trials must not cost infinity. */
export const leastMass = 1e-12;
