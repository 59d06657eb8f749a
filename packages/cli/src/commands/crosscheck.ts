import { crosscheckStudy, type Crosscheck } from "@firstpass/analysis/crosscheck";
import { printResult, resultOf } from "@firstpass/analysis/result";
import { InputError } from "@firstpass/core";
import { withPackages } from "@firstpass/library/crosscheck-with";
import { host } from "@firstpass/library/host";
import type { Command } from "commander";
import { checkWritable, writeAtomically } from "../disk.ts";
import { addExamples, addModelFlags, openModel, parseNumber, repeatable, type ModelFlags } from "../flags.ts";
import { formatNumber, formatTable, printable, show } from "../output.ts";
import { addReportFlag, checkReportFlag, writeReport, type ReportFlags } from "../report-flag.ts";
import { runScript } from "../run-script.ts";

interface Flags extends ModelFlags, ReportFlags {
  readonly within?: number;
  readonly cost?: string;
  readonly with?: string[];
  readonly out?: string;
}

export default function define(command: Command): void {
  addReportFlag(addModelFlags(command))
    .description(
      "Run every solver that accepts the model at its values, and compare each with the one that would be used. " +
        "Exit 1 if a CDF differs by more than is allowed. A solver that simulates is allowed its own stated error.",
    )
    .option("--within <difference>", "the largest difference that passes (default: 10 x tolerance)", parseNumber)
    .option("--with <package>", "run it in driftdm, dmcfun, ggdmc, rtdists or pyddm too; repeatable", repeatable)
    .option("--cost <name>", "the cost to compare, if there are data (default: the model's)")
    .option("--out <file>", "write a result file (.json), which holds every CDF")
    .action(async (model: string, data: string[], flags: Flags) => {
      if (flags.out && /\.csv$/i.test(flags.out))
        throw new InputError("A crosscheck has no CSV form. Give --out a name that ends in .json.");
      if (flags.out) checkWritable(flags.out);
      checkReportFlag(flags);
      const study = await openModel(model, data, flags, { cost: flags.cost });
      host.runScript = runScript;
      const comparison = await withPackages(
        study,
        crosscheckStudy(study, flags.within),
        flags.with ?? [],
        flags.within,
      );
      if (flags.out) writeAtomically(flags.out, printResult(resultOf(study, "crosscheck", comparison)));
      show(flags, comparison, render);
      await writeReport(flags, ({ studyReport }) => studyReport(study, comparison));
      if (!comparison.agrees) process.exitCode = 1;
    });
  addExamples(
    command,
    "crosscheck specs/examples/dmc.yaml",
    "crosscheck specs/examples/ddm.yaml --with rtdists",
    "crosscheck specs/examples/ddm.yaml --plugin ./my-solver.js --within 1e-3",
  );
}

function render({ rows, refused, agrees }: Crosscheck): string[] {
  const rough = (value: number | undefined): string | undefined =>
    value === undefined
      ? undefined
      : value === 0 || !Number.isFinite(value)
        ? formatNumber(value)
        : value.toExponential(1);
  const table = rows.map(({ name, differences: { cdf, p, mean, quantile, cost }, ...row }, i) => [
    name,
    ...[cdf, p, mean, quantile, cost].map((value) => (i === 0 ? undefined : rough(value))),
    rough(row.error),
    i === 0 ? undefined : rough(row.allowed),
    row.seconds === undefined ? undefined : formatNumber(1000 * row.seconds, 2),
    i === 0 ? "reference" : row.agrees ? "agrees" : "DIFFERS",
  ]);
  const [{ name, cost }] = rows;
  const faults = [...rows.filter((row) => !row.agrees), ...refused.filter(({ failed }) => failed)];
  return [
    formatTable(["solver", "CDF", "p", "mean", "quantile", "cost", "own error", "allowed", "ms", ""], table),
    `Largest differences from ${name}; mean and quantile in seconds.${cost === undefined ? "" : ` Its cost is ${formatNumber(cost, 7)}.`}`,
    refused.map((one) => `${one.name} ${one.failed ? "FAILED" : "does not take it"}: ${one.reason}`).join("\n"),
    agrees ? (rows.length > 1 ? "All agree." : "") : `No agreement: ${faults.map((one) => one.name).join(", ")}.`,
  ].map(printable);
}
