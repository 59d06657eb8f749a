// The numbers behind the figures of one posterior: a subject's, or a population's.
import type { Table } from "../page.ts";

export interface Draws {
  readonly parameters: readonly Marginal[];
  /** Indices of the parameters that the plot of pairs shows. */
  readonly paired: readonly number[];
  readonly table: Table;
  /** Observed statistics beside their posterior predictive medians and intervals. */
  readonly checks: readonly Check[];
}

export interface Marginal {
  /** The name, with the unit. */
  readonly label: string;
  /** Each chain's draws, thinned. */
  readonly chains: readonly (readonly number[])[];
  /** A histogram of all stored draws. */
  readonly posterior: Spread;
  readonly prior?: Spread;
}

/** A density at evenly spaced values over a range or, for a histogram, between them. */
export interface Spread {
  readonly range: readonly [number, number];
  readonly density: readonly number[];
}

export interface Check {
  readonly title: string;
  readonly labels: readonly string[];
  readonly observed: readonly number[];
  readonly median: readonly number[];
  readonly lower: readonly number[];
  readonly upper: readonly number[];
}
