import { resolve } from "node:path";
import { sampleStudy, type Criteria, type ParameterSummary, type Sample } from "@firstpass/analysis/sample";
import { drawsCsv } from "@firstpass/analysis/sample/draws-csv";
import type { Study } from "@firstpass/analysis/study";
import { InputError } from "@firstpass/core";
import { writeCsv } from "@firstpass/data";
import { sampleOpening, type SampleSettings } from "@firstpass/library/verbs/sample";
import { Option, type Command } from "commander";
import { checkWritable, writeAtomically } from "../disk.ts";
import { addExamples, addModelFlags, openModel, parseNumber, wholeNumber } from "../flags.ts";
import { formatNumber, formatTable, show } from "../output.ts";
import { addRunFlags, run, type Run, type RunFlags } from "../run.ts";

interface SampleFlags extends RunFlags, SampleSettings {
  readonly draws?: string;
}

const by = new Option("--by <unit>", "what has a posterior (default: hierarchy if a parameter has a population)");

export default function define(command: Command): void {
  addRunFlags(addModelFlags(command))
    .description("Draw from the posterior. It warms up, then runs until R-hat and the effective sample sizes pass.")
    .addOption(by.choices(["subject", "pooled", "hierarchy"]))
    .option("--sampler <name>", "the sampler (default: adaptive)")
    .option("--cost <name>", "the likelihood, if the model's cost is another")
    .option("--chains <count>", "how many chains (default: the sampler's choice, 4 for adaptive)", wholeNumber(1))
    .option("--ess <count>", "the bulk and tail effective draws to reach (default: 1000)", wholeNumber(1))
    .option("--rhat <limit>", "the R-hat to get under (default: 1.01)", parseNumber)
    .option("--max-draws <count>", "give up after this many draws of each chain (default: 50000)", wholeNumber(20))
    .option("--keep <count>", "the most draws of a posterior to write to files (default: 4000)", wholeNumber(1))
    .option("--no-criteria", "leave out DIC, BPIC and WAIC")
    .option("--predictive <count>", "draws for the predictive summaries; 0 for none (default: 100)", wholeNumber(0))
    .option("--draws <file>", "write the draws as CSV, as R's posterior package reads them")
    .action(async (model: string, data: string[], flags: SampleFlags) => {
      // Without --no-criteria the flag reads true, which must not override the spec.
      const study = await openModel(
        model,
        data,
        flags,
        sampleOpening({ ...flags, criteria: flags.criteria && undefined }),
      );
      await run(flags, job(study, flags));
    });
  addExamples(
    command,
    "sample specs/examples/lba-posterior.yaml --draws draws.csv",
    "sample specs/examples/ddm-hierarchy.yaml --out result.json",
    "sample analysis.R --sampler de-mcmc --ess 400",
  );
}

export function job(study: Study, flags: SampleFlags): Run<Sample> {
  if (flags.draws) checkWritable(flags.draws);
  if (flags.draws && flags.out && resolve(flags.draws) === resolve(flags.out))
    throw new InputError("--draws and --out name the same file. Give each its own.");
  return {
    verb: "sample",
    study,
    work: (runner) => sampleStudy(study, runner),
    csv: summaryCsv,
    finish(output) {
      if (flags.draws) writeAtomically(flags.draws, drawsCsv(output));
      show(flags, { ...output, draws: undefined }, () => render(output));
    },
  };
}

function summaryCsv({ posterior }: Sample): string {
  const keys = ["mean", "sd", "median", "lower", "upper", "rhat", "essBulk", "essTail"] as const;
  const rows = Object.entries(posterior).map(([name, summary]) => [name, ...keys.map((key) => summary[key])]);
  return writeCsv(["parameter", ...keys], rows);
}

function render(output: Sample): string[] {
  const { by, subjects, posterior, converged, sampler } = output;
  const row = (name: string, { mean, sd, lower, upper, rhat, essBulk, essTail }: ParameterSummary) => [
    ...[name, mean, sd, lower, upper],
    ...[Number.isFinite(rhat) ? rhat.toFixed(3) : rhat, Math.round(essBulk), Math.round(essTail)],
  ];
  const shown = Object.entries(posterior).filter(([name]) => by !== "hierarchy" || !name.endsWith("]"));
  const header = ["parameter", "mean", "sd", "2.5%", "97.5%", "R-hat", "bulk ESS", "tail ESS"];
  const sampled = subjects.filter(({ failed }) => !failed);
  const names = Object.keys(sampled[0].posterior);
  const means = sampled.map((one) => [one.subject, ...names.map((name) => one.posterior[name].mean)]);
  const lengths = sampled.map(({ iterations }) => iterations);
  const length = [...new Set([Math.min(...lengths), Math.max(...lengths)])].join(" to ");
  return [
    formatTable(
      header,
      shown.map(([name, summary]) => row(name, summary)),
    ),
    by === "hierarchy" ? `Posterior means of the subjects:\n${formatTable(["subject", ...names], means)}` : "",
    renderCriteria(output),
    renderPredictive(output),
    `${converged ? "Converged" : "NOT converged"}: ${sampled[0].chains} chains of ${length} draws after warm-up (${sampler}).`,
  ];
}

function renderCriteria({ subjects, criteria }: Sample): string {
  const fixed = (value?: number): string | undefined =>
    value === undefined ? value : formatNumber(Number(value.toFixed(1)), 9);
  const row = (name: string, one?: Criteria) =>
    one ? [[name, ...[one.dic, one.bpic, one.pD, one.waic, one.pWaic].map(fixed)]] : [];
  const rows = [
    ...subjects.flatMap((one) => row(one.subject, one.criteria)),
    ...(subjects.length > 1 ? row("total", criteria) : []),
  ];
  return rows.length > 0 ? formatTable(["subject", "DIC", "BPIC", "pD", "WAIC", "pWAIC"], rows) : "";
}

function renderPredictive({ subjects }: Sample): string {
  const statistics = subjects
    .flatMap(({ predictive }) => predictive ?? [])
    .flatMap(({ p, quantiles }) => [p, ...Object.values(quantiles)])
    .filter(({ observed, lower }) => !Number.isNaN(observed + lower));
  const inside = statistics.filter(({ observed, lower, upper }) => observed >= lower && observed <= upper);
  if (statistics.length === 0) return "";
  return `${inside.length} of ${statistics.length} observed response shares and quantiles lie in their 95% predictive intervals.`;
}
