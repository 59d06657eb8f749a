import { withFitOverrides } from "@firstpass/analysis/fit";
import { type RecoverOverrides, recoverStudy, type Recovery, withRecoverOverrides } from "@firstpass/analysis/recover";
import { forSimulation } from "@firstpass/analysis/simulate-output";
import { runnerFor } from "../host.ts";
import { open } from "../open.ts";
import type { ModelInput } from "../options.ts";
import type { FitOptions } from "./fit.ts";

export interface RecoverOptions extends Omit<FitOptions, "by">, RecoverOverrides {}

/** Simulates subjects, fits each, and reports bias, correlation and interval coverage for each parameter. */
export async function recover(model: ModelInput, options: RecoverOptions = {}): Promise<Recovery> {
  const also = ["cost", "optimizer", "verbose", "runs", "trials", "from"];
  const study = await open(model, options, {
    also,
    cost: options.cost,
    data: "levels",
    edit: (spec) => forSimulation(spec, {}),
  });
  return recoverStudy(withRecoverOverrides(withFitOverrides(study, options), options), runnerFor(options));
}
