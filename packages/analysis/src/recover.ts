import { InputError, suggest } from "@firstpass/core";
import { writeCsv } from "@firstpass/data";
import type { SimulateSpec } from "@firstpass/spec";
import { meanOf } from "@firstpass/summaries/samples";
import { trialCount } from "@firstpass/summaries/observed";
import { checkFit, failureOf, type Fit, type FitFailure } from "./fit.ts";
import { isFailure } from "./fit/group-fit.ts";
import { mergeWarnings } from "./fit/warnings.ts";
import type { Runner } from "./runner.ts";
import { simulateStudy } from "./simulate.ts";
import { trialsOf } from "./simulate-trials.ts";
import { reopen, type Study } from "./study.ts";
import fitTask from "./tasks/fit.ts";

/** What flags and library options may override in a spec's `simulate`. */
export interface RecoverOverrides {
  /** How many data sets to simulate and fit. */
  readonly runs?: number;
  /** In each condition. */
  readonly trials?: number;
  /** Where the true values come from. */
  readonly from?: SimulateSpec["from"];
}

export interface RecoveryRun extends Fit {
  /** The values that the trials were simulated from. */
  readonly truth: Readonly<Record<string, number>>;
}

export interface RecoveredParameter {
  readonly name: string;
  readonly meanTrue: number;
  /** The mean of estimate minus truth. */
  readonly bias: number;
  readonly rmse: number;
  /** Pearson's, between truth and estimate. Null if either is constant. */
  readonly correlation: number | null;
  /** The share of 95% intervals that hold the truth, among the runs that have one. Null if none has. */
  readonly coverage: number | null;
}

export interface Recovery {
  readonly parameters: readonly RecoveredParameter[];
  readonly runs: readonly RecoveryRun[];
  readonly failures: readonly FitFailure[];
  readonly warnings: readonly string[];
}

const defaultRuns = 50;

/** The study with all of a recovery's settings stated in its `simulate`, so that a result file records them. */
export function withRecoverOverrides(study: Study, { runs, trials, from }: RecoverOverrides): Study {
  for (const [name, count] of Object.entries({ runs, trials }))
    if (count !== undefined && !(Number.isSafeInteger(count) && count >= 1))
      throw new InputError(`${name} must be a whole number, at least 1, but is ${count}.`);
  const origins = ["values", "population", "prior", "range"];
  if (from !== undefined && !origins.includes(from))
    throw new InputError(`True values cannot come from "${from}". ${suggest(String(from), origins)}`);

  const simulate = { ...study.spec.simulate, ...(trials && { trials }), ...(runs && { subjects: runs }) };
  const hasPopulation = study.table.free.some(({ population }) => population);
  simulate.from = from ?? simulate.from ?? (simulate.table ? "values" : hasPopulation ? "population" : "range");
  const listed = simulate.table ?? simulate.covariates ?? (Array.isArray(simulate.trials) || undefined);
  if (!listed) simulate.subjects ??= defaultRuns;
  const observed = study.trials?.subjects;
  const count = simulate.subjects ?? simulate.table?.length;
  // The data's subjects take turns to lend their numbers of trials.
  if (observed && count && count <= 100_000)
    simulate.trials ??= Array.from({ length: count }, (_, k) =>
      Object.fromEntries(
        study.cells.map(({ condition }, i) => [condition, trialCount(observed[k % observed.length].cells[i])]),
      ),
    );
  return reopen(study, { simulate });
}

/** Simulates subjects as the spec's `simulate` says, fits each, and sets the estimates against the truth. */
export async function recoverStudy(study: Study, runner: Runner): Promise<Recovery> {
  const { spec, table } = study;
  const names = table.free.map(({ name }) => name);
  if (names.length === 0)
    throw new InputError("No parameter is free, so there is nothing to recover. Give one a range.", {
      file: study.source.file,
    });
  const fit = { ...spec.fit, by: "subject" as const };
  checkFit({ ...study, spec: { ...spec, fit } });
  const simulation = simulateStudy(study);
  // A staircase makes levels of its own.
  const stepped = spec.simulate?.staircase?.factor;
  const factors = stepped === undefined ? {} : { factors: { ...spec.factors, [stepped]: [] } };
  const simulated = reopen(study, { fit, ...factors }, trialsOf(study, simulation));
  const outcomes = await runner.map(simulated, fitTask, [...simulation.subjects.keys()], "runs");

  const failures = outcomes.filter(isFailure);
  const runs = outcomes.flatMap((outcome, k) => {
    const truth = Object.fromEntries(names.map((name, i) => [name, simulation.subjects[k].point[i]]));
    return isFailure(outcome) ? [] : [{ ...outcome, truth }];
  });
  if (runs.length === 0) throw failureOf(failures, "run");
  const parameters = names.map((name) => recovered(name, runs));
  return { parameters, runs, failures, warnings: [...simulation.warnings, ...mergeWarnings(runs, "run")] };
}

export function recovered(
  name: string,
  runs: readonly Pick<RecoveryRun, "truth" | "parameters" | "intervals">[],
): RecoveredParameter {
  const truths = runs.map(({ truth }) => truth[name]);
  const estimates = runs.map(({ parameters }) => parameters[name]);
  const errors = estimates.map((estimate, k) => estimate - truths[k]);
  const hits = runs.flatMap(({ intervals }, k) => {
    const interval = intervals?.[name];
    return interval ? [Number(interval[0] <= truths[k] && truths[k] <= interval[1])] : [];
  });
  return {
    name,
    meanTrue: meanOf(truths),
    bias: meanOf(errors),
    rmse: Math.sqrt(meanOf(errors.map((error) => error * error))),
    correlation: correlation(truths, estimates),
    coverage: hits.length > 0 ? meanOf(hits) : null,
  };
}

function correlation(a: readonly number[], b: readonly number[]): number | null {
  if ([a, b].some((values) => values.every((value) => value === values[0]))) return null;
  const covariance = (x: readonly number[], y: readonly number[]): number => {
    const [meanX, meanY] = [meanOf(x), meanOf(y)];
    return meanOf(x.map((value, k) => (value - meanX) * (y[k] - meanY)));
  };
  return covariance(a, b) / Math.sqrt(covariance(a, a) * covariance(b, b));
}

/** A row for each run and parameter. */
export function recoveryCsv({ runs, parameters }: Recovery): string {
  const rows = runs.flatMap((run) =>
    parameters.map(({ name }) => [
      ...[run.subject, name, run.truth[name], run.parameters[name], run.standardErrors?.[name]],
      ...[...(run.intervals?.[name] ?? [null, null]), run.converged],
    ]),
  );
  return writeCsv(["run", "parameter", "true", "estimate", "se", "lower", "upper", "converged"], rows);
}
