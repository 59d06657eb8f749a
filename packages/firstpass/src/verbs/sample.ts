import { sampleStudy, type Sample } from "@firstpass/analysis/sample";
import { checkSpec, Source, type Choice, type SampleSpec, type Spec } from "@firstpass/spec";
import { runnerFor } from "../host.ts";
import { open, rechoose, type Opening } from "../open.ts";
import type { ModelInput, ModelOptions } from "../options.ts";

/** Each replaces the spec's setting of the same name under `sample`. */
export interface SampleSettings extends Omit<SampleSpec, "sampler"> {
  /** A name, or a name with the sampler's options. */
  readonly sampler?: string | Choice;
  /** The likelihood, where the spec's cost is another. */
  readonly cost?: string;
}

export interface SampleOptions extends ModelOptions, SampleSettings {}

const settingNames = ["by", "sampler", "chains", "ess", "rhat", "maxDraws", "keep", "criteria", "predictive"] as const;

export function sampleOpening(settings: SampleSettings): Opening {
  const edit = (spec: Spec): Spec => {
    const { sampler } = settings;
    const all = {
      ...settings,
      sampler: typeof sampler === "string" ? rechoose(spec.sample?.sampler, sampler) : sampler,
    };
    const given = Object.fromEntries(
      settingNames.flatMap((name) => (all[name] === undefined ? [] : [[name, all[name]]])),
    );
    if (Object.keys(given).length === 0) return spec;
    // Checked apart from the spec, so that a wrong option is not blamed on one of its lines.
    const { sample } = checkSpec({ firstpass: spec.firstpass, model: spec.model, sample: given }, new Source());
    return { ...spec, sample: { ...spec.sample, ...sample } };
  };
  return { also: [...settingNames, "cost"], cost: settings.cost, edit };
}

/** Draws from the posterior of each subject, of pooled trials, or of a hierarchy, until the diagnostics pass. */
export async function sample(model: ModelInput, options: SampleOptions = {}): Promise<Sample> {
  return sampleStudy(await open(model, options, sampleOpening(options)), runnerFor(options));
}
