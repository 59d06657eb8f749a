export interface SimulateSpec {
  /** Trials in each design cell: one count; counts by condition; or a list of either with an entry for each subject. */
  trials?: TrialCounts | TrialCounts[];
  subjects?: number;
  /** The levels to simulate of a factor that otherwise takes them from the data. */
  levels?: Record<string, string[]>;
  /** Where each subject's parameters come from: their values, their populations, their priors, or uniform in their ranges. */
  from?: "values" | "population" | "prior" | "range";
  /** A row of parameter values for each subject, which overrides `from`. */
  table?: Record<string, number | string>[];
  /** For a parameter, a number for each subject that is added to its value. */
  covariates?: Record<string, number[]>;
  /** Draws one multinomial over the times 0, step, 2 step, ... up to `to`, in seconds. */
  grid?: { step: number; to: number };
  /** Raises this numeric factor by `step` after a trial without a response, and lowers it after one with. */
  staircase?: { factor: string; step: number };
  /** Decimal places of the times, in `data.unit`. */
  digits?: number;
  /** The columns to write, in order. Each is `subject`, `rt`, `response`, `correct` (TRUE or FALSE) or a factor. */
  columns?: Record<string, string>;
}

export type TrialCounts = number | Record<string, number>;
