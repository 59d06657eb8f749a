import type { Component, Interval, Options, Random } from "./common.ts";
import type { Invalid } from "./errors.ts";

/** A family of distributions for one parameter. */
export interface Prior extends Component {
  /** The two options that a hierarchy estimates, as the population's location and scale. */
  readonly population?: readonly [location: string, scale: string];
  define(options: Options): PriorDistribution | Invalid;
}

export interface PriorDistribution {
  readonly support: Interval;
  logDensity(x: number): number;
  cdf(x: number): number;
  quantile(p: number): number;
  draw(random: Random): number;
}
