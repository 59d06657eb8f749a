// Many quantiles from a few vector calls of a CDF. Every value found joins one table, from which each quantile is
// interpolated inversely, so that the searches help each other: two or three rounds suffice for a smooth CDF.
import type { Sampled } from "./law.ts";

const usualTimes = Float64Array.of(0, 0.2, 0.28, 0.34, 0.4, 0.46, 0.54, 0.64, 0.8, 1.05, 1.5, 2.5);
/** Seconds beyond which a time counts as infinite. */
const never = 1e15;

/** A CDF's values at ascending times. */
class Table {
  readonly times: number[] = [];
  readonly values: number[] = [];
  private readonly cdf: Sampled;

  constructor(cdf: Sampled) {
    this.cdf = cdf;
  }

  /** Merges in place, from the back. */
  add(ascending: Float64Array): void {
    const { times, values } = this;
    const found = this.cdf(ascending);
    let old = times.length - 1;
    for (let i = 0; i < found.length; i++) {
      times.push(0);
      values.push(0);
    }
    for (let fresh = found.length - 1, to = times.length - 1; fresh >= 0; to--) {
      const keep = old >= 0 && times[old] > ascending[fresh];
      times[to] = keep ? times[old] : ascending[fresh];
      values[to] = keep ? values[old--] : found[fresh--];
    }
  }

  /** Extends the table until its values span [least, most]. */
  cover(least: number, most: number): void {
    const { times, values } = this;
    while (values[0] >= least && times[0] > -never) this.add(Float64Array.of(2 * times[0] - 0.25));
    for (let end = times.length - 1; values[end] < most && times[end] < never; end = times.length - 1)
      this.add(Float64Array.of(1.5 * times[end], 2.5 * times[end]));
  }

  /** An index whose value reaches p while the one before does not. The table must span p. */
  crossing(p: number): number {
    let below = 0;
    let above = this.values.length - 1;
    while (above - below > 1) {
      const middle = (below + above) >> 1;
      if (this.values[middle] < p) below = middle;
      else above = middle;
    }
    return above;
  }

  /** The time at p on the cubic through the four points around the crossing, or else on the chord. */
  interpolate(p: number, above: number): number {
    const { times, values } = this;
    const first = Math.max(above - 2, 0);
    const last = Math.min(above + 1, times.length - 1);
    const from = times[above - 1];
    const width = times[above] - from;
    let offset = 0;
    for (let i = first; i <= last; i++) {
      let term = times[i] - from;
      for (let j = first; j <= last; j++) if (j !== i) term *= (p - values[j]) / (values[i] - values[j]);
      offset += term;
    }
    if (offset >= 0 && offset <= width) return from + offset;
    return from + (width * (p - values[above - 1])) / (values[above] - values[above - 1]);
  }
}

/**
 * The times at which a CDF that totals 1 reaches each of `probs`, which lie strictly between 0 and 1. A search ends
 * when its step is below `precision` seconds; on a smooth CDF the error is then far smaller.
 */
export function invertCdf(cdf: Sampled, probs: readonly number[], precision: number): number[] {
  const table = new Table(cdf);
  table.add(usualTimes);
  table.cover(Math.min(...probs), Math.max(...probs));
  const { times, values } = table;
  const quantiles = probs.map((p) => (values[values.length - 1] < p ? Infinity : NaN));
  let open = probs.map((_, i) => i).filter((i) => values[0] < probs[i] && probs[i] <= values[values.length - 1]);

  for (let round = 0; open.length > 0 && round < 200; round++) {
    const next: number[] = [];
    open = open.filter((i) => {
      const above = table.crossing(probs[i]);
      const from = times[above - 1];
      const to = times[above];
      const time = (quantiles[i] = table.interpolate(probs[i], above));
      if (!(Math.min(time - from, to - time) > precision * Math.max(1, to))) return false;
      // Interpolation crawls towards a jump or a kink, so later rounds also halve the bracket.
      if (round > 2) next.push((from + to) / 2);
      next.push(time);
      return true;
    });
    if (next.length > 0) table.add(new Float64Array(next).sort());
  }
  return quantiles;
}
