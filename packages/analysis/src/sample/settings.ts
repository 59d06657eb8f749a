import type { Sampler } from "@firstpass/core";
import { choose, type Chosen, type SampleSpec } from "@firstpass/spec";
import { needTrials, type Study } from "../study.ts";

export interface Settings extends Required<Omit<SampleSpec, "sampler" | "chains">> {
  readonly sampler: Chosen<Sampler>;
  readonly chains?: number;
}

/** By default a result holds no more numbers as draws than this, so that one of many subjects stays quick to open. */
const keptNumbers = 1e6;

/** The spec's `sample` section with its defaults. */
export function settingsOf(study: Study): Settings {
  const { registry, source, table } = study;
  const stated = study.spec.sample ?? {};
  const { length: subjects } = needTrials(study).subjects;
  const by = stated.by ?? (table.free.some(({ population }) => population) && subjects > 1 ? "hierarchy" : "subject");
  const columns = table.free.length * (by === "pooled" ? 1 : subjects);
  const sampler = stated.sampler ?? { name: registry.all("samplers")[0]?.name ?? "" };
  return {
    by,
    sampler: choose(registry, "samplers", sampler, source, ["sample", "sampler"]),
    chains: stated.chains,
    ess: stated.ess ?? 1000,
    rhat: stated.rhat ?? 1.01,
    maxDraws: stated.maxDraws ?? 50000,
    keep: stated.keep ?? Math.min(4000, Math.max(200, Math.floor(keptNumbers / columns))),
    criteria: stated.criteria ?? true,
    predictive: stated.predictive ?? 100,
  };
}
