import type { Random } from "@firstpass/core";
import {
  meanExcess,
  millsRatio,
  normalCdf,
  normalDensity,
  normalLogCdf,
  normalLogDensity,
  normalLogMass,
} from "@firstpass/numerics/normal";
import { gaussSum } from "@firstpass/numerics/quadrature";
import { TruncatedNormal } from "@firstpass/numerics/truncated-normal";
import { scores } from "../runners/finish.ts";
import type { DriftDistribution } from "./drift.ts";

/** The integral of Phi(-y) over y > x, divided by phi(x). For x >= 0. */
function loss(x: number): number {
  const excess = meanExcess(x);
  return excess / (x + excess);
}

/**
 * Normal rates, cut at 0 if `positive`. In the formulas x1, x2 and c are the standard scores of `low`, `high` and 0.
 * When both ends lie in one tail, the larger of their densities is taken out, and Mills ratios are left.
 */
export class NormalDrift implements DriftDistribution {
  private readonly mean: number;
  private readonly sd: number;
  private readonly positive: boolean;
  private readonly logMass: number;
  private cut?: TruncatedNormal;

  constructor(mean: number, sd: number, positive: boolean) {
    this.mean = mean;
    this.sd = sd;
    this.positive = positive;
    this.logMass = positive ? normalLogCdf(mean / sd) : 0;
  }

  logDensity(rate: number): number {
    return normalLogDensity(this.score(rate)) - Math.log(this.sd) - this.logMass;
  }

  logCdf(rate: number): number {
    if (!this.positive) return normalLogCdf(this.score(rate));
    const c = this.score(0);
    if (this.variation(0, rate) > 1e-3) return normalLogMass(c, this.score(rate)) - this.logMass;
    // So small a rate would lose its digits in its score.
    const relative = gaussSum((step) => Math.exp(-step * (c + step / 2)), 0, rate / this.sd, 2);
    return normalLogDensity(c) + Math.log(relative) - this.logMass;
  }

  variation(low: number, high: number): number {
    return ((high - low) / this.sd) * Math.max(1, -this.score(low), this.score(high));
  }

  /** sd times the integral of (x - c) phi(x) from x1 to x2. */
  logPartialMean(low: number, high: number): number {
    const { sd } = this;
    const x1 = this.score(low);
    const x2 = this.score(high);
    const logRatio = (-0.5 * (x1 + x2) * (high - low)) / sd;
    if (x1 >= 0) {
      const above = (rate: number, x: number): number => rate * millsRatio(x) + sd * loss(x);
      return normalLogDensity(x1) + Math.log(above(low, x1) - Math.exp(logRatio) * above(high, x2)) - this.logMass;
    }
    if (x2 <= 0) {
      const below = (rate: number, x: number): number => rate * millsRatio(-x) - sd * loss(-x);
      return normalLogDensity(x2) + Math.log(below(high, x2) - Math.exp(-logRatio) * below(low, x1)) - this.logMass;
    }
    const mass = normalCdf(x2) - normalCdf(x1);
    return Math.log(this.mean * mass + sd * (normalDensity(x1) - normalDensity(x2))) - this.logMass;
  }

  /** sd times the integral from x1 to x2 of Phi(x), less Phi(c) if the rates are cut. */
  logCdfIntegral(low: number, high: number): number {
    const { sd, positive } = this;
    const x1 = this.score(low);
    const x2 = this.score(high);
    const c = this.score(0);
    const width = (high - low) / sd;
    const ratio = (x: number, y: number): number => Math.exp(0.5 * (y - x) * (y + x));
    if (x2 <= 0) {
      const cutOff = positive ? width * millsRatio(-c) * ratio(c, x2) : 0;
      return normalLogDensity(x2) + Math.log(sd * (loss(-x2) - ratio(x1, x2) * loss(-x1) - cutOff)) - this.logMass;
    }
    if (positive && c > 0)
      return Math.log(sd * (width - (ratio(x1, c) * (loss(x1) - ratio(x2, x1) * loss(x2))) / millsRatio(c)));
    const tails = normalDensity(x2) * loss(x2) - normalDensity(x1) * loss(Math.abs(x1));
    return Math.log(sd * (Math.min(x2, width) + tails - (positive ? width * normalCdf(c) : 0))) - this.logMass;
  }

  draw(random: Random): number {
    if (!this.positive) return this.mean + this.sd * random.normal();
    return (this.cut ??= new TruncatedNormal(this.mean, this.sd, 0, Infinity)).draw(random);
  }

  landmarks(): number[] {
    const { mean, sd } = this;
    // Above 0, a normal with a mean far below is nearly exponential.
    if (mean < -sd) return [0.5, 6, 35].map((times) => (times * sd * sd) / -mean);
    return scores.map((score) => mean + score * sd).filter((rate) => rate > 0);
  }

  private score(rate: number): number {
    return (rate - this.mean) / this.sd;
  }
}
