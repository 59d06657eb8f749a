import type { Choice } from "./types.ts";

export interface SampleSpec {
  /** By default hierarchical if a parameter has a population, else one posterior for each subject. */
  by?: "subject" | "pooled" | "hierarchy";
  sampler?: Choice;
}
