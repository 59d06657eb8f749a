// Statistics of a sample of times.

/** Several samples as one, ascending. */
export function pooledTimes(samples: readonly Float64Array[]): Float64Array {
  const all = new Float64Array(samples.reduce((count, { length }) => count + length, 0));
  let at = 0;
  for (const sample of samples) {
    all.set(sample, at);
    at += sample.length;
  }
  return all.sort();
}

/** NaN for an empty sample. */
export function meanOf(sample: ArrayLike<number>): number {
  let sum = 0;
  for (let i = 0; i < sample.length; i++) sum += sample[i];
  return sum / sample.length;
}

/** With the divisor n - 1; NaN for fewer than two values. */
export function sdOf(sample: ArrayLike<number>): number {
  if (sample.length < 2) return NaN;
  const mean = meanOf(sample);
  let sum = 0;
  for (let i = 0; i < sample.length; i++) sum += (sample[i] - mean) ** 2;
  return Math.sqrt(sum / (sample.length - 1));
}

/** The definitions of Hyndman and Fan (1996), numbered as in R: dRiftDM uses 7, DMCfun 5 and fast-dm 2. */
export type QuantileType = 1 | 2 | 3 | 4 | 5 | 6 | 7 | 8 | 9;

/** The quantile of an ascending sample; NaN if it is empty. */
export function sampleQuantile(ascending: ArrayLike<number>, p: number, type: QuantileType): number {
  const n = ascending.length;
  if (n === 0) return NaN;
  const offset = [0, 0, -0.5, 0, 0.5, p, 1 - p, (p + 1) / 3, p / 4 + 3 / 8][type - 1];
  // A rank that misses a whole number by rounding alone is that number.
  const exact = n * p + offset;
  const rank = Math.abs(exact - Math.round(exact)) < 1e-9 ? Math.round(exact) : exact;
  const below = Math.floor(rank);
  let weight = rank - below;
  if (type <= 3) weight = weight > 0 ? 1 : [0, 0.5, Math.abs(below % 2)][type - 1];
  const order = (k: number): number => ascending[Math.min(Math.max(k, 1), n) - 1];
  return order(below) + weight * (order(below + 1) - order(below));
}

/** Where each of `count` tiles of n ranks begins, then n. The first n mod count tiles have one rank more. */
export function tileEdges(n: number, count: number): number[] {
  return Array.from({ length: count + 1 }, (_, i) => i * Math.floor(n / count) + Math.min(i, n % count));
}

/** The probabilities that cut a distribution into `parts` equal parts, without 0 and 1. */
export function evenCuts(parts: number): number[] {
  const cuts = [];
  for (let i = 1; i < parts; i++) cuts.push(i / parts);
  return cuts;
}

/** How many of an ascending sample are at most `time`. */
export function countUpTo(ascending: ArrayLike<number>, time: number): number {
  let [from, to] = [0, ascending.length];
  while (from < to) {
    const middle = (from + to) >> 1;
    if (ascending[middle] <= time) from = middle + 1;
    else to = middle;
  }
  return from;
}
