import { InputError, isInputError } from "@firstpass/core";
import { subjectTrials, type Study } from "../study.ts";
import { measureAxes } from "./axes.ts";
import { fastTrials } from "./fast-trials.ts";
import type { Group } from "./groups.ts";
import { confounded } from "./identification.ts";
import { Problem } from "./problem.ts";
import { type Found, search, type Searching } from "./search.ts";
import { whyInvalid } from "./starts.ts";
import type { Fit, FitFailure, FitWarning } from "./types.ts";
import { uncertainties } from "./uncertainty.ts";
import { axisWarnings, emptyCells, inaccurate, noErrors, notConverged, notIdentified } from "./warnings.ts";

export interface Fitting extends Searching {
  readonly signal?: AbortSignal;
}

export function isFailure(outcome: Fit | FitFailure): outcome is FitFailure {
  return "fault" in outcome;
}

/** A failure is a value, so that it stops no other subject. */
export async function fitGroup(study: Study, group: Group, fitting: Fitting): Promise<Fit | FitFailure> {
  try {
    return await estimate(new Problem(study, group, fitting.signal), fitting);
  } catch (error) {
    if (fitting.signal?.aborted) throw error;
    const message = error instanceof Error ? error.message : String(error);
    return { subject: group.name, message, fault: isInputError(error) ? "input" : "compute" };
  }
}

async function estimate(problem: Problem, fitting: Fitting): Promise<Fit> {
  const { study, group, scorer } = problem;
  const { likelihood } = study.cost.component;
  const trials = group.subjects.reduce((sum, subject) => sum + subjectTrials(subject), 0);
  if (trials <= problem.names.length)
    throw new InputError(
      `There are no more trials (${trials}) than free parameters (${problem.names.length}). Check data.filter and the subject column, or fix some parameters.`,
    );
  const minimum = problem.names.length > 0 ? await search(problem, fitting) : withoutSearch(problem);
  const { point, value, distributions, converged, runs } = minimum;

  const objective = problem.objective().near(point);
  const axes = await measureAxes(objective, point);
  if (axes.length > 0 && !axes.some(({ hasEffect }) => hasEffect))
    throw new InputError(
      "No free parameter changes the cost, so there is nothing to estimate. Check the ranges and the unit of the times.",
    );
  const tangled = await confounded(problem, point, axes);
  const wantsErrors = likelihood && (study.spec.fit?.errors ?? true);
  const errors = wantsErrors ? await uncertainties(objective, point, axes, tangled) : undefined;
  const warnings: FitWarning[] = [
    ...notConverged(problem, minimum, axes, study.spec.fit?.optimizer?.name ?? "auto"),
    ...emptyCells(problem),
    ...(likelihood ? fastTrials(problem, distributions) : []),
    ...notIdentified(problem, tangled),
    ...axisWarnings(problem, axes),
    ...(wantsErrors && !errors ? [noErrors] : []),
    ...inaccurate(problem, distributions),
  ];

  const { name, unit } = scorer.cost;
  return {
    subject: group.name,
    trials,
    cost: { name, value, ...(unit && { unit }) },
    parameters: problem.named(point),
    converged,
    ...(wantsErrors && {
      standardErrors: problem.named(axes.map((_, i) => errors?.[i].error ?? null)),
      intervals: problem.named(axes.map((_, i) => errors?.[i].interval ?? null)),
    }),
    ...(likelihood && { aic: 2 * value + 2 * point.length, bic: 2 * value + Math.log(trials) * point.length }),
    evaluations: problem.evaluations,
    ...(runs && { runs }),
    ...(scorer.cost.details && { details: scorer.cost.details(distributions) }),
    warnings,
  };
}

function withoutSearch(problem: Problem): Found {
  const point = new Float64Array();
  const { value, distributions } = problem.exactly(point);
  if (value === Infinity)
    throw new InputError(`No parameter is free, and the cost is not finite. ${whyInvalid(problem, point)}`);
  return { point, value, distributions, converged: true };
}
