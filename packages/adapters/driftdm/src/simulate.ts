// simulate_data() and simulate_values().
import {
  checkedLength,
  dataFrame,
  define,
  doubles,
  fail,
  field,
  foreign,
  integers,
  isFrame,
  namedList,
  namesOf,
  numbers,
  range,
  rowCount,
  strings,
  type Args,
  type Entry,
  type Functions,
  type Interpreter,
  type Value,
} from "@firstpass/adapter-r";
import { builtin, type SimulateSpec } from "@firstpass/spec";
import { byCoefficient } from "./by-coefficient.ts";
import { modelOf, oneOf, type Model } from "./model.ts";
import { coefficients, equalised } from "./parameters.ts";
import { processOf, type Process } from "./process.ts";

export interface Simulation {
  readonly model: Model;
  readonly process: Process;
  readonly simulate: SimulateSpec;
  /** For each coefficient, if the subjects' values are uniform within bounds. */
  readonly ranges?: readonly [number, number][];
  readonly seed?: number;
}

function trialsOf(args: Args, { parameters }: Model): SimulateSpec["trials"] {
  const conditions = args.optional("conds")
    ? args.strings("conds").map((name) => oneOf(name, parameters.conditions, "condition"))
    : parameters.conditions;
  const counts = args.numbers("n").map(Math.trunc);
  if (!counts.every((count) => count > 0)) fail("n must be positive.");
  if (counts.length === 1 && conditions.length === parameters.conditions.length) return counts[0];
  const names = (counts.length > 1 && namesOf(args.get("n"))) || conditions;
  if ((counts.length > 1 && counts.length !== conditions.length) || conditions.some((name) => !names.includes(name)))
    fail(`n must be one number, or one for each of ${conditions.join(", ")}.`);
  return Object.fromEntries(conditions.map((name) => [name, counts[names.indexOf(name) % counts.length]]));
}

interface Population {
  readonly lower: readonly number[];
  readonly upper: readonly number[];
  readonly means?: readonly number[];
  readonly sds?: readonly number[];
}

/** A column of k draws for each parameter. With a seed they are the ones that R draws. */
function draw(args: Args, r: Interpreter, names: readonly string[], { lower, upper, means, sds }: Population): Entry[] {
  if (lower.length !== upper.length || lower.some((one, i) => !(one < upper[i])))
    fail("Each value of lower must be below its value in upper.");
  const count = checkedLength(args.number("k"));
  r.spend(count * names.length);
  if (args.optional("seed")) r.draws.setSeed(args.number("seed"));
  const uniform = (): number => (r.draws.followsR ? r.draws.uniform() : r.draws.stream().uniform());
  const columns = names.map((name, i): Entry => {
    const [from, to] = [lower[i], upper[i]].map((end) =>
      means && sds ? builtin("pnorm")(end, means[i], sds[i]) : end,
    );
    const values = range(count).map(() => from + (to - from) * uniform());
    return [name, doubles(means && sds ? values.map((p) => builtin("qnorm")(p, means[i], sds[i])) : values)];
  });
  r.draws.lose();
  return columns;
}

const withIds = (args: Args, columns: readonly Entry[]): Value =>
  dataFrame([...columns, ["ID", integers(range(args.number("k")).map((i) => i + 1))]]);
const isNormal = (distribution: Value | undefined): boolean =>
  distribution !== undefined && oneOf(strings(distribution)[0], ["unif", "tnorm"], "distr") === "tnorm";

function populationOf(args: Args, { parameters }: Model): Population {
  const [lower, upper] = ["lower", "upper"].map((side) => byCoefficient(parameters, args.optional(side), side));
  if (!isNormal(args.dot("distr"))) return { lower, upper };
  return {
    lower,
    upper,
    means: byCoefficient(parameters, args.dot("means"), "means"),
    sds: byCoefficient(parameters, args.dot("sds"), "sds"),
  };
}

function tableOf(frame: Value, names: readonly string[]): SimulateSpec["table"] {
  if (!isFrame(frame) || String(namesOf(frame)?.toSorted()) !== String(["ID", ...names].sort()))
    fail(`df_prms must be a data frame with the columns ID, ${names.join(", ")}.`);
  const [ids, columns] = [strings(field(frame, "ID")), names.map((name) => numbers(field(frame, name)))];
  return range(rowCount(frame)).map((i) => ({
    subject: ids[i],
    ...Object.fromEntries(names.map((name, j) => [name, columns[j][i]])),
  }));
}

function simulateData(args: Args, r: Interpreter): Value {
  const given = modelOf(args);
  const population = (args.optional("lower") ?? args.optional("upper")) && populationOf(args, given);
  if (population && args.optional("df_prms")) fail("Give either lower and upper, or df_prms.");
  const names = coefficients(given.parameters).map(({ name }) => name);
  const subjects = population ? withIds(args, draw(args, r, names, population)) : args.optional("df_prms");
  if (!subjects && args.number("k") !== 1) fail("With k above 1, give lower and upper, or df_prms.");
  if (given.fitted && !subjects) return r.result();
  const model = subjects ? { ...given, parameters: equalised(given.parameters), fitted: false } : given;
  const simulation: Simulation = {
    model,
    process: processOf(r, model),
    simulate: {
      trials: trialsOf(args, model),
      ...(subjects ? { table: tableOf(subjects, names) } : { subjects: 1 }),
      digits: numbers(args.dot("round_to") ?? doubles([3]))[0],
      columns: { RT: "rt", [model.coding.column]: "response", Cond: "Cond", ...(subjects && { ID: "subject" }) },
    },
    ranges:
      population && !population.means ? population.lower.map((lower, i) => [lower, population.upper[i]]) : undefined,
    seed: args.optional("seed") ? args.number("seed") : r.draws.seed,
  };
  r.note(args, foreign(["simulation"], simulation, true));
  r.draws.lose();
  const trials = r.sources.simulated("simulate_data");
  return subjects
    ? namedList([
        ["synth_data", trials],
        ["prms", subjects],
      ])
    : trials;
}

export const simulators: Functions = {
  simulate_data: define(
    "object, ..., n, conds = NULL, k = 1, lower = NULL, upper = NULL, df_prms = NULL, seed = NULL",
    simulateData,
  ),
  simulate_values: define(
    "lower, upper, k, distr = NULL, cast_to_data_frame = TRUE, add_id_column = 'numeric', seed = NULL, ...",
    (args, r) => {
      const [lower, upper] = [args.numbers("lower"), args.numbers("upper")];
      const [means, sds] = ["means", "sds"].map((name) =>
        isNormal(args.optional("distr")) ? numbers(args.dot(name) ?? fail(`tnorm needs ${name}.`)) : undefined,
      );
      const columns = draw(args, r, namesOf(args.get("upper")) ?? upper.map((_, i) => `V${i + 1}`), {
        lower,
        upper,
        means,
        sds,
      });
      const frame = ["none", "FALSE"].includes(args.string("add_id_column"))
        ? dataFrame(columns)
        : withIds(args, columns);
      return args.flag("cast_to_data_frame") ? frame : r.call("as.matrix", [frame]);
    },
  ),
};
