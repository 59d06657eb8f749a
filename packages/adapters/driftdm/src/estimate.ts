// estimate_dm() and its older kin: what they ask for, as settings of a spec.
import {
  classOf,
  define,
  entries,
  fail,
  field,
  foreign,
  isFrame,
  isNumeric,
  lengthOf,
  namedList,
  namesOf,
  nil,
  numbers,
  range,
  rowCount,
  strings,
  doubles,
  type Args,
  type Functions,
  type Interpreter,
  type Value,
} from "@firstpass/adapter-r";
import type { Choice, Coefficient, FitSpec, SampleSpec } from "@firstpass/spec";
import { withSummaries } from "./accessors.ts";
import { byCoefficient, strayNames } from "./by-coefficient.ts";
import { modelOf, oneOf, type Model } from "./model.ts";
import { coefficients, equalised } from "./parameters.ts";
import { processOf, type Process } from "./process.ts";
import { observe, withObserved } from "./trials.ts";

/** A fitted model, which is a model too. */
export interface Estimate extends Model {
  readonly estimation: Estimation;
}

export interface Estimation {
  /** The model before the fit. */
  readonly model: Model;
  readonly process: Process;
  /** For each coefficient. */
  readonly settings: readonly Coefficient[];
  readonly fit: FitSpec;
  readonly sample?: SampleSpec;
  /** Its start values come from an earlier fit. */
  readonly continues?: boolean;
  readonly seed?: number;
  readonly carried: readonly string[];
}

type Plan = Pick<Estimation, "settings" | "fit" | "sample" | "carried" | "continues">;

/** Each optimizer's name here, and the controls that it shares with R's. */
const optimizers = new Map(
  Object.entries({
    "Nelder-Mead": ["nelder-mead", "maxit reltol parscale"],
    nmkb: ["nmkb", "tol maxfeval"],
    BFGS: ["bfgs", "maxit reltol"],
    "L-BFGS-B": ["l-bfgs-b", "maxit factr pgtol lmm"],
    DEoptim: ["de", "NP itermax F CR strategy VTR reltol steptol p c bs"],
  }),
);

function optimizerOf(name: string, control: Value): { choice: Choice; dropped: string[] } {
  const [own, controls] = optimizers.get(name) as string[];
  const [kept, dropped] = [true, false].map((keep) =>
    entries(control).filter(([key]) => controls.split(" ").includes(key) === keep),
  );
  const options = kept.map(([key, value]) => [
    key,
    key === "bs" ? numbers(value)[0] === 1 : lengthOf(value) === 1 ? numbers(value)[0] : numbers(value),
  ]);
  return {
    choice: { name: own, ...Object.fromEntries(options) },
    dropped: dropped.map(([key]) => key).filter((key) => key !== "trace"),
  };
}

function startTable(model: Model, value: Value, bySubject: boolean): Record<string, number | string>[] {
  const names = coefficients(model.parameters).map(({ name }) => name);
  const row = (values: Value): Record<string, number> =>
    Object.fromEntries(byCoefficient(model.parameters, values, "start_vals").map((one, i) => [names[i], one]));
  if (!isFrame(value))
    return isNumeric(value) || value.type === "list"
      ? [row(value)]
      : fail("start_vals must be numbers, a list or a data frame.");
  const columns = entries(value)
    .filter(([name]) => name !== "ID")
    .map(([name, column]) => [name, numbers(column)] as const);
  const ids = bySubject && namesOf(value)?.includes("ID") ? strings(field(value, "ID")) : undefined;
  const subjects = model.observed && "subjects" in model.observed ? model.observed.subjects : ids;
  return range(rowCount(value))
    .filter((i) => !ids || subjects?.includes(ids[i]))
    .map((i) => ({
      ...(ids && { subject: ids[i] }),
      ...row(
        doubles(
          columns.map(([, column]) => column[i]),
          columns.map(([name]) => name),
        ),
      ),
    }));
}

interface Search {
  readonly by: FitSpec["by"];
  readonly optimizer: string;
  readonly control: Value;
  readonly starts: Value;
  readonly guess?: Value;
  readonly hypercube?: Value;
}

function classical(args: Args, r: Interpreter, model: Model, search: Search): Plan {
  const { optimizer, starts, by } = search;
  const isBounded = optimizer !== "Nelder-Mead" && optimizer !== "BFGS";
  if (isBounded && !(args.optional("lower") && args.optional("upper")))
    fail(`The optimizer ${optimizer} needs both lower and upper.`);
  const [lower, upper] = ["lower", "upper"].map((side) =>
    isBounded ? byCoefficient(model.parameters, args.get(side), side) : [],
  );
  const settings = coefficients(model.parameters).map(({ name }, i): Coefficient => {
    if (lower[i] > upper[i]) fail(`The lower bound of ${name}, ${lower[i]}, is above its upper bound, ${upper[i]}.`);
    return !isBounded
      ? { range: [-Infinity, Infinity] }
      : lower[i] === upper[i]
        ? { value: lower[i], fixed: true }
        : { range: [lower[i], upper[i]] };
  });
  const isFromFit = starts.type === "unknown" && starts.cause !== "unfollowed";
  const table =
    starts.type === "null" || isFromFit || optimizer === "DEoptim" ? [] : startTable(model, starts, by === "subject");
  const own = r.request.keepOptimizer ? optimizerOf(optimizer, search.control) : undefined;
  const [guess, hypercube] = [search.guess, search.hypercube].map((value) => own && value && numbers(value)[0]);
  const fromOwnStarts =
    own && table.length > 0
      ? { guess: false, hypercube: 0 }
      : { ...(guess === 0 && { guess: false }), ...(hypercube !== undefined && { hypercube }) };
  const startSettings = { ...fromOwnStarts, ...(table.length > 0 && { table }) };
  const carried = [
    isBounded ? "The bounds of the search." : `No bounds, since ${optimizer} ignores them while it searches.`,
    table.length > 0 && `${table.length} row(s) of start values.`,
    isFromFit && "The start values come from an earlier fit or from absent data, so firstpass finds its own.",
    own
      ? `The optimizer ${optimizer}.`
      : `The optimizer is auto, not ${optimizer}; --keep-optimizer keeps the script's.`,
    own && own.dropped.length > 0 && `The controls ${own.dropped.join(", ")} have no counterpart and are left out.`,
  ].filter((sentence) => typeof sentence === "string");
  return {
    settings,
    continues: isFromFit,
    fit: {
      by,
      optimizer: own?.choice ?? { name: "auto" },
      ...(Object.keys(startSettings).length > 0 && { starts: startSettings }),
    },
    carried,
  };
}

function bayesian(args: Args, r: Interpreter, model: Model, by: "subject" | "pooled" | "hierarchy"): Plan {
  const free = coefficients(model.parameters);
  const read = (name: string, fallback: (i: number) => number): number[] =>
    byCoefficient(model.parameters, args.optional(name), name, fallback);
  const means = read("means", (i) => free[i].value);
  const sds = read("sds", (i) => means[i]);
  const [lower, upper, shapes, rates] = [
    read("lower", () => -Infinity),
    read("upper", () => Infinity),
    read("shapes", () => 1),
    read("rates", () => 1),
  ];
  const settings = free.map(({ name }, i): Coefficient => {
    if (!(sds[i] > 0))
      fail(`The prior of ${name} has the SD ${sds[i]}; by default that is its mean. Give it a positive one in sds.`);
    const limits = {
      ...(lower[i] > -Infinity && { lower: lower[i] }),
      ...(upper[i] < Infinity && { upper: upper[i] }),
    };
    const prior = { name: "tnorm", mean: means[i], sd: sds[i], ...limits };
    return by === "hierarchy"
      ? {
          population: {
            name: "tnorm",
            ...limits,
            location: prior,
            scale: { name: "gamma", shape: shapes[i], scale: 1 / rates[i] },
          },
        }
      : { prior };
  });
  const own = r.request.keepOptimizer && {
    sampler: { name: "de-mcmc", chains: args.number("n_chains"), migration: args.number("prob_migration") },
  };
  const carried = [
    "The priors, with dRiftDM's defaults for what the script leaves out.",
    "Sampling runs until it converges, whatever burn_in and samples are.",
    ...["means", "sds", "lower", "upper", "shapes", "rates"].flatMap((what) =>
      strayNames(model.parameters, args.optional(what), what).map(
        (name) => `${what} names ${name}, which is no free parameter. It is ignored, as in dRiftDM.`,
      ),
    ),
  ];
  return { settings, fit: { by: by === "pooled" ? by : "subject" }, sample: { by, ...own }, carried };
}

/** Data attached to a model are pooled over IDs. */
export const grouping = ({ observed }: Model): "pooled" | "subject" =>
  observed && "subjects" in observed && observed.subjects.length > 1 ? "pooled" : "subject";

function withData(model: Model, data: Value): Model {
  const observed = observe(model, data);
  if ("frame" in observed && observed.longest > model.grid.t_max)
    fail(
      `The slowest trial, ${observed.longest}, is beyond t_max = ${model.grid.t_max}. Raise t_max, or leave such trials out.`,
    );
  return { ...model, observed };
}

function estimated(args: Args, r: Interpreter, model: Model, plan: Plan, kind?: string): Value {
  if (plan.settings.length === 0) fail("The model has no free parameter to estimate.");
  const before = { ...model, parameters: equalised(model.parameters), fitted: false };
  const seed = args.optional("seed") ? args.number("seed") : r.draws.seed;
  r.draws.lose();
  const estimate: Estimate = {
    ...before,
    fitted: true,
    estimation: { ...plan, model: before, process: processOf(r, before), seed },
  };
  return foreign(kind ? [kind] : classOf(args.get("drift_dm_obj")), estimate, true);
}

function estimate(args: Args, r: Interpreter): Value {
  const given = modelOf(args, "drift_dm_obj");
  const approach = oneOf(
    args.optional("approach") ? args.string("approach") : "sep_c",
    ["sep_c", "sep_b", "agg_c", "hier_b"],
    "approach",
  );
  const isPassed = args.raw("obs_data").type !== "null";
  const attached = isPassed ? withData(given, args.raw("obs_data")) : given;
  const subjects = attached.observed && "subjects" in attached.observed ? attached.observed.subjects.length : Infinity;
  const needed = approach === "hier_b" ? 2 : approach === "agg_c" ? 1 : 0;
  if (needed > 0 && (!isPassed || subjects < needed))
    fail(`The approach ${approach} needs obs_data with an ID column and several participants.`);
  const name = approach === "agg_c" ? "rmse" : approach.endsWith("_b") ? "neg_log_like" : given.cost.name;
  const costed = { ...attached, cost: isPassed || name !== given.cost.name ? { name } : given.cost };
  const model = isPassed ? withSummaries(costed, args) : costed;
  const by = isPassed ? "subject" : grouping(model);
  if (approach.endsWith("_b"))
    return estimated(args, r, model, bayesian(args, r, model, approach === "hier_b" ? "hierarchy" : by), "mcmc_dm");
  const fallback = (args.optional("lower") ?? args.optional("upper")) ? "DEoptim" : "Nelder-Mead";
  const optimizer = oneOf(
    args.optional("optimizer") ? args.string("optimizer") : fallback,
    [...optimizers.keys()],
    "optimizer",
  );
  const search = {
    optimizer,
    control: args.get("control"),
    starts: args.raw("start_vals"),
    guess: args.dot("use_ez"),
    hypercube: args.dot("n_lhs"),
  };
  const plan = classical(args, r, model, { ...search, by: approach === "agg_c" ? "average" : by });
  return estimated(
    args,
    r,
    model,
    plan,
    approach === "agg_c" ? "fits_agg_dm" : isPassed && subjects > 1 ? "fits_ids_dm" : undefined,
  );
}

/** The older functions run DEoptim, nmkb or both. */
function olderSearch(setting: (name: string) => Value | undefined, by: FitSpec["by"], starts: Value): Search {
  const [global, local] = [setting("use_de_optim"), setting("use_nmkb")].map(
    (value) => value && numbers(value)[0] === 1,
  );
  if (global === false && !local) fail("With use_de_optim and use_nmkb both FALSE, nothing is estimated.");
  if (global === false)
    return {
      by,
      optimizer: "nmkb",
      control: setting("nmkb_control") ?? nil,
      starts,
      guess: doubles([0]),
      hypercube: doubles([0]),
    };
  const usual = namedList(
    Object.entries({ reltol: 1e-8, steptol: 50, itermax: 200 }).map(([name, value]) => [name, doubles([value])]),
  );
  return { by, optimizer: "DEoptim", control: setting("de_control") ?? usual, starts };
}

export const estimators: Functions = {
  "DEoptim.control": define("...", "list(...)"),
  estimate_dm: define(
    "drift_dm_obj, obs_data = NULL, approach = NULL, optimizer = NULL, control = list(), n_cores = 1, parallelization_strategy = NULL, lower = NULL, upper = NULL, start_vals = NULL, means = NULL, sds = NULL, shapes = NULL, rates = NULL, n_chains = 40, burn_in = 500, samples = 1000, prob_migration = 0.1, prob_re_eval = 1, messaging = TRUE, seed = NULL, ...",
    estimate,
  ),
  estimate_classical: define(
    "drift_dm_obj, optimizer, start_vals = NULL, return_runs = NULL, lower = NULL, upper = NULL, verbose = NULL, de_n_cores = 1, control = list(), round_digits = NULL, seed = NULL, use_ez = NULL, n_lhs = NULL",
    (args, r) => {
      const model = modelOf(args, "drift_dm_obj");
      const optimizer = oneOf(args.string("optimizer"), [...optimizers.keys()], "optimizer");
      const search = {
        by: grouping(model),
        optimizer,
        control: args.get("control"),
        starts: args.raw("start_vals"),
        guess: args.optional("use_ez"),
        hypercube: args.optional("n_lhs"),
      };
      return estimated(args, r, model, classical(args, r, model, search));
    },
  ),
  estimate_model: define(
    "drift_dm_obj, lower, upper, verbose, use_de_optim, use_nmkb, seed, de_n_cores, de_control, nmkb_control",
    (args, r) => {
      const model = modelOf(args, "drift_dm_obj");
      return estimated(
        args,
        r,
        model,
        classical(
          args,
          r,
          model,
          olderSearch((name) => args.optional(name), grouping(model), nil),
        ),
      );
    },
  ),
  estimate_model_ids: define(
    "drift_dm_obj, obs_data_ids, lower, upper, fit_procedure_name, fit_path, fit_dir, folder_name, seed, force_refit, progress, start_vals = NULL, ...",
    (args, r) => {
      const given = modelOf(args, "drift_dm_obj");
      const model = withObserved(given, observe(given, args.raw("obs_data_ids")));
      return estimated(
        args,
        r,
        model,
        classical(
          args,
          r,
          model,
          olderSearch((name) => args.dot(name), "subject", args.raw("start_vals")),
        ),
        "fits_ids_dm",
      );
    },
  ),
};
