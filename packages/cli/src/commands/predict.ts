import { predictStudy, type Prediction } from "@firstpass/analysis/predict";
import type { Command } from "commander";
import { addExamples, addModelFlags, openModel, parseNumber, type ModelFlags } from "../flags.ts";
import { formatNumber, formatTable, show } from "../output.ts";

export default function define(command: Command): void {
  addModelFlags(command)
    .description("Predict each response's probability, and its mean and quantiles in seconds, at the model's values.")
    .option("--quantiles <list>", "probabilities, with commas (default: 0.1,0.3,0.5,0.7,0.9)", (list) =>
      list.split(",").map(parseNumber),
    )
    .action(async (model: string, data: string[], flags: ModelFlags & { quantiles?: number[] }) => {
      show(flags, predictStudy(await openModel(model, data, flags, { data: "levels" }), flags.quantiles), render);
    });
  addExamples(command, "predict specs/examples/dmc.yaml --set tau=0.12", "predict analysis.R --json");
}

function render({ cells, undecided, error }: Prediction): string[] {
  const seconds = (time: number | null): string =>
    time !== null && Number.isFinite(time) ? time.toFixed(4) : formatNumber(time);
  const probabilities = Object.keys(cells[0].quantiles);
  const rows = cells.map((cell) => [
    cell.condition,
    cell.response,
    cell.p.toFixed(5),
    ...[cell.meanRt, ...Object.values(cell.quantiles)].map(seconds),
  ]);
  const left = Object.entries(undecided).filter(([, p]) => p >= 1e-5);
  return [
    formatTable(["condition", "response", "p", "mean", ...probabilities.map((p) => `q${p}`)], rows),
    left.length > 0 ? formatTable(["condition", "undecided"], left) : "",
    `Times in seconds, given the response. Estimated CDF error: ${formatNumber(error, 1)}.`,
  ];
}
