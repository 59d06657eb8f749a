// Calls that draw trials, and minimised likelihoods, as specs. Trials with the same parameters form a condition.
import type { Table } from "@firstpass/data";
import {
  name as nameNode,
  namesIn,
  printExpression,
  specVersion,
  type ByLevel,
  type Coefficient,
  type DataSpec,
  type Expression,
  type Node,
  type ParameterSpec,
  type Spec,
} from "@firstpass/spec";
import { toTable } from "../frames.ts";
import type { Interpreter } from "../interpreter.ts";
import type { ScriptModel } from "../package.ts";
import { documentData, seedSetting, sentences, tidy } from "../porting.ts";
import { unsupported } from "../signals.ts";
import type { Value } from "../values.ts";
import { isNumber, type Inputs, type Stated } from "./family.ts";
import type { Minimisation } from "./minimise.ts";

export interface Draws {
  readonly kind: "draws";
  readonly called: string;
  readonly stated: Stated;
  readonly conditions: readonly { readonly inputs: Inputs; readonly count: number }[];
  readonly seed?: number;
  /** What the call returned, by which the variable that holds it is found. */
  readonly trials?: Value;
}

/** One subject's trials, with each search that the script runs on them. */
export interface Fitted {
  readonly subject: string;
  readonly searches: readonly Minimisation[];
}

export const maxConditions = 500;

const expressionOf = (node: Node): Expression => (node.kind === "number" ? tidy(node.value) : printExpression(node));
const numbered = (conditions: readonly unknown[]): string[] => conditions.map((_, i) => String(i + 1));

/** A parameter over conditions and accumulators, as a table by just those that it varies with. */
function tabulated(
  conditions: readonly Inputs[],
  labels: readonly string[],
  responses: readonly string[],
  name: string,
): ByLevel<Expression> {
  const cells = conditions.map((inputs) => inputs.map((record) => expressionOf(record[name])));
  const byCondition = cells.some((row) => row.some((one, k) => one !== cells[0][k]));
  const byResponse = cells.some((row) => row.some((one) => one !== row[0]));
  if (!byCondition && !byResponse) return cells[0][0];
  const levels = cells.flatMap((row, i) =>
    row.map((one, k) => [[...(byCondition ? [labels[i]] : []), ...(byResponse ? [responses[k]] : [])].join("."), one]),
  );
  return {
    by: [...(byCondition ? ["condition"] : []), ...(byResponse ? ["R"] : [])],
    levels: Object.fromEntries(levels),
  };
}

const isDefault = ({ defaults }: Stated, conditions: readonly Inputs[], name: string): boolean =>
  conditions.flat().every((record) => isNumber(record[name], defaults[name]));

function designOf({ model, responses }: Stated, labels: string[]): Spec {
  return {
    firstpass: specVersion,
    model,
    ...(labels.length > 1 && { factors: { condition: labels } }),
    responses: [...responses],
  };
}

export function portDraws(r: Interpreter, name: string, { called, stated, conditions, seed }: Draws): ScriptModel {
  const all = conditions.map(({ inputs }) => inputs);
  // One of a model's scales has to stay fixed for a fit to be identified.
  const setting = (parameter: string, value: Expression): number | Coefficient =>
    ["s", "sd_v", "scale_v", "rate_v", "sdlog_v"].includes(parameter) ? Number(value) : { value: Number(value) };
  const parameters = Object.keys(all[0][0])
    .filter((parameter) => !isDefault(stated, all, parameter))
    .map((parameter): [string, ParameterSpec] => {
      const table = tabulated(all, numbered(all), stated.responses, parameter);
      if (typeof table !== "object") return [parameter, setting(parameter, table)];
      const levels = Object.entries(table.levels).map(([level, value]) => [level, setting(parameter, value)]);
      return [parameter, { by: table.by, levels: Object.fromEntries(levels) }];
    });
  const trials =
    all.length > 1 ? Object.fromEntries(conditions.map(({ count }, i) => [i + 1, count])) : conditions[0].count;
  const observed = r.global.variables.get(documentData) as Value | undefined;
  return {
    name,
    tables: observed?.type === "list" ? [toTable(observed, r.sources.label())] : undefined,
    spec: {
      ...designOf(stated, numbered(all)),
      parameters: Object.fromEntries(parameters),
      data: { coding: "response" },
      simulate: {
        trials,
        subjects: 1,
        columns: { rt: "rt", response: "response", ...(all.length > 1 && { condition: "condition" }) },
      },
      ...seedSetting(seed ?? r.draws.seed),
    },
    missingData:
      observed?.type === "unknown"
        ? observed.reason
        : `${called}() takes no data. Pass a file with the columns rt and response as DATA.`,
    carried: sentences(
      `The model, values and number of trials of ${called}(). A fit frees the parameters that the call states, but for the noise or the rates' spread.`,
      all.length > 1 &&
        "Trials with the same values form a condition. The rows run by condition, which a further column names.",
    ),
    differences: ["The draws are exact, and differ from R's."],
  };
}

/** A guard such as `a <= 0 | t0 > 1` narrows the ranges. Gives the parts that cannot be stated so. */
function narrow(guard: Node, ranges: ReadonlyMap<string, number[]>): Node[] {
  if (guard.kind !== "call") return [guard];
  if (guard.name === "|") return guard.args.flatMap((part) => narrow(part, ranges));
  const [left, right] = guard.args;
  const [parameter, limit] = left.kind === "name" ? [left, right] : [right, left];
  const ends = /^[<>]=?$/.test(guard.name) && parameter.kind === "name" && ranges.get(parameter.name);
  if (!ends || limit.kind !== "number") return [guard];
  if (guard.name.startsWith("<") === (parameter === left)) ends[0] = Math.max(ends[0], limit.value);
  else ends[1] = Math.min(ends[1], limit.value);
  return [];
}

function tableOf(r: Interpreter, fits: readonly Fitted[], labels: ReadonlyMap<string, string>): Table {
  const rows = fits.flatMap(({ subject, searches: [{ likelihood }] }) =>
    likelihood.trials.map(({ rt, response, key }) => ({
      subject,
      rt,
      response: likelihood.stated.responses[response],
      condition: labels.get(key) ?? null,
    })),
  );
  const names = (["subject", "rt", "response", "condition"] as const).filter(
    (name) => name !== "condition" || labels.size > 1,
  );
  return {
    name: r.sources.label(),
    rows: rows.length,
    columns: new Map(names.map((name) => [name, rows.map((row) => row[name])])),
  };
}

export function portFits(r: Interpreter, name: string, fits: readonly Fitted[]): ScriptModel {
  const [first] = fits[0].searches;
  const { stated, missing, factor, guards, hasFloor } = first.likelihood;
  const distinct = new Map(
    fits.flatMap(({ searches }) => searches[0].likelihood.trials.map(({ key, inputs }) => [key, inputs] as const)),
  );
  if (distinct.size > maxConditions)
    unsupported(
      `The trials have more than ${maxConditions} distinct sets of parameters. State the covariate as a numeric factor of a spec.`,
    );
  const conditions = [...distinct.values()];
  const found = [...distinct.keys()].flatMap(
    (key) => fits.map(({ searches }) => searches[0].labels?.get(key)).find(Boolean) ?? [],
  );
  const labels = new Set(found).size === conditions.length ? found : numbered(conditions);
  const ranges = new Map([...first.start.keys()].map((parameter, i) => [parameter, [first.lower[i], first.upper[i]]]));
  const unstated = guards.flatMap((guard) => narrow(guard, ranges));
  const used = new Set(
    conditions.flat().flatMap((record) => Object.values(record).flatMap((node) => [...namesIn(node)])),
  );
  const parameters = [...ranges]
    .filter(([parameter]) => used.has(parameter))
    .map(([parameter, [lower, upper]]) => {
      const value = Math.min(Math.max(first.start.get(parameter) as number, lower), upper);
      return [parameter, lower === upper ? value : { value, range: [lower, upper] }];
    });
  const inputs = Object.keys(conditions[0][0])
    .filter((parameter) => used.has(parameter) || !isDefault(stated, conditions, parameter))
    .map((parameter) => [parameter, tabulated(conditions, labels, stated.responses, parameter)] as const)
    .filter(([parameter, input]) => input !== printExpression(nameNode(parameter)));
  const isRepeated = fits.some(({ searches }) => searches.length > 1);
  const table = fits.flatMap(({ subject, searches }) =>
    searches.map(({ start }) => ({
      ...(fits.length > 1 && { subject }),
      ...Object.fromEntries(
        [...start].filter(([key]) => used.has(key) && ranges.get(key)?.[0] !== ranges.get(key)?.[1]),
      ),
    })),
  );
  const keeps = r.request.keepOptimizer && first.optimizer.name !== "auto";
  const data: DataSpec = { unit: "s", coding: "response" };
  return {
    name,
    spec: {
      ...designOf(stated, labels),
      parameters: Object.fromEntries(parameters),
      ...(inputs.length > 0 && { inputs: Object.fromEntries(inputs) }),
      data,
      fit: { by: "subject", optimizer: first.optimizer, ...(keeps && { starts: { table } }) },
      ...seedSetting(r.draws.seed),
    },
    tables: missing ? undefined : [tableOf(r, fits, new Map([...distinct.keys()].map((key, i) => [key, labels[i]])))],
    missingData: missing,
    carried: sentences(
      "The likelihood, with the script's parameter names. inputs shows what each argument of the density receives.",
      conditions.length > 1 &&
        "Trials with the same arguments form a condition, named after the data or else numbered.",
      fits.length > 1 && "The script's loop is one fit for each subject.",
      isRepeated && !keeps && "Of the script's several starts the first is kept, since auto adds its own.",
      guards.length > unstated.length && "The objective's checks of single parameters, as limits.",
      ...first.carried,
    ),
    differences: sentences(
      Math.abs(factor - 1) > 1e-9 &&
        `The script's objective is ${Number(factor.toPrecision(6))} times the negative log likelihood that is reported here.`,
      used.size < ranges.size &&
        `${[...ranges.keys()].filter((key) => !used.has(key)).join(", ")}: the densities do not use this, so it is left out.`,
      unstated.length > 0 &&
        `The objective gives up where ${unstated.map((node) => printExpression(node)).join(", or where ")}. Here only points that describe no process are rejected.`,
      hasFloor &&
        "The objective treats tiny densities specially. Here each trial has its true likelihood, so one fast guess holds the non-decision time down; see observation.floor.",
      ["sz", "st0"].some((parameter) => parameter in conditions[0][0] && !isDefault(stated, conditions, parameter)) &&
        "R integrates over sz and st0 more roughly, so its likelihood differs a little.",
    ),
  };
}
