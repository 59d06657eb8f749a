import type { Interval, PriorDistribution, Random } from "@firstpass/core";
import { logSum } from "./log-space.ts";
import { LOG_SQRT_2PI, normalLogCdf, normalLogMass, normalQuantileOfLog } from "./normal.ts";

/** A normal distribution cut to [lower, upper]. Masses are held as logarithms, so the range may lie far in a tail. */
export class TruncatedNormal implements PriorDistribution {
  private readonly mean: number;
  private readonly sd: number;
  private readonly lower: number;
  private readonly upper: number;
  private readonly logMass: number;
  private readonly logScale: number;

  /** `mean` and `sd` are those before the cut. Needs sd > 0 and lower < upper. */
  constructor(mean: number, sd: number, lower: number, upper: number) {
    this.mean = mean;
    this.sd = sd;
    this.lower = lower;
    this.upper = upper;
    this.logMass = normalLogMass(this.standard(lower), this.standard(upper));
    this.logScale = this.logMass + Math.log(sd) + LOG_SQRT_2PI;
  }

  get support(): Interval {
    return [this.lower, this.upper];
  }

  logDensity(x: number): number {
    if (x < this.lower || x > this.upper) return -Infinity;
    const z = this.standard(x);
    return -0.5 * z * z - this.logScale;
  }

  /** The log probability of the part of [from, to] that lies in the support. */
  logProbability(from: number, to: number): number {
    const mass = normalLogMass(this.standard(Math.max(from, this.lower)), this.standard(Math.min(to, this.upper)));
    return Math.min(mass - this.logMass, 0);
  }

  cdf(x: number): number {
    return Math.exp(this.logProbability(-Infinity, x));
  }

  quantile(p: number): number {
    if (!(p > 0 && p < 1)) return p === 0 ? this.lower : p === 1 ? this.upper : NaN;
    // Invert in whichever tail of the whole normal is the smaller there.
    const below = logSum(normalLogCdf(this.standard(this.lower)), Math.log(p) + this.logMass);
    const z =
      below < -Math.LN2
        ? normalQuantileOfLog(below)
        : -normalQuantileOfLog(logSum(normalLogCdf(-this.standard(this.upper)), Math.log1p(-p) + this.logMass));
    const x = this.clamp(this.mean + this.sd * z);
    if (this.logMass > -7 || p > 0.9999) return x;
    // A range that is narrow beside the sd leaves few digits in z. A Newton step restores them.
    return this.clamp(x - (this.cdf(x) - p) * Math.exp(-this.logDensity(x)));
  }

  draw(random: Random): number {
    if (!(this.logMass > -1.5)) return this.quantile(random.uniform());
    for (;;) {
      const x = this.mean + this.sd * random.normal();
      if (x > this.lower && x < this.upper) return x;
    }
  }

  private standard(x: number): number {
    return (x - this.mean) / this.sd;
  }

  private clamp(x: number): number {
    return Math.min(Math.max(x, this.lower), this.upper);
  }
}
