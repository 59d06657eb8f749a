import type { Choice } from "./types.ts";

export interface FitSpec {
  /** One fit for each subject, one to all trials together, or one to summaries averaged over subjects. */
  by?: "subject" | "pooled" | "average";
  optimizer?: Choice;
  starts?: {
    /** Start from the model's guess from the data (EZ-diffusion where it applies). Default true. */
    guess?: boolean;
    /** Latin-hypercube points for each free parameter, of which the best become starts. */
    hypercube?: number;
    /** Evenly spaced values of these parameters, fully crossed; the best point becomes a start. */
    grid?: { parameters: string[]; points: number };
    /** A search from each row. A row with a `subject` applies to that subject alone. */
    table?: Record<string, number | string>[];
  };
  /** Standard errors and intervals, for a likelihood. Default true. */
  errors?: boolean;
  verbose?: number;
}
