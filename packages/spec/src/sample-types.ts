import type { Choice } from "./types.ts";

export interface SampleSpec {
  /** By default hierarchical if a parameter has a population, else one posterior for each subject. */
  by?: "subject" | "pooled" | "hierarchy";
  sampler?: Choice;
  /** By default the sampler's own choice. */
  chains?: number;
  /** Run until every parameter has this bulk and tail effective sample size. */
  ess?: number;
  /** Run until no parameter's R-hat is above this. */
  rhat?: number;
  /** Give up after this many draws of each chain, warm-up aside. */
  maxDraws?: number;
  /** The most draws of one posterior, over all chains, that the result holds. */
  keep?: number;
  /** Compute DIC, BPIC and WAIC. Default true. */
  criteria?: boolean;
  /** How many draws the posterior predictive summaries use; 0 leaves them out. */
  predictive?: number;
}
