// What `sample` gives. docs/sampling.md describes each field.
import type { Choice } from "@firstpass/spec";
import type { Diagnostics } from "./diagnostics.ts";

export interface Sample {
  readonly by: "subject" | "pooled" | "hierarchy";
  readonly sampler: string;
  /** Of the trials. Criteria can be compared only between results with the same one. */
  readonly fingerprint: string;
  /** Every parameter met the limits on R-hat and on effective draws. */
  readonly converged: boolean;
  /** Plain names for one subject or pooled trials; otherwise `loc.NAME`, `scale.NAME` and `NAME[SUBJECT]`. */
  readonly posterior: Readonly<Record<string, ParameterSummary>>;
  /** The priors that were used, defaults included, under plain names, `loc.NAME` and `scale.NAME`. */
  readonly priors: Readonly<Record<string, Choice>>;
  /** Summed over subjects. */
  readonly criteria?: Criteria;
  /** The one subject of a pooled posterior is "all". */
  readonly subjects: readonly SubjectSample[];
  /** For each name in `posterior`, each chain's draws, evenly thinned to at most `keep` over all chains. */
  readonly draws: Readonly<Record<string, number[][]>>;
  readonly keep: number;
  readonly warnings: readonly string[];
}

export interface ParameterSummary extends Diagnostics {
  readonly mean: number;
  readonly sd: number;
  readonly median: number;
  /** The ends of the central 95% interval. */
  readonly lower: number;
  readonly upper: number;
}

export interface SubjectSample extends SubjectChecks {
  readonly subject: string;
  readonly trials: number;
  readonly converged: boolean;
  readonly chains: number;
  /** Of each chain, after warm-up. */
  readonly iterations: number;
  /** Under plain names. */
  readonly posterior: Readonly<Record<string, ParameterSummary>>;
  /** Why there are no draws for this subject. */
  readonly failed?: string;
}

export interface SubjectChecks {
  /** For a solver on a grid: the range, over ten draws, of the error in the log likelihood that holding its grid made. */
  readonly solverError?: number;
  readonly criteria?: Criteria;
  readonly predictive?: readonly PredictiveCell[];
}

/** On the scale of the deviance, -2 log likelihood: lower is better. */
export interface Criteria {
  readonly meanDeviance: number;
  readonly pD: number;
  readonly dic: number;
  readonly bpic: number;
  /** These three need a cost that is a sum over trials. */
  readonly pWaic?: number;
  readonly waic?: number;
  readonly waicSe?: number;
}

export interface PredictiveCell {
  readonly condition: string;
  readonly response: string;
  /** The share of the condition's trials. */
  readonly p: Predictive;
  /** Of the response times in seconds, under "0.1" to "0.9". */
  readonly quantiles: Readonly<Record<string, Predictive>>;
}

/** An observed statistic, with its median and central 95% interval over replicated data sets of the same size. */
export interface Predictive {
  readonly observed: number;
  readonly median: number;
  readonly lower: number;
  readonly upper: number;
}
