// One model of a script, with its fit and simulation, as a spec.
import { toTable, type Interpreter, type ScriptModel } from "@firstpass/adapter-r";
import { specVersion, type Coefficient, type DataSpec, type Spec } from "@firstpass/spec";
import { grouping, type Estimation } from "./estimate.ts";
import { defaultBounds, type Model } from "./model.ts";
import { parameterTable } from "./parameter-table.ts";
import { coefficients } from "./parameters.ts";
import { tidy, type Process } from "./process.ts";
import type { Simulation } from "./simulate.ts";
import { observe, withObserved } from "./trials.ts";

export interface Analysis {
  readonly name: string;
  readonly model: Model;
  readonly process: Process;
  readonly estimation?: Estimation;
  readonly simulation?: Simulation;
}

/** Stands in for no bounds: far wider than any published estimate, and within each parameter's domain. In seconds. */
const wideBounds = new Map<string, [number, number]>(
  Object.entries({
    muc: [-20, 20],
    b: [0.02, 5],
    non_dec: [0, 2],
    sd_non_dec: [0.001, 0.5],
    range_non_dec: [0.001, 1],
    range_start: [0.001, 1.99],
    sd_muc: [0.001, 10],
    tau: [0.002, 2],
    a: [1.01, 10],
    A: [-2, 2],
    alpha: [1, 100],
    p: [-20, 20],
    sd_0: [0.02, 20],
    r: [0.1, 200],
  }),
);

function coefficientSettings({ model, estimation, simulation }: Analysis): Coefficient[] {
  const usual = defaultBounds(model);
  const isUsualScale = !model.inMilliseconds && model.grid.sigma === 1;
  return coefficients(model.parameters).map(({ name, parameter, value }, i) => {
    const stated = estimation?.settings[i];
    const isUnbounded = stated?.range?.[0] === -Infinity && stated.range[1] === Infinity;
    if (stated && !isUnbounded) return stated;
    if (!stated && simulation?.ranges) return { range: simulation.ranges[i] };
    const bounds = isUsualScale && usual.has(parameter) ? (stated ? wideBounds : usual).get(parameter) : undefined;
    const starts = [value, ...(estimation?.fit.starts?.table ?? []).map((row) => Number(row[name]))];
    // Nothing is known of the parameter but its size.
    const size = Math.max(...starts.map(Math.abs)) || 1;
    const [lower, upper] =
      bounds ??
      (stated ? [-20 * size, 20 * size] : [value > 0 ? value / 10 : -5 * size, value < 0 ? value / 10 : 5 * size]);
    return { range: [tidy(Math.min(lower, ...starts)), tidy(Math.max(upper, ...starts))] };
  });
}

function dataOf({ observed, coding, inMilliseconds }: Model): DataSpec {
  const trials = observed && "frame" in observed ? observed : undefined;
  const { column, codes } = trials?.coding ?? coding;
  return {
    columns: { ...(trials?.subjects.length && { subject: ["ID"] }), rt: ["RT"], response: [column], Cond: ["Cond"] },
    unit: inMilliseconds ? "ms" : "s",
    coding: "response",
    responses: Object.fromEntries(coding.labels.map((label, i) => [label, [codes[i]]])),
  };
}

export function portAnalysis(r: Interpreter, analysis: Analysis): ScriptModel {
  const { name, process, estimation, simulation } = analysis;
  const supplied = analysis.model.observed ? undefined : r.sources.supplied();
  const model = supplied ? withObserved(analysis.model, observe(analysis.model, supplied)) : analysis.model;
  const { observed, cost, grid } = model;
  const perSecond = model.inMilliseconds ? 1000 : 1;
  const { parameters, inputs, differences } = parameterTable(model.parameters, process, coefficientSettings(analysis));
  const fit = estimation?.fit ?? (grouping(analysis.model) === "pooled" ? { by: "pooled" as const } : undefined);
  const { table, ...sizes } = simulation?.simulate ?? {};
  const seed = estimation?.seed ?? simulation?.seed ?? r.draws.seed;
  const isIntegral = model.solver === "im_zero" && !model.parameters.cells.has("sd_muc");
  const spec: Spec = {
    firstpass: specVersion,
    model: process.choice,
    factors: { Cond: [...model.parameters.conditions] },
    responses: [...model.coding.labels],
    parameters,
    ...(Object.keys(inputs).length > 0 && { inputs }),
    observation: { horizon: tidy(grid.t_max / perSecond), conditional: true, floor: tidy(1e-8 * perSecond) },
    data: dataOf(model),
    ...(isIntegral && { solver: { name: "integral" } }),
    cost: {
      name: cost.name,
      ...(cost.probs && { probs: cost.probs.map(tidy) }),
      ...(cost.bins && { bins: cost.bins }),
    },
    ...(fit && { fit }),
    ...(estimation?.sample && { sample: estimation.sample }),
    ...(simulation && {
      simulate:
        simulation.ranges && !estimation ? { ...sizes, subjects: table?.length, from: "range" } : simulation.simulate,
    }),
    ...(seed !== undefined && Number.isSafeInteger(seed) && seed >= 0 && { seed }),
  };
  const trials = observed && "frame" in observed ? observed : undefined;
  const carried = [
    `The parameters, with their names, order, values and instructions, in the conditions ${model.parameters.conditions.join(", ")}.`,
    `Densities are conditional on a response by t_max = ${tidy(grid.t_max)}, with dRiftDM's floor of 1e-8.`,
    `The cost function ${cost.name}.`,
    model.solver === "im_zero" && "The solver im_zero, which starts at 0 whatever x_fun is.",
    fit?.by === "pooled" && "The trials of all IDs are pooled, since they are attached to the model.",
    ...(trials?.notes ?? []),
    ...(estimation?.carried ?? [
      "The script fits nothing, so the ranges are dRiftDM's default bounds, or else lie around the values.",
    ]),
    simulation && "The sizes and columns of simulate_data(). The random draws differ from R's.",
  ];
  return {
    name,
    spec,
    tables: trials && [toTable(trials.frame, r.sources.label())],
    missingData: trials
      ? undefined
      : observed && "missing" in observed
        ? observed.missing
        : `The script gives ${name} no data. Pass a file with the columns RT, ${model.coding.column} and Cond as DATA.`,
    carried: carried.filter((sentence) => typeof sentence === "string"),
    differences: [
      ...process.differences,
      ...differences,
      ...(cost.name === "rmse"
        ? ["dRiftDM snaps the edges of predicted accuracy bins to its grid; here they are exact."]
        : []),
    ],
  };
}
