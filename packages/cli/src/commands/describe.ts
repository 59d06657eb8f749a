import { describeStudy, type Description } from "@firstpass/analysis/describe";
import type { DescribeSettings } from "@firstpass/analysis/describe/settings";
import type { DescribedCell, DescribedDelta, Tables } from "@firstpass/analysis/describe/tables";
import type { Command } from "commander";
import { addExamples, addModelFlags, openModel, parseNumber, wholeNumber, type ModelFlags } from "../flags.ts";
import { formatNumber, formatTable, show } from "../output.ts";

interface Flags extends ModelFlags, DescribeSettings {
  readonly bySubject?: boolean;
  readonly errors?: boolean;
}

export default function define(command: Command): void {
  addModelFlags(command)
    .description(
      "Summarise the trials, averaged over subjects, beside the model's predictions where it has values: " +
        "shares, means, quantiles, conditional accuracy and delta functions.",
    )
    .option("--convention <name>", "driftdm or dmcfun (default: that of the model's cost, or else driftdm)")
    .option("--quantiles <list>", "probabilities with commas, or how many evenly spaced ones", (list) =>
      list.includes(",") ? list.split(",").map(parseNumber) : parseNumber(list),
    )
    .option("--tiles <count>", "the means of equally filled tiles, in place of quantiles", wholeNumber(1))
    .option("--quantile-type <type>", "R's type of sample quantile, 1 to 9", wholeNumber(1))
    .option("--bins <count>", "bins of the conditional accuracy function", wholeNumber(1))
    .option("--delta <factor>", "the factor that delta functions compare (default: the model's own, or the first)")
    .option("--baseline <level>", "the level that the others are compared with (default: the first)")
    .option("--errors", "also print the quantiles and delta functions of errors")
    .option("--by-subject", "also print each subject's tables")
    .action(async (model: string, data: string[], flags: Flags) => {
      show(flags, describeStudy(await openModel(model, data, flags), flags), (output) => render(output, flags));
    });
  addExamples(
    command,
    "describe specs/examples/dmc.yaml --quantiles 0.1,0.5,0.9",
    "describe analysis.R trials.csv --convention dmcfun --errors --json",
  );
}

/** Tables under a word that says what they are. */
type Source = readonly [name: string, tables: Tables | undefined];

const fixed = (value: number): string => (Number.isFinite(value) ? value.toFixed(4) : formatNumber(value));

function render(description: Description, flags: Flags): string[] {
  const { observed, predicted, se, subjects } = description;
  const group = tablesFor(description, flags, [
    ["observed", observed],
    ["se", se],
    ["predicted", predicted],
  ]);
  const each = subjects.flatMap((one) => [
    `Subject ${JSON.stringify(one.subject)}, ${one.trials} trials`,
    ...tablesFor(description, flags, [["observed", one.observed]]),
  ]);
  const averaged = subjects.length > 1 ? ` Observed values are means over ${subjects.length} subjects.` : "";
  return [...group, ...(flags.bySubject ? each : []), `Times in seconds, given the response.${averaged}`];
}

function tablesFor({ quantiles, tiles = 0, bins }: Description, flags: Flags, sources: readonly Source[]): string[] {
  const counted = (count: number): string[] => Array.from({ length: count }, (_, i) => String(i + 1));
  const points = quantiles?.map((p) => formatNumber(p)) ?? counted(tiles);
  const point = quantiles ? "quantile" : "tile";

  /** A row for each label of each group, and the columns of each source. A source may lack a group. */
  function table(title: string, keys: string[], columns: string[], rowsOf: (tables: Tables) => Row[]): string {
    const present = sources.flatMap(([name, tables]) => {
      const rows = tables ? rowsOf(tables) : [];
      return rows.length > 0 ? [{ name, rows: new Map(rows.map((row) => [JSON.stringify(row.keys), row])) }] : [];
    });
    if (present.length === 0) return "";
    // A standard error is shown for the last column alone, which holds what the table is about.
    const shown = <T>(name: string, values: readonly T[]): readonly T[] => (name === "se" ? values.slice(-1) : values);
    const header = present.flatMap(({ name }) =>
      shown(name, columns).map((column) => (name === "se" ? "se" : name === "observed" ? column : `model ${column}`)),
    );
    const body = [...new Map(present.flatMap(({ rows }) => [...rows]))].map(([key, row]) => [
      ...row.keys,
      ...present.flatMap(({ name, rows }) => shown(name, rows.get(key)?.values ?? columns.map(() => NaN)).map(fixed)),
    ]);
    return `${title}\n${formatTable([...keys, ...header], body)}`;
  }

  const deltas = (title: string, key: string, labels: string[], part: "correct" | "errors" | "errorRate"): string =>
    table(title, ["contrast", key], ["time", "effect"], (tables) =>
      tables.deltas.flatMap((one) => deltaRows(one, part, labels)),
    );
  return [
    table("Responses", ["condition", "response"], ["p", "sd", "mean"], ({ cells }) => cells.flatMap(responseRows)),
    table(quantiles ? "Quantiles" : "Tile means", ["condition", "response", point], ["time"], ({ cells }) =>
      cells.flatMap((cell) => timeRows(cell, points, flags.errors)),
    ),
    table("Conditional accuracy", ["condition", "bin"], ["time", "accuracy"], ({ cells }) =>
      cells.flatMap(({ condition, caf }) => seriesRows([condition], counted(bins), caf.time, caf.accuracy)),
    ),
    deltas("Delta function", point, points, "correct"),
    flags.errors ? deltas("Delta function of errors", point, points, "errors") : "",
    flags.errors ? deltas("Delta function of the error rate", "bin", counted(bins), "errorRate") : "",
  ];
}

interface Row {
  readonly keys: readonly string[];
  readonly values: readonly number[];
}

function seriesRows(keys: readonly string[], labels: readonly string[], ...series: (readonly number[])[]): Row[] {
  return labels.map((label, i) => ({ keys: [...keys, label], values: series.map((values) => values[i]) }));
}

function responseRows({ condition, responses }: DescribedCell): Row[] {
  return responses.map(({ response, p, meanRt, sdRt }) => ({ keys: [condition, response], values: [p, sdRt, meanRt] }));
}

function timeRows({ condition, correct, responses }: DescribedCell, labels: string[], errors?: boolean): Row[] {
  return responses
    .filter(({ response }) => errors || response === correct)
    .flatMap(({ response, times }) => seriesRows([condition, response], labels, times));
}

function deltaRows(delta: DescribedDelta, part: "correct" | "errors" | "errorRate", labels: string[]): Row[] {
  const series = delta[part];
  return series ? seriesRows([`${delta.condition} - ${delta.baseline}`], labels, series.time, series.effect) : [];
}
