// The numbers behind the figures that set a model against trials. Times are seconds.
import type { Delta } from "@firstpass/summaries/summary";

/** The conditions that are shown. Figures colour them by the level of one factor, in a panel for each `rest`. */
export interface Layout {
  readonly responses: readonly string[];
  readonly levels: readonly string[];
  /** The level that delta functions subtract. */
  readonly baseline?: string;
  readonly conditions: readonly Condition[];
}

export interface Condition {
  readonly name: string;
  /** Indices into `responses` and `levels`. */
  readonly correct: number;
  readonly level: number;
  /** The levels of the other factors. */
  readonly rest: string;
}

export interface Agreement {
  /** Curves are given at evenly spaced times from 0 to this. */
  readonly end: number;
  /** An entry for each of the layout's conditions; null where there are no trials. */
  readonly observed?: readonly (Outcome | null)[];
  readonly predicted?: readonly (Outcome | null)[];
}

/** What happens in one condition. */
export interface Outcome {
  readonly responses: readonly ResponseOutcome[];
  readonly caf: { readonly time: readonly number[]; readonly accuracy: readonly number[] };
  /** Of correct responses, against the baseline. */
  readonly delta?: Delta;
}

export interface ResponseOutcome {
  readonly p: number;
  readonly meanRt: number;
  readonly deciles: readonly number[];
  /** Defective: it rises to `p`. */
  readonly cdf: readonly number[];
  /** Predicted: at the times of `cdf`. Observed: between them. */
  readonly density: readonly number[];
}
