// Chooses the firstpass model for a drift_dm object's components.
import { evaluateNode, explain, fail, gridVariable, type Interpreter } from "@firstpass/adapter-r";
import {
  derivative,
  name as nameNode,
  namesIn,
  printExpression,
  substitute,
  uses,
  type Choice,
  type Expression,
  type Node,
} from "@firstpass/spec";
import { gridOf, partOf, pulseShift, valuesOf, type Part } from "./components.ts";
import type { Model } from "./model.ts";
import { valuesIn } from "./parameters.ts";
import { shelfName, type Slot } from "./shelf.ts";

export interface Process {
  readonly choice: Choice;
  /** For each of the model's parameters, the script's parameter that it receives. */
  readonly receives: ReadonlyMap<string, string>;
  /** For a model that has the noise as a parameter. */
  readonly sigma?: number;
  readonly differences: readonly string[];
}

export const expressionOf = (node: Node): Expression => (node.kind === "number" ? node.value : printExpression(node));

/** Removes the rounding error of sums and products of decimals. */
export const tidy = (value: number): number => Number(value.toPrecision(14));

/** Parameters named t or x would be taken for time and evidence. */
const modelName = (parameter: string): string =>
  parameter === "t" || parameter === "x" ? `${parameter}.parameter` : parameter;

function optionOf({ kind, args }: Part, variable: "t" | "x", range: readonly number[]): unknown {
  const written = args.map((arg) =>
    expressionOf(substitute(arg, (name) => nameNode(name === gridVariable ? variable : modelName(name)))),
  );
  if (kind === "curve" || kind === "point") return written[0];
  if (kind === "uniform") return { uniform: written };
  return { [kind]: kind === "normal" ? written : written[0], range };
}

/** The options of `dmc` or `ssp`, if the components are exactly one of theirs. */
function specialised(model: Model, start: Part): Choice | undefined {
  const [drift, bound, residual] = (["mu_fun", "b_fun", "nt_fun"] as const).map((slot) =>
    shelfName(model.components[slot]),
  );
  const isCentral = start.kind === "point" && evaluateNode(start.args[0]) === 0;
  const startKind = isCentral ? "point" : shelfName(model.components.x_fun)?.startsWith("x_") && start.kind;
  const nonDecision = { nt_constant: "constant", nt_uniform: "uniform", nt_truncated_normal: "normal" }[residual ?? ""];
  if (model.inMilliseconds || bound !== "b_constant" || !startKind || !nonDecision) return undefined;
  const options = { congruency: false, start: startKind, nonDecision };
  if (drift === "mu_dmc") return { name: "dmc", ...options, pulseShift: pulseShift(model) };
  return drift === "mu_ssp" && startKind !== "beta" && nonDecision !== "normal"
    ? { name: "ssp", ...options }
    : undefined;
}

/** Whether the component in `slot` is the derivative or integral that dRiftDM trusts it to be. */
function agrees(r: Interpreter, model: Model, slot: Slot, formula: Node): boolean {
  if (shelfName(model.components[slot]) === "dt_b_constant") return !uses(formula, gridVariable);
  const outer = r.place;
  try {
    const grid = gridOf(model, slot);
    const given = valuesOf(r, model, slot, 0);
    const exact = (node: Node, i: number): number | undefined =>
      evaluateNode(node, grid[i], valuesIn(model.parameters, 0));
    return [0.05, 0.1, 0.2].every((share) => {
      const i = Math.ceil(share * (grid.length - 2));
      const expected = exact(slot === "dt_b_fun" ? derivative(formula, gridVariable) : formula, i);
      const found = slot === "dt_b_fun" ? given[i] : (given[i + 1] - given[i - 1]) / (grid[i + 1] - grid[i - 1]);
      return expected === undefined || Math.abs(found - expected) <= 0.05 * Math.abs(expected) + 1e-6;
    });
  } catch (error) {
    explain(r, error);
    return false;
  } finally {
    r.place = outer;
  }
}

function differencesOf(r: Interpreter, model: Model, [drift, bound, start, residual]: readonly Part[]): string[] {
  const isIntegral = model.solver === "im_zero";
  const moves = uses(bound.args[0], gridVariable);
  const varies = model.parameters.cells.has("sd_muc");
  const { dt, dx } = model.grid;
  const snapped = [
    start.kind === "uniform" && "the start",
    (residual.kind === "uniform" || residual.kind === "point") && "the non-decision time",
  ].filter(Boolean);
  return [
    `dRiftDM solves on a grid (dt = ${dt}${isIntegral ? "" : `, dx = ${dx}`}); firstpass gives the limit of ever finer grids, so the last digits differ.`,
    !isIntegral &&
      "dRiftDM's kfe solver stops at 99.9% of the mass, so a very slow trial gets only the floor (a cost of 18.4). firstpass keeps the tail.",
    !isIntegral &&
      moves &&
      "dRiftDM's kfe solver is wrong for moving bounds at any grid: its density is too large by b(0)/b(t). Results will differ markedly; its im_zero solver agrees with firstpass.",
    !agrees(r, model, "dt_b_fun", bound.args[0]) &&
      "dt_b_fun is not the derivative of b_fun. dRiftDM trusts it; firstpass uses the true derivative.",
    isIntegral &&
      !agrees(r, model, "mu_int_fun", drift.args[0]) &&
      "mu_int_fun is not the integral of mu_fun. dRiftDM trusts it; firstpass uses the true integral.",
    varies &&
      (isIntegral
        ? "dRiftDM's im_zero solver all but ignores sd_muc; firstpass applies it."
        : "dRiftDM integrates sd_muc with five nodes, which is inexact for large values; firstpass is exact."),
    snapped.length > 0 &&
      `dRiftDM snaps ${snapped.join(" and ")} to its grid, which makes its cost a staircase; here it is smooth.`,
    model.inMilliseconds &&
      "Times are taken as milliseconds, since t_max is 100 or more. Parameters keep that unit, but predictions and costs are in seconds: the negative log likelihood is lower than dRiftDM's by log(1000) for each trial.",
  ].filter((sentence) => typeof sentence === "string");
}

export function processOf(r: Interpreter, model: Model): Process {
  const { parameters, grid } = model;
  const varies = parameters.cells.has("sd_muc");
  if (varies && shelfName(model.components.mu_fun) !== "mu_constant")
    fail("dRiftDM allows the parameter sd_muc only with its own mu_constant as mu_fun.");
  // im_zero starts at 0 whatever x_fun is.
  const start: Part =
    model.solver === "im_zero" ? { kind: "point", args: [{ kind: "number", value: 0 }] } : partOf(r, model, "x_fun");
  const parts = [partOf(r, model, "mu_fun"), partOf(r, model, "b_fun"), start, partOf(r, model, "nt_fun")];
  const [drift, bound, , residual] = parts;
  const used = new Set([
    ...parts.flatMap(({ args }) => args.flatMap((arg) => [...namesIn(arg)])),
    ...(varies ? ["sd_muc"] : []),
  ]);
  const receives = new Map(
    [...parameters.cells.keys()].filter((name) => used.has(name)).map((name) => [modelName(name), name]),
  );
  const differences = differencesOf(r, model, parts);
  const own = specialised(model, start);
  if (own) return { choice: own, receives, sigma: grid.sigma, differences };
  const choice = {
    name: "diffusion",
    drift: optionOf(drift, "t", []),
    ...(varies && { driftVariability: { normal: [0, "sd_muc"] } }),
    bound: optionOf(bound, "t", []),
    noise: grid.sigma,
    start: optionOf(start, "x", [-1, 1]),
    nonDecision: optionOf(residual, "t", [0, tidy(grid.t_max)]),
    ...(model.inMilliseconds && { timeUnit: "ms" }),
  };
  return { choice, receives, differences };
}
