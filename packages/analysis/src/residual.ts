import type { Distribution } from "@firstpass/core";

/** Delays with less weight than this change nothing that a double can show. */
const negligible = 1e-16;

/**
 * Adds a delay with a density for each response, tabulated at 0, step, 2 step, ... The convolution is taken by the
 * trapezoid rule, which makes the result a mixture of shifted copies.
 */
export function withResidual(
  step: number,
  densities: readonly (readonly number[])[],
): (inner: Distribution) => Distribution {
  const mixtures = densities.map((density) => {
    const weights = density.map((height, k) => (k === 0 || k === density.length - 1 ? height / 2 : height));
    const total = weights.reduce((sum, weight) => sum + weight);
    return weights
      .map((weight, k) => ({ delay: k * step, weight: weight / total }))
      .filter(({ weight }) => weight > negligible);
  });
  return (inner) => {
    const mixed = (method: "density" | "cdf") => (response: number, times: Float64Array, out: Float64Array) => {
      const [shifted, part] = [new Float64Array(times.length), new Float64Array(times.length)];
      out.fill(0);
      for (const { delay, weight } of mixtures[response]) {
        for (let i = 0; i < times.length; i++) shifted[i] = times[i] - delay;
        inner[method](response, shifted, part);
        for (let i = 0; i < times.length; i++) out[i] += weight * part[i];
      }
    };
    return {
      responses: inner.responses,
      improper: inner.improper,
      get error() {
        return inner.error;
      },
      density: mixed("density"),
      cdf: mixed("cdf"),
    };
  };
}
