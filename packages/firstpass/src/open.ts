// From what a caller passes to a study.
import { openStudy, reopen, type Study } from "@firstpass/analysis/study";
import { InputError, Registry, suggest } from "@firstpass/core";
import type { TrialDesign, Trials } from "@firstpass/data";
import { setValues, type Choice, type Spec } from "@firstpass/spec";
import { loadModel, type Loaded } from "./load-model.ts";
import { loadTrials } from "./load-trials.ts";
import { modelOptionNames, type ModelInput, type ModelOptions } from "./options.ts";
import { defaultPlugins } from "./plugins.ts";

/** How one verb's needs differ from the usual. */
export interface Opening {
  /** The verb's own option names, beside those of `ModelOptions`. */
  readonly also?: readonly string[];
  /** "levels": the data are read only if they were passed or some factor takes its levels from them. */
  readonly data?: "levels";
  readonly cost?: string;
  /** Changes the spec before it is used, as the verb's own options ask. */
  edit?(spec: Spec): Spec;
}

export function registryFor(options: Pick<ModelOptions, "plugins">): Registry {
  return new Registry([...defaultPlugins, ...(options.plugins ?? [])]);
}

export function checkOptionNames(options: object, valid: readonly string[]): void {
  const unknown = Object.keys(options).find((name) => !valid.includes(name));
  if (unknown !== undefined) throw new InputError(`There is no option "${unknown}". ${suggest(unknown, valid)}`);
}

export function checkSeed(seed: number | undefined): void {
  if (seed !== undefined && !(Number.isSafeInteger(seed) && seed >= 0))
    throw new InputError(`The seed must be a whole number, at least 0, but is ${seed}.`);
}

/** Another component under `name`, or the same one with its options if that is its name already. */
export function rechoose(choice: Choice | undefined, name: string): Choice {
  return choice?.name === name ? choice : { name };
}

export async function open(model: ModelInput, options: ModelOptions, opening: Opening = {}): Promise<Study> {
  checkOptionNames(options, [...modelOptionNames, ...(opening.also ?? [])]);
  const registry = registryFor(options);
  return openLoaded(await loadModel(model, options, registry), registry, options, opening);
}

export function openLoaded(loaded: Loaded, registry: Registry, options: ModelOptions, opening: Opening = {}): Study {
  const edited = withSettings(loaded.spec, registry, options, opening.cost);
  const spec = opening.edit?.(edited) ?? edited;
  const trials = (design: TrialDesign): Trials | undefined => {
    const listed = Object.values(design.factors).every((levels) => levels.length > 0);
    return opening.data === "levels" && listed && !options.data
      ? undefined
      : loadTrials({ ...loaded, spec }, options, design);
  };
  let study = openStudy({ spec, source: loaded.source, registry, trials, missingData: loaded.ported?.missingData });
  if (options.set) study = reopen(study, setValues(study.spec, study.table, options.set));
  if (options.fix) study = reopen(study, setValues(study.spec, study.table, options.fix, true));
  for (const warning of [...study.table.warnings, ...(study.trials?.reading.warnings ?? [])])
    options.onWarning?.(warning);
  return study;
}

function withSettings(spec: Spec, registry: Registry, { solver, tolerance, seed }: ModelOptions, cost?: string): Spec {
  checkSeed(seed);
  if (tolerance !== undefined && !(tolerance >= 1e-12 && tolerance <= 0.1))
    throw new InputError(`The tolerance must be from 1e-12 to 0.1, but is ${tolerance}.`);
  // Looked up here so that a wrong name is not blamed on the spec.
  if (solver && solver !== "auto") registry.get("solvers", solver);
  if (cost) registry.get("costs", cost);
  const changed = { ...spec };
  if (solver || tolerance) {
    changed.solver = { ...rechoose(spec.solver, solver ?? spec.solver?.name ?? "auto") };
    if (tolerance ?? spec.solver?.tolerance) changed.solver.tolerance = tolerance ?? spec.solver?.tolerance;
  }
  if (cost) changed.cost = rechoose(spec.cost, cost);
  if (seed !== undefined) changed.seed = seed;
  return changed;
}
