/** Something to know before trusting a fit. */
export interface FitWarning {
  readonly kind:
    | "limit"
    | "no-effect"
    | "not-identified"
    | "no-errors"
    | "fast-trials"
    | "empty-cell"
    | "not-converged"
    | "accuracy";
  /** The same words for every subject that it applies to. */
  readonly message: string;
  /** What is particular to this subject. */
  readonly detail?: string;
}

/** One search of several, from a row of the table of starts. */
export interface FitRun {
  readonly start: Readonly<Record<string, number>>;
  readonly parameters: Readonly<Record<string, number>>;
  /** Infinity if it found no valid point. */
  readonly cost: number;
  readonly converged: boolean;
}

export interface Fit {
  /** "all" for a pooled or averaged fit. */
  readonly subject: string;
  readonly trials: number;
  readonly cost: { readonly name: string; readonly value: number; readonly unit?: string };
  /** The free coefficients, in the table's order. */
  readonly parameters: Readonly<Record<string, number>>;
  readonly converged: boolean;
  /** For a likelihood. Null for an estimate that is on a limit or not identified. */
  readonly standardErrors?: Readonly<Record<string, number | null>>;
  /** 95% intervals, cut to the ranges. Null for a parameter that is not identified. */
  readonly intervals?: Readonly<Record<string, readonly [number, number] | null>>;
  readonly aic?: number;
  readonly bic?: number;
  /** How many points the search and the standard errors took. */
  readonly evaluations: number;
  readonly runs?: readonly FitRun[];
  /** Whatever else the cost estimates, such as a non-decision density. */
  readonly details?: Readonly<Record<string, unknown>>;
  readonly warnings: readonly FitWarning[];
}

export interface FitFailure {
  readonly subject: string;
  readonly message: string;
  /** Whether the spec or the data must change, or the computation failed. */
  readonly fault: "input" | "compute";
}

export interface Fits {
  readonly by: "subject" | "pooled" | "average";
  readonly optimizer: string;
  /** Of the trials. Only results with the same one can be compared. */
  readonly fingerprint: string;
  /** The names of the free coefficients. */
  readonly free: readonly string[];
  readonly fits: readonly Fit[];
  /** The subjects that have no fit. */
  readonly failures: readonly FitFailure[];
  /** The fits' warnings, each once. */
  readonly warnings: readonly string[];
}
