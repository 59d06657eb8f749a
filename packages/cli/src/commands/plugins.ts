import type { Listed, Listing } from "@firstpass/analysis/plugins";
import { plugins } from "@firstpass/library/verbs/plugins";
import type { Command } from "commander";
import { addExamples, addPluginFlag } from "../flags.ts";
import { loadPlugins } from "../load-plugins.ts";
import { formatNumber, formatTable, printable, show } from "../output.ts";

export default function define(command: Command): void {
  addPluginFlag(command)
    .description("List the models, solvers, priors, costs, optimizers, samplers and functions that are loaded.")
    .argument("[name]", "a component, for its options, parameters and references; or a kind, such as solvers")
    .option("--json", "print one JSON document instead of tables")
    .action(async (name: string | undefined, flags: { plugin?: string[]; json?: boolean }) => {
      show(flags, await plugins({ name, plugins: await loadPlugins(flags.plugin) }), render);
    });
  addExamples(command, "plugins", "plugins ddm", "plugins solvers --plugin ./my-solver.js");
}

function render({ components }: Listing): string[] {
  if (components[0].options) return components.flatMap(inFull);
  return [...new Set(components.map(({ kind }) => kind))].map((kind) => {
    const rows = components
      .filter((one) => one.kind === kind)
      .map((one) => [one.name, one.plugin, useOf(one), kind === "functions" ? "" : one.description]);
    return formatTable([kind, "plugin", "chosen", ""], rows);
  });
}

function useOf({ kind, rank }: Listed): string {
  if (kind !== "solvers") return "";
  return rank === undefined ? "by name" : `rank ${rank}`;
}

interface Schema {
  readonly type?: string | readonly string[];
  readonly enum?: readonly unknown[];
  readonly anyOf?: readonly Schema[];
  readonly oneOf?: readonly Schema[];
  readonly default?: unknown;
  readonly description?: string;
}

function valuesOf(schema: Schema): string[] {
  return schema.enum?.map(String) ?? (schema.anyOf ?? schema.oneOf)?.flatMap(valuesOf) ?? [schema.type ?? []].flat();
}

function inFull(component: Listed): string[] {
  const { kind, name, plugin, description, options, parameters = [], responses, references = [] } = component;
  const required = (options?.required ?? []) as string[];
  const optionRows = Object.entries((options?.properties ?? {}) as Record<string, Schema>).map(([key, schema]) => [
    key,
    [...new Set(valuesOf(schema))].join(", "),
    required.includes(key) ? "required" : JSON.stringify(schema.default),
    schema.description,
  ]);
  const span = (ends?: readonly number[]): string | undefined => ends?.map((end) => formatNumber(end)).join(" to ");
  const parameterRows = parameters.map((one) => [
    one.name,
    one.derived ?? one.value,
    one.derived ? "derived" : one.fixed ? "fixed" : "free",
    span(one.range),
    one.unit,
    one.description,
  ]);
  const about = [kind.slice(0, -1), `plugin ${plugin}`, useOf(component)].filter(Boolean).join(", ");
  return [
    `${name} (${about})\n${description}`,
    optionRows.length > 0 ? formatTable(["option", "values", "default", ""], optionRows) : "",
    parameterRows.length > 0 ? formatTable(["parameter", "value", "", "range", "unit", ""], parameterRows) : "",
    responses ? `Responses: ${responses.join(", ")}` : "",
    references.join("\n"),
  ].map(printable);
}
