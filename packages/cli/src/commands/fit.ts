import {
  failureOf,
  type Fit,
  type FitOverrides,
  type Fits,
  fitsCsv,
  fitStudy,
  withFitOverrides,
} from "@firstpass/analysis/fit";
import type { Study } from "@firstpass/analysis/study";
import { meanOf, sdOf } from "@firstpass/summaries/samples";
import { type Command, Option } from "commander";
import { fail } from "../failure.ts";
import { addExamples, addModelFlags, openModel, wholeNumber } from "../flags.ts";
import { formatNumber, formatTable, show } from "../output.ts";
import { addRunFlags, run, type Run, type RunFlags } from "../run.ts";

export interface FitFlags extends RunFlags, FitOverrides {
  readonly cost?: string;
}

/** The flags that say how to search, which recover takes too. */
export function addSearchFlags(command: Command): Command {
  return addRunFlags(addModelFlags(command))
    .option("--optimizer <name>", "auto (default), nelder-mead, nmkb, bfgs, l-bfgs-b, de, or a plugin's")
    .option("--cost <name>", "the cost (default: the model's, or else the negative log likelihood)")
    .option("--verbose <level>", "1 logs each search's start and end, 2 its progress too", wholeNumber(0));
}

export default function define(command: Command): void {
  addSearchFlags(command)
    .description("Estimate the free parameters, with standard errors, AIC and BIC where the cost is a likelihood.")
    .addOption(
      new Option(
        "--by <way>",
        "a fit for each subject (default), one to all trials, or one to averaged summaries",
      ).choices(["subject", "pooled", "average"]),
    )
    .action(async (model: string, data: string[], flags: FitFlags) => {
      const study = withFitOverrides(await openModel(model, data, flags, { cost: flags.cost }), flags);
      await run(flags, job(study, flags));
    });
  addExamples(
    command,
    "fit specs/examples/dmc.yaml",
    "fit model.yaml trials.csv --out estimates.csv",
    "fit analysis.R --cost rmse --by average --out fit.json",
  );
}

export function job(study: Study, flags: RunFlags): Run<Fits> {
  const onLog = (line: string): void => void process.stderr.write(`${line}\n`);
  return {
    verb: "fit",
    study,
    work: (runner) => fitStudy(study, runner, { onLog }),
    csv: fitsCsv,
    finish(output) {
      show(flags, output, render);
      if (output.failures.length > 0) process.exitCode = fail(failureOf(output.failures));
    },
  };
}

function render({ free, fits }: Fits): string[] {
  return fits.length === 1 ? renderOne(free, fits[0]) : renderMany(free, fits);
}

function costTitle({ cost }: Fit): string {
  return cost.unit ? `${cost.name} (${cost.unit})` : cost.name;
}

function renderOne(free: readonly string[], fit: Fit): string[] {
  const { parameters, standardErrors, intervals, runs, aic, bic } = fit;
  const rows = free.map((name) => [
    name,
    parameters[name],
    standardErrors?.[name],
    ...(intervals ? (intervals[name] ?? [null, null]) : []),
  ]);
  const criteria = aic === undefined ? "" : `, AIC ${formatNumber(aic, 6)}, BIC ${formatNumber(bic, 6)}`;
  const ends = runs?.map((one, k) => [
    String(k + 1),
    ...free.map((name) => one.parameters[name]),
    formatNumber(one.cost, 7),
    one.converged ? "yes" : "no",
  ]);
  return [
    ends ? formatTable(["run", ...free, costTitle(fit), "converged"], ends) : "",
    free.length > 0 ? formatTable(["parameter", "estimate", "se", "2.5%", "97.5%"], rows) : "",
    `Subject ${fit.subject}, ${fit.trials} trials: ${costTitle(fit)} ${formatNumber(fit.cost.value, 7)}${criteria}. ${fit.converged ? "Converged" : "Not converged"}.`,
  ];
}

function renderMany(free: readonly string[], fits: readonly Fit[]): string[] {
  const rows = fits.map((fit) => [
    ...[fit.subject, ...free.map((name) => fit.parameters[name]), formatNumber(fit.cost.value, 7)],
    ...[fit.aic, fit.bic].map((criterion) => criterion?.toFixed(1)),
    fit.converged ? "yes" : "no",
  ]);
  const columns = free.map((name) => fits.map(({ parameters }) => parameters[name]));
  const summary =
    free.length > 0
      ? [
          ["mean", ...columns.map(meanOf)],
          ["sd", ...columns.map(sdOf)],
        ]
      : [];
  return [
    formatTable(["subject", ...free, costTitle(fits[0]), "AIC", "BIC", "converged"], [...rows, ...summary]),
    fits[0].standardErrors && free.length > 0 ? "Standard errors and intervals are in --json and --out." : "",
  ];
}
