// `dialect: dRiftDM`: the arguments of a constructor, the replacement functions, estimate_dm() and simulate_data().
import { characters, fail, strings, type Dialect, type Interpreter, type Value } from "@firstpass/adapter-r";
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
const sharedKeys = ["lower", "upper", "means", "sds", "seed"];

/** The name of a function on the shelf, or R code. */
function componentOf(r: Interpreter, text: string): Value {
  if (/^\w+$/.test(text)) return shelfFunction(r, oneOf(text, shelfNames, "component"));
  return r.evaluate(r.parse(text)[0] ?? fail("A component is a name on dRiftDM's shelf, or an R function."), r.global);
}

export function dialect(document: Dialect, r: Interpreter): void {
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
  for (const name of ["coef", "solver", "cost_function"]) replace(name, document.get(name));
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
