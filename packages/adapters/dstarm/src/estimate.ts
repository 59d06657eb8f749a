// estDstarM().
import {
  asFactor,
  characters,
  dataFrame,
  dimOf,
  fail,
  field,
  foreign,
  isFrame,
  known,
  levelsOf,
  nameOf,
  namesOf,
  operandsOf,
  optionalStrings,
  range,
  strings,
  toTable,
  unsupported,
  walk,
  type Args,
  type Entry,
  type Interpreter,
  type RFunction,
  type ScriptModel,
  type Value,
} from "@firstpass/adapter-r";
import {
  chosenOptimizer,
  overloaded,
  rematch,
  seedSetting,
  sentences,
  whyMissing,
  withRequiredColumns,
} from "@firstpass/adapter-r/porting";
import { suggest } from "@firstpass/core";
import type { Choice, ParameterSpec } from "@firstpass/spec";
import { conventions, gridOf, limits, maxConditions, parametersOf, processOf } from "./process.ts";

export interface Estimation {
  readonly kind: "estimation";
  readonly model: Omit<ScriptModel, "name">;
}

const rest = `data, tt, restr = NULL, fixed = list(), lower, upper, Optim = list(), DstarM = TRUE, SE, oscPdf, splits,
  forceRestriction, mg, h = 1, pars, fun.density, args.density, fun.dist, args.dist, verbose, useRcpp = TRUE`;
const withFormula = `formula = NULL, ${rest}`;

/** The columns of the time, the response and the condition, as in rt ~ response + condition. */
function columnsOf(args: Args, r: Interpreter): string[] {
  const formula = args.optional("formula");
  if (!formula) return ["rt", "response", "condition"];
  const code =
    formula.type === "language"
      ? formula.code
      : formula.type === "character"
        ? r.parse(args.string("formula"))[0]
        : undefined;
  const names: string[] = [];
  for (const side of code ? operandsOf(code) : [])
    walk(side, (part) =>
      names.push(...[nameOf(part)].filter((name): name is string => name !== undefined && name !== "+")),
    );
  return names.length === 2 || names.length === 3 ? names : fail("formula must be like rt ~ response + condition.");
}

/** DstarM takes the first response in sorted order as the lower one. */
function trialsOf(data: Value, [time, response, condition]: readonly string[], isStated: boolean): Value {
  const frame = withRequiredColumns(
    data,
    isStated && condition ? [time, response, condition] : [time, response],
    "estDstarM()",
  );
  const codes = asFactor(known(field(frame, response)));
  const levels = levelsOf(codes);
  const areNamed = levels.every((level) => level === "lower" || level === "upper");
  if (!areNamed && levels.length !== 2)
    fail(`The column ${response} must hold two responses, but holds ${levels.length}.`);
  const labels = optionalStrings(codes).map((code) =>
    areNamed || code === null ? code : ["lower", "upper"][levels.indexOf(code)],
  );
  const columns: Entry[] = [
    ["rt", known(field(frame, time))],
    ["response", characters(labels)],
    [
      "condition",
      namesOf(frame)?.includes(condition) ? asFactor(known(field(frame, condition))) : asFactor(characters(["1"])),
    ],
  ];
  return dataFrame(columns);
}

/** Equal numbers in `restr` tie parameters, which then go by the name of the first. */
function namesIn(args: Args, parameters: readonly string[], conditions: number): string[][] {
  const own = range(conditions).flatMap((i) => parameters.map((parameter) => `${parameter}${i + 1}`));
  const ties = args.optional("restr") ? args.numbers("restr") : range(own.length);
  if (ties.length !== own.length || ties.some(Number.isNaN))
    fail(
      `restr must be a matrix of numbers with a row for each of ${parameters.join(", ")} and a column for each of the ${conditions} conditions.`,
    );
  return range(conditions).map((i) => parameters.map((_, j) => own[ties.indexOf(ties[i * parameters.length + j])]));
}

/** A matrix whose columns each hold a name and its value or expression; or a named list. */
function fixedIn(args: Args, names: readonly string[]): Map<string, number | string> {
  const given = args.get("fixed");
  const [cells, labels] = [strings(given), namesOf(given)];
  if (!labels && cells.length > 0 && (dimOf(given)?.[0] ?? cells.length) !== 2)
    fail("fixed must be a matrix with two rows: names, and their values.");
  const pairs =
    labels?.map((label, i) => [label, cells[i]]) ?? range(cells.length / 2).map((i) => cells.slice(2 * i, 2 * i + 2));
  return new Map(
    pairs.map(([name, value]) => {
      if (!names.includes(name)) fail(`fixed names ${name}, which is not a parameter. ${suggest(name, names)}`);
      return [name, Number.isNaN(Number(value)) ? value : Number(value)];
    }),
  );
}

function parametersIn(
  args: Args,
  parameters: readonly string[],
  names: readonly string[],
): Record<string, ParameterSpec> {
  const fixed = fixedIn(args, names);
  const free = names.filter((name) => !fixed.has(name));
  const entry = (argument: string, name: string): number | undefined => {
    const values = args.optional(argument) && args.numbers(argument);
    if (!values) return undefined;
    const order = [names, free].find(({ length }) => length === values.length);
    if (!order && values.length !== parameters.length)
      fail(`${argument} must have a value for each of ${parameters.join(", ")}, or for each of ${free.join(", ")}.`);
    return values[order ? order.indexOf(name) : parameters.indexOf(name.replace(/\d+$/, ""))];
  };
  const settings = names.map((name) => {
    if (fixed.has(name)) return [name, fixed.get(name)];
    const usual = limits.get(name.replace(/\d+$/, "")) as [number, number];
    const [lower, upper] = [entry("lower", name) ?? usual[0], entry("upper", name) ?? usual[1]];
    if (!(lower <= upper)) fail(`The lower limit of ${name} must not be above its upper one.`);
    return [
      name,
      lower === upper ? lower : { value: entry("pars", name) ?? (lower + upper) / 2, range: [lower, upper] },
    ];
  });
  return Object.fromEntries(settings);
}

function costOf(args: Args, conditions: readonly string[]): Choice {
  const { step, to } = gridOf(args);
  const labels = args.optional("splits") ? args.strings("splits") : [];
  if (labels.length > 0 && labels.length !== conditions.length)
    fail(`splits must have a label for each of the ${conditions.length} conditions.`);
  const splits = { by: "condition", levels: Object.fromEntries(conditions.map((level, i) => [level, labels[i]])) };
  return { name: "dstarm", step, to, smoothing: args.number("h"), ...(new Set(labels).size > 1 && { splits }) };
}

function estimate(args: Args, r: Interpreter): Value {
  if (!args.flag("DstarM"))
    return r.unknown(
      "unfollowed",
      "With DstarM = FALSE the cost is a distance between densities that firstpass lacks. Fit the model ddm by neg_log_like or chi_square.",
    );
  if (args.has("mg") || (args.has("fun.dist") && nameOf(args.code("fun.dist")) !== "chisq"))
    unsupported("Only DstarM's own data density and chisq distance can be ported. Leave mg and fun.dist out.");
  const data = args.raw("data");
  const missing = whyMissing(data);
  const frame = missing ? undefined : trialsOf(data, columnsOf(args, r), args.optional("formula") !== undefined);
  const [parameters] = parametersOf(args);
  const stated = args.optional("restr")
    ? args.numbers("restr").length / parameters.length
    : args.optional("splits") && args.numbers("splits").length;
  const present = frame && new Set(strings(field(frame, "condition")));
  const conditions = frame
    ? levelsOf(field(frame, "condition")).filter((level) => present?.has(level))
    : range(Math.ceil(stated || 1)).map((i) => String(i + 1));
  if (conditions.length > maxConditions) fail(`There may be ${maxConditions} conditions at most.`);
  const names = namesIn(args, parameters, conditions.length);
  const { choice, carried } = chosenOptimizer(r, "DEoptim", args.get("Optim"));
  const model: Estimation["model"] = {
    spec: {
      ...processOf(parameters, conditions, names),
      parameters: parametersIn(args, parameters, [...new Set(names.flat())]),
      data: { unit: "s", coding: "response" },
      cost: costOf(args, conditions),
      fit: { by: "pooled", optimizer: choice },
      ...seedSetting(r.draws.seed),
    },
    tables: frame && [toTable(frame, r.sources.label())],
    missingData: missing,
    carried: [
      conventions,
      "The D*M objective on the grid tt, the limits, the ties and the splits. A fit's details hold the non-decision density.",
      ...carried,
    ],
    differences: sentences(
      args.flag("useRcpp") && "DstarM's compiled objective reports this cost divided by the grid's step.",
      "DstarM rules out a model whose variance exceeds the data's, and one whose density oscillates. Here the first is penalised gradually, and the second does not occur.",
      "The non-decision density comes from deconvolution, where estND() searches for it, so the two agree only in outline.",
    ),
  };
  r.draws.lose();
  return foreign<Estimation>(["DstarM"], { kind: "estimation", model }, true);
}

export const estDstarM: RFunction = overloaded([withFormula], (args, r) => {
  const matched = rematch(args, r, withFormula);
  const first = matched.raw("formula");
  // Early versions had no formula, and took the data first.
  return estimate(isFrame(first) || whyMissing(first) ? rematch(args, r, rest) : matched, r);
});
