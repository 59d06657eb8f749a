import { existsSync, realpathSync } from "node:fs";
import { resolve } from "node:path";
import { printResult, resultOf } from "@firstpass/analysis/result";
import { simulateStudy } from "@firstpass/analysis/simulate";
import { tableOf } from "@firstpass/analysis/simulate-columns";
import { forSimulation, outputOf, parametersCsv, trialsCsv } from "@firstpass/analysis/simulate-output";
import { InputError } from "@firstpass/core";
import type { DataSpec, SimulateSpec } from "@firstpass/spec";
import { Option, type Command } from "commander";
import { checkWritable, disk, writeAtomically } from "../disk.ts";
import { addExamples, addModelFlags, openModel, wholeNumber, type ModelFlags } from "../flags.ts";
import { jsonOf, warn } from "../output.ts";
import { ProgressBar } from "../progress.ts";

interface Flags extends ModelFlags, Pick<SimulateSpec, "trials" | "subjects" | "from"> {
  readonly out?: string;
  readonly parameters?: string;
}

export default function define(command: Command): void {
  addModelFlags(command)
    .description("Draw trials from the model and print them as CSV, in the columns and codes that the model reads.")
    .option(
      "--trials <count>",
      "trials for each condition and subject (default: as in the data given, or 100)",
      wholeNumber(1),
    )
    .option("--subjects <count>", "how many subjects (default: as in the data given, or 1)", wholeNumber(1))
    .addOption(
      new Option("--from <source>", "where each subject's parameters come from (default: values)").choices([
        "values",
        "population",
        "prior",
        "range",
      ]),
    )
    .option(
      "--out <file>",
      "write the trials to NAME.csv and the true parameters to NAME-parameters.csv; or both to a .json file",
    )
    .option("--parameters <file>", "write the true parameters to this CSV file")
    .option("--threads <count>", "the most threads to use; simulating takes one", wholeNumber(1))
    .action(simulate);
  addExamples(
    command,
    "simulate specs/examples/lba.yaml --trials 200 --subjects 10 --out trials.csv",
    "simulate specs/examples/dmc.yaml --from range --subjects 50 --seed 7 --parameters true.csv",
  );
}

async function simulate(model: string, data: string[], flags: Flags): Promise<void> {
  const { trials, subjects, from, out } = flags;
  const study = await openModel(model, data, flags, {
    data: "levels",
    edit: (spec) => forSimulation(spec, { trials, subjects, from }),
  });
  const asResult = /\.json$/i.test(out ?? "");
  const beside = out && /\.(csv|tsv|txt|dat)$/i.test(out) ? out.replace(/\.\w+$/, "-parameters.csv") : undefined;
  const parameters = flags.parameters ?? beside;
  if (out && parameters && resolve(out) === resolve(parameters))
    throw new InputError("--out and --parameters name the same file. Give each its own.");
  for (const path of [out, parameters]) if (path) checkOutput(path, model, study.spec.data);

  const bar = new ProgressBar();
  let simulation;
  try {
    simulation = simulateStudy(study, study.spec.simulate, { onProgress: (...state) => bar.update(...state) });
  } finally {
    bar.clear();
  }
  const table = tableOf(study, simulation);
  const csv = trialsCsv(study, simulation, table);
  if (out)
    writeAtomically(out, asResult ? printResult(resultOf(study, "simulate", outputOf(study, simulation, table))) : csv);
  if (parameters) writeAtomically(parameters, parametersCsv(study, simulation));
  if (flags.json) process.stdout.write(`${jsonOf(outputOf(study, simulation, table))}\n`);
  else if (!out) for (const chunk of csv) process.stdout.write(chunk);
  else process.stderr.write(`Wrote ${[out, parameters].filter(Boolean).join(" and ")}.\n`);
  for (const warning of table.warnings) warn(warning);
}

/** Simulating seldom reads the data that the model names, but must not replace them either. */
function checkOutput(path: string, model: string, { files = [], sets }: DataSpec = {}): void {
  checkWritable(path);
  if (!existsSync(path)) return;
  const named = [...files, ...Object.values(sets?.files ?? {}).flat()].flatMap((one) =>
    disk.match(disk.resolve(model, one)),
  );
  if (named.some((one) => existsSync(one) && realpathSync(one) === realpathSync(path)))
    throw new InputError("It holds the model's data. Choose another path, or remove it first.", { file: path });
}
