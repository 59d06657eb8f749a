// A control file as a spec of the model ddm, under fast-dm's names and in its order.
import { InputError } from "@firstpass/core";
import type { Ported, PortRequest, Table } from "@firstpass/data";
import { toNumber } from "@firstpass/data/values";
import {
  name as nameNode,
  printExpression,
  specVersion,
  type ByLevel,
  type Coefficient,
  type Expression,
  type ParameterSpec,
  type Spec,
} from "@firstpass/spec";
import { parameterNames, type Control, type ParameterName } from "./control.ts";
import { datasetColumn, loadDataSets } from "./data-sets.ts";

type Condition = ReadonlyMap<string, string>;

const maxConditions = 1000;
const costs = { ml: "neg_log_like", ks: "fastdm_ks", cs: "fastdm_cs" };

/** fast-dm's start values, and its limits where it has them. a, v and t0 start from the data. */
const free: Record<ParameterName, Coefficient> = {
  zr: { value: 0.5, range: [0.01, 0.99] },
  a: { range: [0.05, 10] },
  v: { range: [-50, 50] },
  t0: { range: [0, "minRt + 1"] },
  d: { value: 0, range: [-1, 1] },
  szr: { value: 0.3, range: [0, 1] },
  sv: { value: 0.5, range: [0, 20] },
  st0: { value: 0.2, range: [0, 2] },
  p: { value: 0.1, range: [0, 1] },
};

/** The combinations of levels, in order of first appearance. */
function conditionsOf(tables: readonly Table[], columns: readonly string[], file: string): Condition[] {
  const found = new Map<string, Condition>();
  for (const table of tables) {
    for (let row = 0; row < table.rows; row++) {
      const levels = columns.map((column) => table.columns.get(column)?.[row] ?? null);
      const key = levels.join("\n");
      if (found.has(key) || levels.includes(null)) continue;
      found.set(key, new Map(columns.map((column, i) => [column, String(levels[i])])));
      if (found.size > maxConditions)
        throw new InputError(
          `The depends lines make more than ${maxConditions} conditions. Does format name the columns in the right order?`,
          { file },
        );
    }
  }
  return [...found.values()];
}

function extremes(tables: readonly Table[]): [number, number] {
  const times = tables
    .flatMap((table) => Array.from(table.columns.get("TIME") ?? [], toNumber))
    .filter((time) => time > 0);
  return [times.reduce((a, b) => Math.min(a, b), Infinity), times.reduce((a, b) => Math.max(a, b), 0)];
}

export function portControl(control: Control, request: PortRequest): Ported {
  const { method, depends, skipped } = control;
  const loaded = loadDataSets(control, request);
  const tables = typeof loaded === "string" ? [] : loaded;
  const columns = control.format.filter((column) => [...depends.values()].some((some) => some.includes(column)));
  const conditions = columns.length > 0 ? conditionsOf(tables, columns, request.file) : [new Map<string, string>()];
  if (conditions.length === 0) {
    const cause = typeof loaded === "string" ? loaded : "The files hold no trials.";
    throw new InputError(
      `The levels for depends come from the data. ${cause} Give the data files after the control file.`,
      control.load?.place ?? { file: request.file },
    );
  }
  const differences = [
    "The distributions are exact, where fast-dm's are right to its precision; and the search goes on where its simplex may stop early.",
  ];
  const fixed = new Map(control.fixed);
  if (method !== "ml" && fixed.get("p") !== 0) {
    fixed.set("p", 0);
    differences.push(`fast-dm's method ${method} takes no notice of p, though it prints a value. Here p is 0.`);
  }

  const coefficient = (name: ParameterName, condition: Condition): string =>
    [name, ...(depends.get(name) ?? []).map((column) => condition.get(column))].join("_");
  const [start, ...others] = parameterNames;
  const order = [
    ...conditions.map((condition) => [start, condition] as const),
    ...conditions.flatMap((condition) => others.map((name) => [name, condition] as const)),
  ];
  const parameters = new Map<string, ParameterSpec>(
    order.map(([name, condition]) => [coefficient(name, condition), fixed.get(name) ?? free[name]]),
  );
  const reserved = (column: string): boolean =>
    parameters.has(column) || /^(subject|rt|response|t|x|z|sz|s|zr|a|v|t0|d|szr|sv|st0|p|__proto__)$/.test(column);
  const factor = (column: string): string => (reserved(column) ? `${column}.level` : column);

  /** A formula of fast-dm's parameters, for each condition that they depend on. */
  const input = (
    names: readonly ParameterName[],
    formula: (...names: string[]) => string = (only) => only,
  ): ByLevel<Expression> => {
    const by = columns.filter((column) => names.some((name) => depends.get(name)?.includes(column)));
    const at = (condition: Condition): string =>
      formula(...names.map((name) => printExpression(nameNode(coefficient(name, condition)))));
    if (by.length === 0) return at(conditions[0]);
    return {
      by: by.map(factor),
      levels: Object.fromEntries(
        conditions.map((condition) => [by.map((column) => condition.get(column)).join("."), at(condition)]),
      ),
    };
  };
  const inputs = {
    ...Object.fromEntries(
      (["a", "v", "d", "sv", "st0"] as const).filter((name) => depends.has(name)).map((name) => [name, input([name])]),
    ),
    z: input(["zr"]),
    sz: input(["szr"]),
    // fast-dm's t0 is the middle of the range, and the model's is its lower edge.
    t0: input(["t0", "st0"], (t0, st0) => `${t0} - ${st0} / 2`),
  };

  let observation: Spec["observation"];
  if (fixed.get("p") === 0) parameters.delete("p");
  else {
    const window: [number, number] = tables.length > 0 ? extremes(tables) : [0, 5];
    const test = (condition: Condition): string =>
      (depends.get("p") ?? [])
        .map(
          (column) =>
            `${printExpression(nameNode(factor(column)))} == ${printExpression({ kind: "text", value: condition.get(column) ?? "" })}`,
        )
        .join(" & ");
    const shares = new Map(
      conditions.map((condition) => [printExpression(nameNode(coefficient("p", condition))), test(condition)]),
    );
    const share = [...shares].map(([name, holds]) => (holds ? `(${holds}) * ${name}` : name)).join(" + ");
    observation = { lapse: { share, window } };
    differences.push(
      "fast-dm gives the whole contaminant density to each response, so its total is 1 + p and a free p comes out too high. Here each response gets half.",
      `Contaminants are uniform from ${window[0]} to ${window[1]} s for all data sets; fast-dm takes the extremes of each condition of each.`,
    );
  }

  const spec: Spec = {
    firstpass: specVersion,
    model: { name: "ddm" },
    ...(columns.length > 0 && { factors: Object.fromEntries(columns.map((column) => [factor(column), []])) }),
    responses: ["upper", "lower"],
    parameters: Object.fromEntries(parameters),
    inputs,
    ...(observation && { observation }),
    data: {
      ...(tables.length === 0 && {
        format: {
          names: control.format.map((column, i) => (column === "*" ? `column ${i + 1}` : column)),
          comment: "#",
        },
      }),
      columns: {
        subject: tables.length > 0 ? [datasetColumn] : [],
        rt: ["TIME"],
        response: ["RESPONSE"],
        ...Object.fromEntries(columns.map((column) => [factor(column), [column]])),
      },
      responses: { upper: ["1"], lower: ["0"] },
    },
    cost: { name: costs[method] },
    ...(request.keepOptimizer && { fit: { optimizer: { name: "nelder-mead" } } }),
  };
  const carried = [
    `The method ${method}, as the cost ${costs[method]}.`,
    `The parameters under fast-dm's names: t0 is the mean non-decision time, and zr and szr are shares of a.`,
    ...(tables.length > 0 ? [`${tables.length} data set(s), each fitted alone.`] : []),
  ];
  const data = typeof loaded === "string" ? { missingData: loaded } : { tables };
  return { name: "experiment", source: "fast-dm", spec, carried, skipped, differences, ...data };
}
