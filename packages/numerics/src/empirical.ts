// The distribution that simulated trials estimate, smoothed just enough to have a density.
import type { Distribution } from "@firstpass/core";
import { RandomStream } from "./random.ts";

/** The stated error is exceeded by chance at most this often. */
const RISK = 1e-4;
/** The slowest trials of a response, this many at most, make way for an exponential tail. */
const TAIL_TRIALS = 8;
/** The width, in seconds, given to trials that tie. */
const NARROWEST = 1e-9;

/** The next trial's own stream. However much one trial draws, the others stay as they are. */
export function branchOf(seeds: RandomStream): RandomStream {
  return new RandomStream([seeds.bits(), seeds.bits(), seeds.bits(), seeds.bits()]);
}

/** How far by chance the CDFs of `trials` draws can be from the true ones (Dvoretzky, Kiefer and Wolfowitz). */
export function samplingError(trials: number, responses: number, risk: number = RISK): number {
  return Math.sqrt(Math.log((2 * responses) / risk) / (2 * trials));
}

/** One response's times: a density that is constant between knots and exponential after the last, in trials a second. */
class Histogram {
  private readonly knots: number[];
  private readonly totals: number[] = [0];
  private readonly tailTrials: number;
  private readonly tailMean: number;
  /** The most trials by which smoothing moved the count. */
  readonly moved: number = 0;

  constructor(times: Float64Array, earliest: number) {
    const { length } = times;
    this.tailTrials = Math.min(TAIL_TRIALS, length >> 2);
    const body = length - this.tailTrials;
    const widest = Math.ceil(length / 500);
    const [knots, counts] = [[Math.min(earliest, (times[0] ?? 0) - NARROWEST)], [] as number[]];
    // Bins hold few trials at the ends, where the density changes fast.
    for (let done = 0; done < body;) {
      const count = Math.min(widest, Math.ceil((done + 1) / 8), Math.ceil((body - done) / 8));
      done += count;
      knots.push(Math.max(times[done - 1], knots[knots.length - 1] + NARROWEST));
      counts.push(count);
    }
    this.knots = knots;
    for (const count of spread(counts, knots)) this.totals.push(this.totals[this.totals.length - 1] + count);
    const excess = times.subarray(body).reduce((sum, time) => sum + time - times[body - 1], 0);
    this.tailMean = Math.max(excess / this.tailTrials || 0, NARROWEST);
    for (let i = 0; i < length; i++) this.moved = Math.max(this.moved, Math.abs(this.upTo(times[i]) - i - 0.5) + 0.5);
  }

  /** The last knot at or before `time`; -1 if there is none. */
  private locate(time: number): number {
    let [below, above] = [-1, this.knots.length];
    while (above - below > 1) {
      const middle = (below + above) >> 1;
      if (this.knots[middle] <= time) below = middle;
      else above = middle;
    }
    return below;
  }

  upTo(time: number): number {
    const { knots, totals } = this;
    const k = this.locate(time);
    if (k < 0) return 0;
    if (k === knots.length - 1) return totals[k] - this.tailTrials * Math.expm1((knots[k] - time) / this.tailMean);
    return totals[k] + ((totals[k + 1] - totals[k]) * (time - knots[k])) / (knots[k + 1] - knots[k]);
  }

  rate(time: number): number {
    const { knots, totals, tailMean } = this;
    const k = this.locate(time);
    if (k < 0) return 0;
    if (k === knots.length - 1) return (this.tailTrials / tailMean) * Math.exp((knots[k] - time) / tailMean);
    return (totals[k + 1] - totals[k]) / (knots[k + 1] - knots[k]);
  }
}

/** Spreads each bin's trials evenly over the time that it and its neighbours span. */
function spread(counts: readonly number[], knots: readonly number[]): Float64Array {
  const smooth = new Float64Array(counts.length);
  counts.forEach((count, k) => {
    const reach = Math.min(5, k >> 1, (counts.length - 1 - k) >> 1);
    const height = count / (knots[k + reach + 1] - knots[k - reach]);
    for (let j = k - reach; j <= k + reach; j++) smooth[j] += height * (knots[j + 1] - knots[j]);
  });
  return smooth;
}

export interface Simulated {
  /** For each trial; -1 for one without a response. */
  readonly responses: Int32Array;
  readonly times: Float64Array;
}

export class EmpiricalDistribution implements Distribution {
  readonly responses: number;
  private readonly trials: number;
  private readonly histograms: readonly Histogram[];
  private bias: number | (() => number);

  /**
   * `earliest` has, for each response, the time at which its density begins. `bias` estimates what the error has beside
   * chance and smoothing, and is called when the error is first asked for.
   */
  constructor({ responses, times }: Simulated, earliest: readonly number[], bias: () => number = () => 0) {
    this.responses = earliest.length;
    this.trials = times.length;
    this.histograms = earliest.map((from, r) => new Histogram(times.filter((_, i) => responses[i] === r).sort(), from));
    this.bias = bias;
  }

  get error(): number {
    if (typeof this.bias === "function") this.bias = this.bias();
    const smoothing = Math.max(...this.histograms.map(({ moved }) => moved)) / this.trials;
    return samplingError(this.trials, this.responses) + smoothing + this.bias;
  }

  density(response: number, times: Float64Array, out: Float64Array): void {
    for (let i = 0; i < times.length; i++) out[i] = this.histograms[response].rate(times[i]) / this.trials;
  }

  cdf(response: number, times: Float64Array, out: Float64Array): void {
    for (let i = 0; i < times.length; i++) out[i] = Math.min(this.histograms[response].upTo(times[i]) / this.trials, 1);
  }
}

/** The largest difference between the CDFs of two equally large sets of trials. */
export function largestGap(first: Simulated, second: Simulated, responses: number): number {
  let largest = 0;
  for (let r = 0; r < responses; r++) {
    const [a, b] = [first, second].map((one) => one.times.filter((_, i) => one.responses[i] === r).sort());
    for (let i = 0, j = 0; i < a.length || j < b.length;) {
      const time = Math.min(a[i] ?? Infinity, b[j] ?? Infinity) + NARROWEST;
      while (a[i] <= time) i++;
      while (b[j] <= time) j++;
      largest = Math.max(largest, Math.abs(i - j));
    }
  }
  return largest / first.times.length;
}
