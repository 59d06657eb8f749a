import { failureOf, withFitOverrides } from "@firstpass/analysis/fit";
import {
  type RecoverOverrides,
  recoverStudy,
  type Recovery,
  recoveryCsv,
  withRecoverOverrides,
} from "@firstpass/analysis/recover";
import { forSimulation } from "@firstpass/analysis/simulate-output";
import type { Study } from "@firstpass/analysis/study";
import { type Command, Option } from "commander";
import { fail } from "../failure.ts";
import { addExamples, openModel, wholeNumber } from "../flags.ts";
import { formatNumber, formatTable, show } from "../output.ts";
import { run, type Run, type RunFlags } from "../run.ts";
import { addSearchFlags, type FitFlags } from "./fit.ts";

export default function define(command: Command): void {
  const origins = new Option(
    "--from <source>",
    "where true values come from (default: the spec's, or else population or range)",
  );
  addSearchFlags(command)
    .description(
      "Simulate subjects from known values, fit each, and report bias, correlation and interval coverage. Data, if given, lend only their design and numbers of trials.",
    )
    .option(
      "--runs <count>",
      "data sets to simulate and fit (default: the spec's simulate.subjects, or 50)",
      wholeNumber(1),
    )
    .option("--trials <count>", "trials in each condition (default: the spec's, the data's, or 100)", wholeNumber(1))
    .addOption(origins.choices(["values", "population", "prior", "range"]))
    .action(async (model: string, data: string[], flags: FitFlags & RecoverOverrides) => {
      const opened = await openModel(model, data, flags, {
        cost: flags.cost,
        data: "levels",
        edit: (spec) => forSimulation(spec, {}),
      });
      const study = withRecoverOverrides(withFitOverrides(opened, flags), flags);
      await run(flags, job(study, flags));
    });
  addExamples(
    command,
    "recover specs/examples/dmc.yaml --runs 100 --trials 200",
    "recover model.yaml --from values --out recovery.csv",
  );
}

export function job(study: Study, flags: RunFlags): Run<Recovery> {
  return {
    verb: "recover",
    study,
    work: (runner) => recoverStudy(study, runner),
    csv: recoveryCsv,
    finish(output) {
      show(flags, output, render);
      if (output.failures.length > 0) process.exitCode = fail(failureOf(output.failures, "run"));
    },
  };
}

function render({ parameters, runs }: Recovery): string[] {
  const rows = parameters.map(({ name, meanTrue, bias, rmse, correlation, coverage }) => [
    ...[name, meanTrue, formatNumber(bias, 3), formatNumber(rmse, 3), correlation?.toFixed(3) ?? null],
    coverage === null ? null : `${Math.round(100 * coverage)}%`,
  ]);
  const converged = runs.filter((one) => one.converged).length;
  return [
    formatTable(["parameter", "mean true", "bias", "rmse", "correlation", "coverage"], rows),
    `${runs.length} runs, ${converged} converged. Coverage is that of the 95% intervals.`,
  ];
}
