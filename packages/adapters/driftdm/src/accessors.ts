// The functions that make, read and change models.
import {
  characters,
  classOf,
  define,
  doubles,
  entries,
  evaluateNode,
  fail,
  foreign,
  isNumeric,
  lengthOf,
  matrix,
  namedList,
  namesOf,
  nil,
  numbers,
  strings,
  type Args,
  type Functions,
  type Interpreter,
  type RFunction,
  type Value,
} from "@firstpass/adapter-r";
import { instructed, instructionLines } from "./instructions.ts";
import {
  codingOf,
  defaultBounds,
  modelObject,
  modelOf,
  oneOf,
  settingsOf,
  withComponent,
  withSetting,
  type Model,
} from "./model.ts";
import { coefficients, namedNumbers, parameterSet, valuesIn, withValues, type ParameterSet } from "./parameters.ts";
import { defaultParts, shelfFunction, shelfNames, slots } from "./shelf.ts";
import { observe, withObserved } from "./trials.ts";

const named = (values: ReadonlyMap<string, number>): Value => doubles([...values.values()], [...values.keys()]);
const instructionsIn = (args: Args): string[] => (args.optional("instr") ? args.strings("instr") : []);
const setObject = (parameters: ParameterSet): Value => foreign(["flex_prms"], parameters);
const costs = ["neg_log_like", "rmse"];

function conditionsIn(value: Value): string[] {
  return value.type === "character" ? strings(value) : fail("conds must be a character vector.");
}

function setOf(value: Value): ParameterSet | undefined {
  return value.type === "foreign" && "cells" in (value.payload as object) ? (value.payload as ParameterSet) : undefined;
}

const accuracyCoding = namedList([
  ["column", characters(["Error"])],
  ["u_name_value", doubles([0], ["corr"])],
  ["l_name_value", doubles([1], ["err"])],
]);

function construct(args: Args, r: Interpreter): Value {
  const [sigma, t_max, dt, dx] = ["sigma", "t_max", "dt", "dx"].map((name) => args.number(name));
  const values = namedNumbers(args.get("prms_model"), "prms_model");
  let model: Model = {
    parameters: instructed(r, parameterSet(values, conditionsIn(args.get("conds"))), instructionsIn(args)),
    grid: { sigma, t_max, dt, dx },
    inMilliseconds: false,
    solver: oneOf(args.string("solver"), ["kfe", "im_zero"], "solver"),
    components: {} as Model["components"],
    options: nil,
    coding: codingOf(args.optional("b_coding") ?? accuracyCoding),
    cost: { name: oneOf(args.string("cost_function"), costs, "cost function") },
  };
  for (const [name, value] of Object.entries({ sigma, dt, t_max, dx })) model = withSetting(model, name, value);
  for (const slot of slots)
    model = withComponent(model, slot, args.optional(slot) ?? shelfFunction(r, defaultParts[slot]));
  const data = args.raw("obs_data");
  return modelObject(
    [args.string("subclass"), "drift_dm"],
    withObserved(model, data.type === "null" ? undefined : observe(model, data)),
  );
}

/** Takes the quantiles and bins of the RMSE from `...`. */
export function withSummaries(model: Model, args: Args): Model {
  const [probs, bins] = [args.dot("probs"), args.dot("n_bins")].map((value) => value && numbers(value));
  if (probs && (probs.length < 2 || !probs.every((p) => p > 0 && p < 1)))
    fail("probs must be two or more numbers between 0 and 1.");
  if (bins && (bins.length !== 1 || !(bins[0] > 1))) fail("n_bins must be one number above 1.");
  const { name, ...before } = model.cost;
  // dRiftDM forgets both unless the cost is the RMSE and there are data.
  return {
    ...model,
    cost:
      name === "rmse" && model.observed
        ? { name, probs: probs ?? before.probs, bins: bins?.[0] ?? before.bins }
        : { name },
  };
}

type Change = (model: Model, args: Args) => Model;

const replacement = (change: Change): RFunction =>
  define("object, ..., value", (args) => {
    const changed = change(modelOf(args), args);
    return modelObject(classOf(args.get("object")), withObserved(changed, changed.observed));
  });

/** A getter and its replacement function. */
function property(name: string, read: (model: Model, r: Interpreter) => Value, write: Change): Functions {
  return {
    [name]: define("object, ...", (args, r) => {
      const object = args.raw("object");
      if (object.type === "unknown") return object;
      const set = setOf(object);
      if (name === "conds" && set) return characters(set.conditions);
      if (name === "conds" && object.type === "list")
        return r.call("unique", [r.call("as.character", [r.call("[[", [object, characters(["Cond"])])])]);
      return read(modelOf(args), r);
    }),
    [`${name}<-`]: replacement(write),
  };
}

function setCoefficients(model: Model, args: Args): Model {
  const value = args.get("value");
  const names = coefficients(model.parameters).map(({ name }) => name);
  const given = namesOf(value) ?? names;
  const absent = names.find((name) => !given.includes(name));
  const surplus = given.find((name) => !names.includes(name));
  if (surplus !== undefined || absent || lengthOf(value) !== names.length) {
    const problem =
      surplus === undefined
        ? absent
          ? `lacks ${absent}`
          : `has ${lengthOf(value)} values`
        : `names ${surplus || "only some values"}`;
    fail(`coef<- needs one value for each of ${names.join(", ")}, but the new vector ${problem}.`);
  }
  const values = names.map((name) => numbers(value)[given.indexOf(name)]);
  if (!values.every(Number.isFinite)) fail("coef<- needs finite numbers.");
  return { ...model, parameters: withValues(model.parameters, values), fitted: false };
}

function coefficientsOf(args: Args, r: Interpreter): Value {
  const { parameters, fitted } = modelOf(args);
  if (fitted) return r.result();
  if (args.flag("select_unique"))
    return named(new Map(coefficients(parameters).map(({ name, value }) => [name, value])));
  const rows = parameters.conditions.map((_, i) => valuesIn(parameters, i));
  const derived = args.flag("select_custom_prms") ? [...parameters.derived] : [];
  const cells = [
    ...[...parameters.cells.values()].flatMap((row) => row.map(({ value }) => value)),
    ...derived.flatMap(([, node]) => rows.map((row) => evaluateNode(node, undefined, row) ?? NaN)),
  ];
  const columns = [...parameters.cells.keys(), ...derived.map(([name]) => name)];
  return matrix(doubles(cells), [rows.length, columns.length], [parameters.conditions, columns]);
}

function modify(args: Args, r: Interpreter): Value {
  const instructions = instructionsIn(args);
  const set = setOf(args.get("object"));
  if (set) return setObject(instructed(r, set, instructions));
  const model = modelOf(args);
  // Fixing a parameter would keep its fitted value. Otherwise that is only where the next search starts.
  if (model.fitted && instructionLines(instructions).some((line) => line.includes("<!>"))) return r.result();
  return modelObject(classOf(args.get("object")), {
    ...model,
    parameters: instructed(r, model.parameters, instructions),
  });
}

const prebuilt = (signature: string, body: string): RFunction =>
  define(signature, `shelf <- dRiftDM::component_shelf()\n${body}`);
const passedOn =
  "obs_data = obs_data, sigma = sigma, t_max = t_max, dt = dt, dx = dx, b_coding = b_coding, b_fun = shelf$b_constant";
const common = "instr = NULL, obs_data = NULL, sigma = 1, t_max = 3";

export const accessors: Functions = {
  drift_dm: define(
    `prms_model, conds, subclass, ${common}, dt = 0.001, dx = 0.001, solver = "kfe", cost_function = "neg_log_like", ${slots.map((slot) => `${slot} = NULL`).join(", ")}, b_coding = NULL`,
    construct,
  ),
  ratcliff_dm: prebuilt(
    `var_non_dec = FALSE, var_start = FALSE, var_drift = FALSE, ${common}, dt = 0.0075, dx = 0.02, solver = "kfe", b_coding = NULL`,
    `
    values <- c(muc = 3, b = 0.6, non_dec = 0.3, range_non_dec = 0.05, range_start = 0.5, sd_muc = 1)
    drift_dm(values[c(TRUE, TRUE, TRUE, as.logical(c(var_non_dec, var_start, var_drift)))], "null", "ratcliff_dm", instr, ${passedOn},
      solver = solver, mu_fun = shelf$mu_constant, mu_int_fun = shelf$mu_int_constant,
      x_fun = if (var_start) shelf$x_uniform, nt_fun = if (var_non_dec) shelf$nt_uniform else shelf$nt_constant)`,
  ),
  dmc_dm: prebuilt(
    `var_non_dec = TRUE, var_start = TRUE, ${common}, dt = 0.0075, dx = 0.02, b_coding = NULL`,
    `
    values <- c(muc = 4, b = 0.6, non_dec = 0.3, sd_non_dec = if (var_non_dec) 0.02, tau = 0.04, a = 2, A = 0.1, alpha = if (var_start) 4)
    rules <- c("peak_l := (a - 1) * tau", "a <!>", "A ~ incomp == -(A ~ comp)", instr)
    drift_dm(values, c("comp", "incomp"), "dmc_dm", rules, ${passedOn}, mu_fun = shelf$mu_dmc, mu_int_fun = shelf$mu_int_dmc,
      x_fun = if (var_start) shelf$x_beta, nt_fun = if (var_non_dec) shelf$nt_truncated_normal else shelf$nt_constant)`,
  ),
  ssp_dm: prebuilt(
    `var_non_dec = TRUE, var_start = FALSE, ${common}, dt = 0.005, dx = 0.02, b_coding = NULL`,
    `
    values <- c(b = 0.6, non_dec = 0.3, range_non_dec = if (var_non_dec) 0.05, p = 3.3, sd_0 = 1.2, r = 10, range_start = if (var_start) 0.5, sign = 1)
    rules <- c("interf_t := sd_0 / r", "r + sign <!>", "sign ~ incomp => -1", instr)
    drift_dm(values, c("comp", "incomp"), "ssp_dm", rules, ${passedOn}, mu_fun = shelf$mu_ssp,
      x_fun = if (var_start) shelf$x_uniform, nt_fun = if (var_non_dec) shelf$nt_uniform else shelf$nt_constant)`,
  ),
  component_shelf: define("", (_, r) => namedList(shelfNames.map((name) => [name, shelfFunction(r, name)]))),

  "coef<-": replacement(setCoefficients),
  "coef.drift_dm": define("object, ..., select_unique = TRUE, select_custom_prms = TRUE", coefficientsOf),
  ...property(
    "conds",
    ({ parameters }) => characters(parameters.conditions),
    (model, args) => ({
      ...model,
      observed: undefined,
      parameters: parameterSet(valuesIn(model.parameters, 0), conditionsIn(args.get("value"))),
    }),
  ),
  "flex_prms<-": replacement((model, args) => {
    const parameters = setOf(args.get("value")) ?? fail("flex_prms<- needs what flex_prms() returns.");
    const changed = { ...model, parameters, fitted: false };
    return {
      ...changed,
      observed:
        model.observed &&
        "frame" in model.observed &&
        String(parameters.conditions) !== String(model.parameters.conditions)
          ? observe(changed, model.observed.frame)
          : model.observed,
    };
  }),
  ...property(
    "prms_solve",
    ({ grid }) => named(settingsOf(grid)),
    (model, args) =>
      [...namedNumbers(args.get("value"), "prms_solve")].reduce(
        (before, [name, value]) => (name === "nt" || name === "nx" ? before : withSetting(before, name, value)),
        model,
      ),
  ),
  ...property(
    "solver",
    ({ solver }) => characters([solver]),
    (model, args) => ({ ...model, solver: oneOf(args.string("value"), ["kfe", "im_zero"], "solver") }),
  ),
  ...property(
    "comp_funs",
    ({ components }) => namedList(slots.map((slot) => [slot, components[slot]])),
    (model, args) =>
      entries(args.get("value")).reduce((before, [name, component]) => withComponent(before, name, component), model),
  ),
  ...property(
    "ddm_opts",
    ({ options }) => options,
    (model, args) => ({ ...model, options: args.raw("value") }),
  ),
  ...property(
    "b_coding",
    ({ coding }) => coding.value,
    (model, args) => ({ ...model, coding: codingOf(args.optional("value") ?? accuracyCoding) }),
  ),
  ...property(
    "cost_function",
    ({ cost }) => characters([cost.name]),
    (model, args) =>
      withSummaries(
        { ...model, cost: { ...model.cost, name: oneOf(args.string("value"), costs, "cost function") } },
        args,
      ),
  ),
  ...property(
    "obs_data",
    ({ observed }, r) => (!observed ? nil : "frame" in observed ? observed.frame : r.unknown("data", observed.missing)),
    (model, args) =>
      withSummaries(
        { ...model, observed: args.raw("value").type === "null" ? undefined : observe(model, args.raw("value")) },
        args,
      ),
  ),
  flex_prms: define("object, ..., conds, instr = NULL, messaging = NULL", (args, r) => {
    const object = args.get("object");
    if (isNumeric(object))
      return setObject(
        instructed(
          r,
          parameterSet(namedNumbers(object, "The first argument"), conditionsIn(args.get("conds"))),
          instructionsIn(args),
        ),
      );
    return setOf(object) ? object : modelOf(args).fitted ? r.result() : setObject(modelOf(args).parameters);
  }),
  modify_flex_prms: define("object, instr, ...", modify),
  re_evaluate_model: define(
    "drift_dm_obj, eval_model = TRUE",
    (args) => modelOf(args, "drift_dm_obj") && args.get("drift_dm_obj"),
  ),
  get_lower_upper: define("object, ...", (args) => {
    const model = modelOf(args);
    const bounds = defaultBounds(model);
    const names = [...new Set(coefficients(model.parameters).map(({ parameter }) => parameter))].filter((name) =>
      bounds.has(name),
    );
    return namedList(
      ["lower", "upper"].map((side, k) => [
        side,
        doubles(
          names.map((name) => bounds.get(name)?.[k] ?? NaN),
          names,
        ),
      ]),
    );
  }),
};
