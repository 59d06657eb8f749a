// Functions on the grid 0, step, 2 step, ..., for the D*M method.

/** The trapezoid rule. */
export function area(values: Float64Array, step: number): number {
  let sum = -(values[0] + values[values.length - 1]) / 2;
  for (let i = 0; i < values.length; i++) sum += values[i];
  return sum * step;
}

/** The density of the times, in bins centred on the grid's points, as a share of `total` trials. */
export function histogram(times: Float64Array, total: number, step: number, size: number): Float64Array {
  const heights = new Float64Array(size);
  for (const time of times) heights[Math.max(Math.round(time / step), 0)] += 1 / (total * step);
  return heights;
}

/** step × the sum of sparse[k] dense[i - k], cut at the grid's end. The work is in proportion to sparse's non-zeros. */
export function convolve(sparse: Float64Array, dense: Float64Array, step: number, out: Float64Array): Float64Array {
  out.fill(0);
  for (let k = 0; k < out.length; k++) {
    const weight = sparse[k] * step;
    if (weight !== 0) for (let i = k; i < out.length; i++) out[i] += weight * dense[i - k];
  }
  return out;
}

/** The mean of each value and the `width` - 1 before it: a convolution with a uniform density. */
export function smooth(values: Float64Array, width: number): Float64Array {
  const out = new Float64Array(values.length);
  let sum = 0;
  for (let i = 0; i < values.length; i++) {
    sum += values[i] - (i >= width ? values[i - width] : 0);
    out[i] = Math.max(sum / width, 0);
  }
  return out;
}

/** The sum of each function times its weight. */
export function mix(parts: readonly Float64Array[], weights: readonly number[]): Float64Array {
  const out = new Float64Array(parts[0].length);
  parts.forEach((part, k) => {
    for (let i = 0; i < out.length; i++) out[i] += weights[k] * part[i];
  });
  return out;
}

/** Of the distribution to which the heights are proportional. */
export function momentsOf(heights: Float64Array, step: number): { mean: number; variance: number } {
  let [total, first, second] = [0, 0, 0];
  for (let i = 0; i < heights.length; i++) {
    total += heights[i];
    first += heights[i] * i;
    second += heights[i] * i * i;
  }
  return { mean: (step * first) / total, variance: step * step * (second / total - (first / total) ** 2) };
}

/**
 * The density r, up to `longest`, for which r * kernel best explains a histogram, by expectation maximisation (Richardson 1972; Lucy
 * 1974). It stays positive, and stopping after a fixed number of rounds keeps it from breaking up into spikes.
 */
export function deconvolve(observed: Float64Array, kernel: Float64Array, step: number, longest: number): Float64Array {
  const end = observed.findLastIndex((height) => height > 0) + 1;
  let estimate = new Float64Array(observed.length).fill(1, 0, Math.min(end, Math.round(longest / step) + 1));
  const explained = new Float64Array(end);
  for (let round = 0; round < 200; round++) {
    convolve(estimate, kernel, step, explained);
    const ratios = explained.map((height, i) => (height > 0 ? observed[i] / height : 0));
    estimate = estimate.map((height, k) => {
      let sum = 0;
      for (let i = k; i < end; i++) sum += ratios[i] * kernel[i - k];
      return height * sum;
    });
  }
  const total = area(estimate, step);
  return estimate.map((height) => height / total);
}
