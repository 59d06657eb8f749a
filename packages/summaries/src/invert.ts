// Many quantiles from a few vector calls of a CDF. Every value found joins one table, from which each quantile is
// interpolated inversely, so that the searches help each other: one or two rounds suffice for a smooth CDF.
import type { Sampled } from "./law.ts";

const usualTimes = Float64Array.of(0, 0.24, 0.32, 0.39, 0.47, 0.58, 0.75, 1.1, 2);
/** Seconds beyond which a time counts as infinite. */
const never = 1e15;
/** The most points that an interpolation goes through. */
const order = 6;

/** Time is nearly linear in the logit of most CDFs, in both tails too. */
const logit = (p: number): number => Math.log(p / (1 - p));

/** A CDF's values at ascending times. */
class Table {
  readonly times: number[] = [];
  readonly values: number[] = [];
  /** An estimate of the last interpolation's error. */
  doubt = Infinity;
  private readonly logits: number[] = [];
  private readonly cdf: Sampled;
  private readonly nodes = new Array<number>(order).fill(0.5);
  private readonly differences = new Array<number>(order).fill(0.5);

  constructor(cdf: Sampled) {
    this.cdf = cdf;
  }

  /** Merges in place, from the back. */
  add(ascending: Float64Array): void {
    const { times, values, logits } = this;
    const found = this.cdf(ascending);
    let old = times.length - 1;
    for (let i = 0; i < found.length; i++) {
      times.push(NaN);
      values.push(NaN);
      logits.push(NaN);
    }
    for (let fresh = found.length - 1, to = times.length - 1; fresh >= 0; to--) {
      const keep = old >= 0 && times[old] > ascending[fresh];
      times[to] = keep ? times[old] : ascending[fresh];
      logits[to] = keep ? logits[old] : logit(found[fresh]);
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

  /** The time at p on Newton's polynomial through the nearest points, or on the chord if that leaves the bracket. */
  interpolate(p: number, above: number): number {
    const { times, values, logits, nodes, differences } = this;
    const target = logit(p);
    let time = 0;
    let product = 1;
    let term = Infinity;
    let count = 0;
    for (let left = above - 1, right = above; count < order; count++) {
      const leftGap = left >= 0 ? target - logits[left] : Infinity;
      const rightGap = right < times.length ? logits[right] - target : Infinity;
      if (!(leftGap < Infinity || rightGap < Infinity)) break;
      const next = leftGap < rightGap || !(rightGap < Infinity) ? left-- : right++;
      nodes[count] = logits[next];
      differences[count] = times[next];
      for (let k = count - 1; k >= 0; k--)
        differences[k] = (differences[k + 1] - differences[k]) / (nodes[count] - nodes[k]);
      this.doubt = Math.max(Math.abs(term), Math.abs((term = differences[0] * product)));
      time += term;
      product *= target - nodes[count];
    }
    const from = times[above - 1];
    // A point where the CDF is 0 or 1 is not on the polynomial, so landing beside one again is no sign of convergence.
    const unheeded = (end: number): boolean => !Number.isFinite(logits[end]) && Math.abs(time - times[end]) < 1e-3;
    if (count > 1 && time >= from && time <= times[above] && !unheeded(above - 1) && !unheeded(above)) return time;
    this.doubt = Infinity;
    return from + ((times[above] - from) * (p - values[above - 1])) / (values[above] - values[above - 1]);
  }
}

/**
 * The times at which a CDF that totals 1 reaches each of `probs`, which lie strictly between 0 and 1, to about
 * `precision` seconds.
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
      const step = Math.min(time - from, to - time);
      // The polynomial's last terms are a fair guide only close to a known point.
      const error = step < 1e-3 ? Math.min(step, table.doubt) : step;
      if (!(error > precision * Math.max(1, to))) return false;
      // Interpolation crawls towards a jump or a kink, so later rounds also halve the bracket.
      if (round > 2) next.push((from + to) / 2);
      next.push(time);
      return true;
    });
    if (next.length > 0) table.add(new Float64Array(next).sort());
  }
  return quantiles;
}
