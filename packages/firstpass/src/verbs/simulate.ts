import { simulateStudy } from "@firstpass/analysis/simulate";
import { tableOf } from "@firstpass/analysis/simulate-columns";
import { forSimulation, outputOf, type Simulated } from "@firstpass/analysis/simulate-output";
import type { SimulateSpec } from "@firstpass/spec";
import { open } from "../open.ts";
import type { ModelInput, ModelOptions } from "../options.ts";

/** These override the spec's simulate section. */
export interface SimulateOptions extends Omit<ModelOptions, "subjects"> {
  /** Trials in each condition: one count, counts by condition, or a list of either with an entry for each subject. */
  readonly trials?: SimulateSpec["trials"];
  /** How many subjects; or which of the data's subjects to copy the sizes of. */
  readonly subjects?: number | readonly string[];
  /** Where each subject's parameters come from. */
  readonly from?: SimulateSpec["from"];
}

/** Trials drawn from the model, with each subject's true parameters. */
export async function simulate(model: ModelInput, options: SimulateOptions = {}): Promise<Simulated> {
  const { trials, subjects, from } = options;
  const [count, kept] = typeof subjects === "object" ? [undefined, subjects] : [subjects, undefined];
  const study = await open(
    model,
    { ...options, subjects: kept },
    {
      also: ["trials", "from"],
      data: "levels",
      edit: (spec) => forSimulation(spec, { trials, subjects: count, from }),
    },
  );
  const simulation = simulateStudy(study, study.spec.simulate, options);
  return outputOf(study, simulation, tableOf(study, simulation));
}
