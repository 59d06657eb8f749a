import type { Component, Options } from "./common.ts";
import type { CellTrials, Design } from "./model.ts";
import type { Distribution } from "./solver.ts";

/** A measure of misfit between trials and distributions. */
export interface Cost extends Component {
  /** The cost is a negative log likelihood, so standard errors, AIC, BIC and posteriors follow from it. */
  readonly likelihood?: boolean;
  /** Throws an InputError if these trials cannot be scored this way. */
  prepare(observed: Observed, options: Options): PreparedCost;
}

export interface Observed {
  readonly responses: readonly string[];
  readonly cells: readonly Design[];
  /** Each has an entry for every cell. With several, a cost on summaries averages them and any other pools them. */
  readonly subjects: readonly { readonly name: string; readonly cells: readonly CellTrials[] }[];
}

export interface PreparedCost {
  /** What results call it. */
  readonly name: string;
  readonly unit?: string;
  /** The latest time that it asks a distribution for; Infinity if it needs the whole distribution. */
  readonly horizon: number;
  /** For a cost that can near 0 but never pass it, a gain that is not worth a long search. */
  readonly negligible?: number;
  /** Takes a distribution for each cell. */
  evaluate(distributions: readonly Distribution[]): number;
  /** For a likelihood, each trial's share of the cost: by subject, then cell, then response, timeouts last. */
  terms?(distributions: readonly Distribution[]): Float64Array;
  /** For a cost that is a distance, signed differences whose Euclidean length is the cost. They speed up a search. */
  residuals?(distributions: readonly Distribution[]): Float64Array;
  /** Whatever else it estimates along the way, as plain JSON for the result of a fit. */
  details?(distributions: readonly Distribution[]): Record<string, unknown>;
}
