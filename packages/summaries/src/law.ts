import type { Distribution } from "@firstpass/core";
import { cdfAt } from "@firstpass/numerics/distribution";

/** A function's values at ascending times. */
export type Sampled = (times: Float64Array) => Float64Array;

/** The distribution of the time, given that one of some responses is made. */
export interface TimeLaw {
  /** The probability of those responses. */
  readonly mass: number;
  readonly cdf: Sampled;
  readonly density: Sampled;
}

/** The law of one response's times, or of all responses' together. */
export function timeLaw(distribution: Distribution, response: number | "any"): TimeLaw {
  const [first, last] = response === "any" ? [0, distribution.responses - 1] : [response, response];
  let mass = 0;
  for (let one = first; one <= last; one++) mass += cdfAt(distribution, one, Infinity);

  const given = (method: "cdf" | "density") => (times: Float64Array) => {
    const sum = new Float64Array(times.length);
    distribution[method](first, times, sum);
    for (let one = first + 1; one <= last; one++) {
      const part = new Float64Array(times.length);
      distribution[method](one, times, part);
      for (let i = 0; i < sum.length; i++) sum[i] += part[i];
    }
    for (let i = 0; i < sum.length; i++) sum[i] /= mass;
    return sum;
  };
  return { mass, cdf: given("cdf"), density: given("density") };
}
