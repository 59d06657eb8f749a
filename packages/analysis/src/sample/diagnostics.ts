// Convergence diagnostics of Vehtari, Gelman, Simpson, Carpenter and Bürkner (2021), Bayesian Analysis, 16, 667-718.
import { normalQuantile } from "@firstpass/numerics/normal";
import { meanOf, pooledTimes as sortedDraws, sampleQuantile, sdOf } from "@firstpass/summaries/samples";

/** One parameter's draws: a series for each chain, all of one length. */
export type Series = readonly Float64Array[];

/** NaN where the draws are constant, or too few. */
export interface Diagnostics {
  /** The larger of the rank-normalised and the folded split R-hat. */
  readonly rhat: number;
  readonly essBulk: number;
  /** The smaller effective sample size of the 5% and 95% quantiles. */
  readonly essTail: number;
}

export function diagnose(chains: Series, sorted: Float64Array = sortedDraws(chains)): Diagnostics {
  const halves = split(chains);
  const median = sampleQuantile(sorted, 0.5, 7);
  const scores = normalScores(halves, chains[0].length % 2 === 0 ? sorted : sortedDraws(halves));
  const folded = halves.map((half) => half.map((x) => Math.abs(x - median)));
  const tails = [0.05, 0.95].map((p) => {
    const limit = sampleQuantile(sorted, p, 7);
    return effectiveSize(halves.map((half) => half.map((x) => (x <= limit ? 1 : 0))));
  });
  return {
    rhat: Math.max(scaleReduction(scores), scaleReduction(normalScores(folded, sortedDraws(folded)))),
    essBulk: effectiveSize(scores),
    essTail: Math.min(...tails),
  };
}

/** The first and last half of each chain; the middle draw of an odd length belongs to neither. */
function split(chains: Series): Series {
  const half = chains[0].length >> 1;
  return chains.flatMap((chain) => [chain.subarray(0, half), chain.subarray(chain.length - half)]);
}

/** Replaces each draw by the normal quantile of its average rank, with Blom's offset of 3/8. */
function normalScores(chains: Series, sorted: Float64Array): Series {
  const count = sorted.length;
  const scoreAt = new Float64Array(count);
  for (let first = 0, end = 1; first < count; first = end++) {
    while (end < count && sorted[end] === sorted[first]) end++;
    scoreAt[first] = normalQuantile(((first + 1 + end) / 2 - 0.375) / (count + 0.25));
  }
  return chains.map((chain) => {
    const scores = new Float64Array(chain.length);
    for (let t = 0; t < chain.length; t++) {
      scores[t] = t > 0 && chain[t] === chain[t - 1] ? scores[t - 1] : scoreAt[firstIndex(sorted, chain[t])];
    }
    return scores;
  });
}

function firstIndex(sorted: Float64Array, value: number): number {
  let low = 0;
  for (let high = sorted.length - 1; low < high;) {
    const middle = (low + high) >> 1;
    if (sorted[middle] < value) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** The variance within chains, and the estimate of the posterior's that also counts their differences. */
function variances(chains: Series): { within: number; total: number } {
  const length = chains[0].length;
  const within = meanOf(chains.map((chain) => sdOf(chain) ** 2));
  return { within, total: (within * (length - 1)) / length + sdOf(chains.map(meanOf)) ** 2 };
}

function scaleReduction(chains: Series): number {
  const { within, total } = variances(chains);
  return Math.sqrt(total / within);
}

/** By Geyer's initial monotone sequence of summed pairs of autocorrelations. */
function effectiveSize(chains: Series): number {
  const length = chains[0].length;
  const count = length * chains.length;
  const { within, total } = variances(chains);
  if (length < 3 || !(total > 0)) return NaN;
  const centres = chains.map(meanOf);
  const correlation = (lag: number): number => {
    const products = chains.reduce((sum, chain, c) => sum + lagProduct(chain, centres[c], lag), 0);
    return 1 - (within - products / count) / total;
  };
  let even = 1;
  let pair = even + correlation(1);
  let sum = 0;
  for (let lag = 2, ceiling = Infinity; lag < length - 3 && pair > 0; lag += 2) {
    ceiling = Math.min(ceiling, pair);
    sum += ceiling;
    even = correlation(lag);
    pair = even + correlation(lag + 1);
  }
  const last = even > 0 || pair >= 0 ? even : 0;
  return count / Math.max(2 * sum - 1 + last, 1 / Math.log10(count));
}

function lagProduct(chain: Float64Array, centre: number, lag: number): number {
  let sum = 0;
  for (let t = lag; t < chain.length; t++) sum += (chain[t] - centre) * (chain[t - lag] - centre);
  return sum;
}
