import { checkStudy, type Check, type CheckedParameter } from "@firstpass/analysis/check";
import type { Choice } from "@firstpass/spec";
import type { Command } from "commander";
import { addExamples, addModelFlags, openModel, type ModelFlags } from "../flags.ts";
import { formatNumber, formatTable, show } from "../output.ts";

const maxTableRows = 40;

export default function define(command: Command): void {
  addModelFlags(command)
    .description(
      "Validate a model and its data. Shows every parameter and setting, defaults included, and how the data were read.",
    )
    .action(async (model: string, data: string[], flags: ModelFlags) => {
      show(flags, checkStudy(await openModel(model, data, flags)), render);
    });
  addExamples(command, "check specs/examples/dmc.yaml", "check analysis.R trials.csv --json");
}

function render(check: Check): string[] {
  const settings = [
    ["Model", check.model],
    ["Responses", check.responses.join(", ")],
    ...Object.entries(check.factors).map(([name, levels]) => [`Factor ${name}`, levels.join(", ")]),
    ["Solver", `${check.solver.name}, to a CDF error of ${formatNumber(check.solver.tolerance)}`],
    ["Cost", check.cost],
    ["Observation", observation(check)],
    ["Seed", String(check.seed)],
  ];
  const header = ["parameter", "status", "value", "range or rule", "prior", "unit", "meaning"];
  return [
    formatTable(settings[0], settings.slice(1)),
    formatTable(header, check.parameters.map(parameterRow)),
    inputs(check),
    data(check),
  ];
}

function observation({ observation: { horizon, conditional, floor, lapse, residual } }: Check): string {
  const parts = [
    horizon ? `${conditional ? "conditional on" : "undecided past"} a horizon of ${horizon} s` : "no horizon",
    lapse ? `lapse share ${lapse.share}${lapse.window ? ` from ${lapse.window.join(" to ")} s` : ""}` : "no lapses",
    floor && `density floor ${floor}`,
    residual && "a tabulated residual time",
  ];
  return parts.filter(Boolean).join("; ");
}

function parameterRow({
  name,
  status,
  value,
  range,
  expression,
  prior,
  unit,
  description,
}: CheckedParameter): (string | number | null | undefined)[] {
  const ends = range?.map((end) => (typeof end === "number" ? formatNumber(end) : end));
  return [name, status, value, expression ?? ends?.join(" to "), prior && printChoice(prior), unit, description];
}

function printChoice({ name, ...options }: Choice): string {
  return `${name}(${Object.entries(options)
    .map(([key, value]) => `${key} ${typeof value === "number" ? formatNumber(value) : value}`)
    .join(", ")})`;
}

/** The model's parameters that do not simply receive their namesake. */
function inputs({ table, parameters }: Check): string {
  const plain = (name: string, input: string): boolean =>
    input === name ||
    parameters.some(
      (one) => one.name === name && one.status === "fixed" && String(one.value).replace("Infinity", "Inf") === input,
    );
  const names = Object.keys(table[0].inputs).filter((name) => table.some((row) => !plain(name, row.inputs[name])));
  if (names.length === 0) return "";
  const rows = table
    .slice(0, maxTableRows)
    .map((row) => [row.condition, row.accumulator, ...names.map((name) => row.inputs[name])]);
  const more =
    table.length > rows.length ? `\n... and ${table.length - rows.length} more rows, which --json lists` : "";
  return formatTable(["condition", "accumulator", ...names], rows) + more;
}

function data({ data }: Check): string {
  if (!data) return "No data.";
  const leftOut = data.leftOut.map(({ rule, rows }) => `Left out, ${rule}: ${rows}`);
  const total = `${data.kept} of ${data.rows} rows kept, from ${data.subjects.length} subject${data.subjects.length === 1 ? "" : "s"}`;
  return formatTable(
    [total],
    [...data.notes, ...leftOut].map((line) => [`  ${line}`]),
  );
}
