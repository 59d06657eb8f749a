import { scoreStudy, type Score } from "@firstpass/analysis/score";
import type { Command } from "commander";
import { addExamples, addModelFlags, openModel, type ModelFlags } from "../flags.ts";
import { formatNumber, formatTable, show } from "../output.ts";

export default function define(command: Command): void {
  addModelFlags(command)
    .description("Compute the cost at the model's values, for each subject and in all. Nothing is fitted.")
    .option("--cost <name>", "the cost (default: the model's, or else the negative log likelihood)")
    .action(async (model: string, data: string[], flags: ModelFlags & { cost?: string }) => {
      show(flags, scoreStudy(await openModel(model, data, flags, { cost: flags.cost })), render);
    });
  addExamples(command, "score specs/examples/dmc.yaml --set muc=4.5", "score analysis.R trials.csv --subject 1,2");
}

function render({ cost, subjects, logPrior }: Score): string[] {
  const rows = subjects.map((one) => [one.subject, one.trials, formatNumber(one.cost, 7)]);
  const total = `${cost.name}: ${formatNumber(cost.value, 7)} ${cost.unit ?? ""}`.trimEnd();
  return [
    subjects.length > 1 ? formatTable(["subject", "trials", cost.name], rows) : "",
    logPrior === undefined ? total : `${total}\nlog prior: ${formatNumber(logPrior, 7)}`,
  ];
}
