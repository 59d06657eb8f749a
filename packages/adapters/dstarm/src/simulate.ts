// simData().
import {
  define,
  dimOf,
  fail,
  field,
  flags,
  list,
  numbers,
  range,
  unsupported,
  type Args,
  type Interpreter,
  type RFunction,
  type ScriptModel,
  type Value,
} from "@firstpass/adapter-r";
import { seedSetting, sentences, simulatedTrials, wholeNumber } from "@firstpass/adapter-r/porting";
import type { ObservationSpec } from "@firstpass/spec";
import { conventions, gridOf, limits, maxConditions, parametersOf, processOf, type Grid } from "./process.ts";

export interface Simulation {
  readonly kind: "simulation";
  readonly model: Omit<ScriptModel, "name">;
}

/** Columns run: the first condition's lower response, its upper one, the second condition's lower one, and so on. */
function residualOf(args: Args, { step, points }: Grid, conditions: readonly string[]): ObservationSpec["residual"] {
  const given = args.optional("pdfND");
  if (!given) return undefined;
  const heights = numbers(given).map((height) => (height < 1e-30 && height >= 0 ? 0 : height));
  const [rows, width] = dimOf(given) ?? [heights.length, 1];
  if (rows !== points || (width !== 1 && width !== 2 * conditions.length))
    fail(
      `pdfND must be a vector as long as tt (${points}), or a matrix with that many rows and ${2 * conditions.length} columns.`,
    );
  const columns = range(width).map((j) => heights.slice(j * rows, (j + 1) * rows));
  const totals = columns.map((column) => column.reduce((sum, height) => sum + height, 0));
  if (!heights.every((height) => height >= 0 && height < Infinity) || totals.includes(0))
    fail("pdfND must hold densities: finite, not negative, and not all 0.");
  if (
    !args.flag("normalizePdfs") &&
    totals.some((total, j) => j % 2 === 1 && Math.abs(total / totals[j - 1] - 1) > 1e-6)
  )
    unsupported(
      "With normalizePdfs = FALSE, columns of pdfND with unequal areas reweight the responses. Normalise them.",
    );
  // Trailing zeros add nothing but length; one stays, since the last point has half the weight.
  const trimmed = columns.map((column) => column.slice(0, column.findLastIndex(Boolean) + 2));
  if (width === 1) return { step, density: trimmed[0] };
  const isShared = trimmed.every((column, j) => j % 2 === 0 || String(column) === String(trimmed[j - 1]));
  const levels = trimmed.map((column, j) => [
    conditions[j >> 1] + (isShared ? "" : j % 2 === 0 ? ".lower" : ".upper"),
    column,
  ]);
  return { step, density: { by: isShared ? ["condition"] : ["condition", "R"], levels: Object.fromEntries(levels) } };
}

function simulate(args: Args, r: Interpreter): Value {
  const [plain, timed] = parametersOf(args);
  const count = args.number("npars");
  const [isPlain = Number(count !== timed.length)] = flags(field(args.get("args.density"), "DstarM"));
  const parameters = isPlain ? plain : timed;
  if (count !== parameters.length)
    fail(`This density takes ${parameters.join(", ")}, so npars must be ${parameters.length}.`);
  const values = args.numbers("pars");
  if (
    values.length === 0 ||
    values.length % count !== 0 ||
    values.length > count * maxConditions ||
    !values.every(Number.isFinite)
  )
    fail(`pars must hold ${count} numbers (${parameters.join(", ")}) for each of up to ${maxConditions} conditions.`);
  const conditions = range(values.length / count).map((i) => String(i + 1));
  const total = wholeNumber(args.number("n"), "n");
  if (total % conditions.length !== 0)
    fail(`n is the total, so it must be a multiple of the ${conditions.length} conditions.`);
  const grid = gridOf(args);
  const names = conditions.map((condition) => parameters.map((parameter) => parameter + condition));
  const settings = names.flat().map((name, i) => {
    const [lower, upper] = limits.get(parameters[i % count]) ?? [];
    return [
      name,
      { value: values[i], range: [Math.min(lower as number, values[i]), Math.max(upper as number, values[i])] },
    ];
  });
  const residual = residualOf(args, grid, conditions);
  const model: Simulation["model"] = {
    spec: {
      ...processOf(parameters, conditions, names),
      parameters: Object.fromEntries(settings),
      observation: { horizon: grid.to, conditional: true, ...(residual && { residual }) },
      data: { coding: "response" },
      simulate: {
        trials: total / conditions.length,
        subjects: 1,
        grid: { step: grid.step, to: grid.to },
        columns: { rt: "rt", response: "response", condition: "condition" },
      },
      ...seedSetting(r.draws.seed),
    },
    missingData: "The script only simulates. Pass a file with the columns rt, response and condition as DATA.",
    carried: sentences(
      conventions,
      residual && "The non-decision density pdfND, as observation.residual.",
      "Simulated times lie on the grid tt, and responses past its end are left out.",
    ),
    differences: [
      "DstarM's density is approximate over sz at early times. The draws differ from R's, and are not sorted by response and time.",
    ],
  };
  const trials = simulatedTrials(args, r, { kind: "simulation", model } as Simulation);
  const parts = ["dat", "pdfNormalized", "pdfUnnormalized", "pdfDecision", "pdfSimulate"];
  return args.flag("return.pdf")
    ? list(
        parts.map((_, i) => (i === 0 ? trials : r.result())),
        parts,
      )
    : trials;
}

export const simData: RFunction = define(
  "n, pars, tt, pdfND, fun.density, args.density = list(), npars = 5, return.pdf = FALSE, normalizePdfs = TRUE",
  simulate,
);
