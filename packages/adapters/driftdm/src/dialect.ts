// `dialect: dRiftDM`: the arguments of a constructor, the replacement functions, estimate_dm() and simulate_data().
import {
  characters,
  entries,
  fail,
  field,
  isFrame,
  namedList,
  namesOf,
  strings,
  withNames,
  type Dialect,
  type Interpreter,
  type Value,
} from "@firstpass/adapter-r";
import { oneOf } from "./model.ts";
import { shelfFunction, shelfNames, slots } from "./shelf.ts";

const switches = new Map(
  Object.entries({
    drift_dm: "prms_model conds",
    ratcliff_dm: "var_non_dec var_start var_drift",
    dmc_dm: "var_non_dec var_start",
    ssp_dm: "var_non_dec var_start",
  }),
);
const searchKeys =
  "approach optimizer control start_vals use_ez n_lhs shapes rates n_chains burn_in samples prob_migration".split(" ");
const withoutEffect =
  "verbose messaging round_digits return_runs n_cores de_n_cores parallelization_strategy prob_re_eval".split(" ");
const sharedKeys = ["lower", "upper", "means", "sds", "seed"];

/** The name of a function on the shelf, or R code. */
function componentOf(r: Interpreter, text: string): Value {
  if (/^\w+$/.test(text)) return shelfFunction(r, oneOf(text, shelfNames, "component"));
  return r.evaluate(r.parse(text)[0] ?? fail("A component is a name on dRiftDM's shelf, or an R function."), r.global);
}

/** R's writers drop the names of a vector. Those of b_coding are only labels, so others can stand in. */
function withLabels(coding: Value): Value {
  const isAccuracy =
    strings(field(coding, "column"))[0] === "Error" && strings(field(coding, "u_name_value"))[0] === "0";
  const labels = new Map([
    ["u_name_value", isAccuracy ? "corr" : "upper"],
    ["l_name_value", isAccuracy ? "err" : "lower"],
  ]);
  return namedList(
    entries(coding).map(([name, value]) => {
      const label = labels.get(name);
      return [name, label && !namesOf(value) ? withNames(value, [label]) : value];
    }),
  );
}

/** Brings the forms that R's and Python's writers give to those that dRiftDM's functions take. */
function normalise(document: Dialect, r: Interpreter): void {
  for (const holder of ["prms_solve", "comp_funs", "estimate_classical"]) {
    const held = document.get(holder);
    for (const [key, value] of held ? entries(held) : []) {
      if (document.get(key)) fail(`${key} is given twice. Give it once.`);
      if (key !== "nt" && key !== "nx") document.set(key, value);
    }
  }
  for (const key of withoutEffect) document.get(key);
  for (const key of ["var_non_dec", "var_start", "var_drift", "use_ez", "control", "ddm_opts"]) document.asTruth(key);
  const coding = document.get("b_coding");
  if (coding) document.set("b_coding", withLabels(coding));
  const values = document.get("prms_model");
  if (values && !namesOf(values))
    fail("prms_model has no names. jsonlite and yaml drop those of a vector, so write as.list(prms_model) in R.");
  // YAML has a data frame as its columns.
  for (const key of ["obs_data", "start_vals", "df_prms"]) {
    const table = document.get(key);
    const names = table && !isFrame(table) ? namesOf(table) : undefined;
    if (table && names && !names.includes("default_values"))
      document.set(key, r.call("as.data.frame", [r.call("as.list", [table])]));
  }
}

export function dialect(document: Dialect, r: Interpreter): void {
  normalise(document, r);
  const stated = document.get("model");
  const constructor = oneOf(stated ? strings(stated)[0] : "drift_dm", [...switches.keys()], "model");
  const own = switches.get(constructor)?.split(" ") ?? [];
  const subclass =
    constructor === "drift_dm" ? [["subclass", document.get("subclass") ?? characters(["own_dm"])] as const] : [];
  let model = document.call(constructor, subclass, [...own, "sigma", "t_max", "dt", "dx", "b_coding"]);
  const replace = (name: string, value: Value | undefined, keys: readonly string[] = []): void => {
    if (value) model = document.call(`${name}<-`, [model, ["value", value]], keys);
  };
  if (constructor !== "drift_dm") replace("conds", document.get("conds"));
  if (document.get("instr")) model = document.call("modify_flex_prms", [model], ["instr"]);
  for (const slot of slots) {
    const text = document.get(slot);
    if (text) replace("comp_funs", r.call("list", [[slot, componentOf(r, strings(text).join("\n"))]]));
  }
  const values = document.get("coef");
  if (values && namesOf(values)) {
    const all = r.call("[<-", [r.call("coef", [model]), characters(namesOf(values) ?? []), ["value", values]]);
    replace("coef", all);
  } else replace("coef", values);
  for (const name of ["solver", "cost_function"]) replace(name, document.get(name));
  const options = document.get("ddm_opts");
  replace("ddm_opts", options?.attributes ? r.call("as.list", [options]) : options);

  const written = document.get("obs_data");
  const data = written?.type === "character" ? r.call("read_csv", [written]) : written;
  const simulates = document.get("n") !== undefined;
  const fits = [...searchKeys, ...(simulates ? [] : ["lower", "upper"])].filter((key) => document.get(key)).length > 0;
  if (simulates)
    document.call(
      "simulate_data",
      [model],
      ["n", "k", "df_prms", "distr", "round_to", ...(fits ? ["seed"] : sharedKeys)],
    );
  if (fits) {
    const trials = data ?? r.sources.supplied() ?? r.unknown("data", "No obs_data are named. Pass the trials as DATA.");
    model = document.call("estimate_dm", [model, trials], [...searchKeys, ...sharedKeys, "probs", "n_bins"]);
  } else replace("obs_data", data, ["probs", "n_bins"]);
  r.assign("model", model, r.global);
}
