import { ComputeError, InputError, suggest } from "@firstpass/core";
import { writeCsv } from "@firstpass/data";
import type { FitSpec } from "@firstpass/spec";
import { fitGroup, isFailure } from "./fit/group-fit.ts";
import { type Group, groupsOf } from "./fit/groups.ts";
import { optimizerOf } from "./fit/search.ts";
import { checkStarts } from "./fit/starts.ts";
import type { Fit, FitFailure, Fits } from "./fit/types.ts";
import { mergeWarnings, shortList } from "./fit/warnings.ts";
import type { Runner, Watch } from "./runner.ts";
import { needTrials, reopen, type Study } from "./study.ts";
import costsTask from "./tasks/costs.ts";
import fitTask from "./tasks/fit.ts";

export type * from "./fit/types.ts";

/** What flags and library options may override in a spec's `fit`. */
export interface FitOverrides {
  readonly optimizer?: string;
  /** One fit for each subject, one to all trials together, or one to summaries averaged over subjects. */
  readonly by?: FitSpec["by"];
  /** 1 logs each search's start and end; 2 logs its progress too. */
  readonly verbose?: number;
}

export function withFitOverrides(study: Study, { optimizer, by, verbose }: FitOverrides): Study {
  const fit = { ...study.spec.fit };
  const ways = ["subject", "pooled", "average"];
  if (by !== undefined && !ways.includes(by))
    throw new InputError(`A fit cannot be by "${by}". ${suggest(String(by), ways)}`);
  if (verbose !== undefined && ![0, 1, 2].includes(verbose))
    throw new InputError(`verbose must be 0, 1 or 2, not ${verbose}.`);
  if (optimizer !== undefined && optimizer !== fit.optimizer?.name)
    fit.optimizer = { name: study.registry.get("optimizers", optimizer).name };
  if (by !== undefined) fit.by = by;
  if (verbose !== undefined) fit.verbose = verbose;
  return (optimizer ?? by ?? verbose) === undefined ? study : reopen(study, { fit });
}

/** Refuses settings that no subject could be fitted with. */
export function checkFit(study: Study): void {
  const { name, likelihood } = study.cost.component;
  optimizerOf(study);
  checkStarts(study);
  if (study.spec.fit?.by === "average" && likelihood)
    throw study.source.fault(
      ["fit", "by"],
      `${name} is a sum over trials and has no summaries to average. Fit by "pooled", or choose another cost.`,
    );
}

/** Point estimates. `watch` serves a single fit that runs on this thread and spreads its batches over the runner. */
export async function fitStudy(study: Study, runner: Runner, watch: Watch = {}): Promise<Fits> {
  checkFit(study);
  const groups = groupsOf(study);
  const optimizer = optimizerOf(study).component;
  const outcomes =
    groups.length === 1 && optimizer.batches && runner.width > 1
      ? [await spreadFit(study, groups[0], runner, watch)]
      : await runner.map(study, fitTask, [...groups.keys()], "fits");
  const failures = outcomes.filter(isFailure);
  const fits = outcomes.filter((outcome): outcome is Fit => !isFailure(outcome));
  if (fits.length === 0) throw failureOf(failures);

  const free = study.table.free.map(({ name }) => name);
  const warnings = mergeWarnings(fits);
  if (free.length === 0)
    warnings.unshift("No parameter is free, so nothing was fitted. The cost is that of the fixed values.");
  const { fingerprint } = needTrials(study);
  return {
    by: study.spec.fit?.by ?? "subject",
    optimizer: optimizer.name,
    fingerprint,
    free,
    fits,
    failures,
    warnings,
  };
}

function spreadFit(study: Study, group: Group, runner: Runner, watch: Watch): Promise<Fit | FitFailure> {
  return fitGroup(study, group, {
    signal: watch.signal,
    log: (line) => watch.onLog?.(line),
    async evaluate(points) {
      const size = Math.ceil(points.length / runner.width);
      const parts = Array.from({ length: Math.ceil(points.length / size) }, (_, k) =>
        points.slice(k * size, (k + 1) * size).map((point) => [...point]),
      );
      return Float64Array.from((await runner.map(study, costsTask, parts)).flat());
    },
  });
}

/** One error for all failures, each message once. */
export function failureOf(failures: readonly FitFailure[], unit: string = "subject"): Error {
  const messages = [...new Set(failures.map(({ message }) => message))];
  const lines = messages.slice(0, 5).map((message) => {
    const names = failures.filter((failure) => failure.message === message).map(({ subject }) => subject);
    return `No fit for ${unit}${names.length > 1 ? "s" : ""} ${shortList(names)}. ${message}`;
  });
  if (messages.length > 5) lines.push(`In all, ${failures.length} fits failed.`);
  const text = lines.join("\n");
  return failures.every(({ fault }) => fault === "input") ? new InputError(text) : new ComputeError(text);
}

/** A row for each fit; a subject without one has a row of missing values. */
export function fitsCsv({ free, fits, failures }: Fits): string {
  const [{ cost, aic, standardErrors }] = fits;
  const uncertain = standardErrors ? free : [];
  const header = [
    ...["subject", ...free, cost.name, "converged", "trials", ...(aic === undefined ? [] : ["aic", "bic"])],
    ...uncertain.flatMap((name) => [`se.${name}`, `lower.${name}`, `upper.${name}`]),
  ];
  const rows = fits.map((fit) => [
    ...[fit.subject, ...free.map((name) => fit.parameters[name]), fit.cost.value, fit.converged, fit.trials],
    ...(aic === undefined ? [] : [fit.aic, fit.bic]),
    ...uncertain.flatMap((name) => [fit.standardErrors?.[name], ...(fit.intervals?.[name] ?? [null, null])]),
  ]);
  const missing = failures.map(({ subject }) =>
    header.map((_, k) => (k === 0 ? subject : k === free.length + 2 ? false : null)),
  );
  return writeCsv(header, [...rows, ...missing]);
}
