import { type Comparison, comparisonCsv } from "@firstpass/analysis/compare";
import { host } from "@firstpass/library/host";
import { compare } from "@firstpass/library/verbs/compare";
import type { Command } from "commander";
import { disk, writeAtomically } from "../disk.ts";
import { addExamples } from "../flags.ts";
import { formatNumber, formatTable, jsonOf, show } from "../output.ts";
import { addReportFlag, checkReportFlag, writeReport, type ReportFlags } from "../report-flag.ts";

interface CompareFlags extends ReportFlags {
  readonly criterion?: string;
  readonly json?: boolean;
}

export default function define(command: Command): void {
  addReportFlag(command)
    .description("Rank models by their fits or posteriors on the same trials, for each subject and for the group.")
    .argument("<results...>", "two or more result files, written by fit or sample with --out")
    .option("--criterion <name>", "aic (default), bic or cost for fits; waic (default), dic or bpic for posteriors")
    .option("--out <file>", "write the comparison (.json), or a table by subject and model (.csv)")
    .option("--json", "print one JSON document instead of tables")
    .action(async (results: string[], flags: CompareFlags) => {
      host.files = disk;
      const comparison = await compare(
        results.flatMap((pattern) => disk.match(pattern)),
        { criterion: flags.criterion },
      );
      checkReportFlag(flags);
      if (flags.out)
        writeAtomically(flags.out, /\.csv$/i.test(flags.out) ? comparisonCsv(comparison) : `${jsonOf(comparison)}\n`);
      show(flags, comparison, render);
      await writeReport(flags, ({ comparisonReport }) => comparisonReport(comparison));
    });
  addExamples(command, "compare full.json reduced.json", "compare fits/*.json --criterion bic --out comparison.csv");
}

function render({ criterion, models, group, subjects }: Comparison): string[] {
  const title = (name: string): string => (name === "cost" ? name : name.toUpperCase());
  const figure = (value: number, name: string): string => (name === "cost" ? formatNumber(value, 6) : value.toFixed(1));
  const names = Object.keys(group.models[0].criteria);
  const many = subjects.length > 1;
  const bySubject = subjects.map((one) => [
    one.subject,
    ...one.models.map(({ difference }) => figure(difference, criterion)),
    one.best,
  ]);
  const byModel = group.models.map(({ model, criteria, difference, weight }, k) => [
    ...[model, models[k].parameters, ...names.map((name) => figure(criteria[name], name))],
    ...[figure(difference, criterion), weight?.toFixed(3), many ? models[k].wins : undefined],
  ]);
  return [
    many ? formatTable(["subject", ...models.map(({ name }) => name), "best"], bySubject) : "",
    formatTable(["model", "parameters", ...names.map(title), "difference", "weight", "wins"], byModel),
    `Best by ${title(criterion)}${many ? `, summed over ${subjects.length} subjects` : ""}: ${group.best}. Differences are from the best model.`,
  ];
}
