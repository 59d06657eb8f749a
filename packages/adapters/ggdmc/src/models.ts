// model.dmc() and both BuildModel()s, and the parameter vectors that scripts pass with their models.
import {
  characters,
  define,
  doubles,
  fail,
  foreign,
  integers,
  logicals,
  namedList,
  namesOf,
  numbers,
  strings,
  withAttributes,
  type Args,
  type Functions,
  type Interpreter,
  type Value,
} from "@firstpass/adapter-r";
import { overloaded, payloadOf, rematch } from "@firstpass/adapter-r/porting";
import { suggest } from "@firstpass/core";
import { designOf, type Design, type Generation } from "./design.ts";

export const newerPackages: readonly string[] = [
  "ggdmcModel",
  "ggdmcPrior",
  "ggdmcLikelihood",
  "ggdmcHeaders",
  "ddModel",
  "lbaModel",
];

const shared = 'constants = numeric(0), type = "norm", posdrift = TRUE, verbose = TRUE';
const signatures: Readonly<Record<Generation, string>> = {
  2017: `p.map, factors = list(S = c("s1", "s2")), responses = c("r1", "r2"), match.map = list(M = list(s1 = 1, s2 = 2)), ${shared}`,
  CRAN: `p.map, responses, factors = list(A = "1"), match.map = NULL, ${shared}`,
  2025: `p_map = list(A = "1", B = "1", mean_v = "M", sd_v = "1", st0 = "1", t0 = "1"), accumulators = c("r1", "r2"),
    factors = list(S = c("s1", "s2")), match_map = list(M = list(s1 = "r1", s2 = "r2")), constants = c(sd_v = 1, st0 = 0),
    type = "lba", verbose = TRUE`,
};

/** For a function that two generations have: by the argument names that only one has, or else by the packages named. */
export function isNewer(args: Args, r: Interpreter, newer: RegExp, older: RegExp): boolean {
  const names = args.lazyDots.map(({ name }) => name ?? "");
  if (names.some((name) => newer.test(name))) return true;
  if (names.some((name) => older.test(name))) return false;
  const { namespace } = args.called;
  return (namespace ? [namespace] : r.catalogue.attached).some((name) => newerPackages.includes(name));
}

function build(args: Args, generation: Generation): Value {
  const isNew = generation === "2025";
  const [pMap, factors, matchMap] = [isNew ? "p_map" : "p.map", "factors", isNew ? "match_map" : "match.map"].map(
    (name) => args.get(name),
  );
  const design = designOf({
    ...{ generation, pMap, factors, matchMap, type: args.string("type"), constants: args.get("constants") },
    responses: args.strings(isNew ? "accumulators" : "responses"),
    posdrift: isNew || args.flag("posdrift"),
  });
  const { free, constants, coefficients, responses } = design;
  const valued = (names: readonly string[]): Value =>
    doubles(
      names.map((name) => constants.get(name) ?? null),
      names,
    );
  const own: Record<string, Value> = isNew
    ? {
        pnames: characters(free),
        npar: integers([free.length]),
        accumulators: characters(responses),
        parameter_map: pMap,
        match_map: matchMap,
      }
    : {
        "p.vector": valued(free),
        "all.par": valued(coefficients.map(({ name }) => name)),
        "par.names": characters([...design.by.keys()]),
        "match.map": matchMap,
        responses: characters(responses),
        posdrift: logicals([design.posdrift]),
      };
  return withAttributes(foreign([`ggdmc_${generation}`, "ggdmc_model"], design), {
    ...own,
    factors: namedList(Object.entries(design.factors).map(([name, levels]) => [name, characters(levels)])),
    constants: valued([...constants.keys()]),
    type: args.get("type"),
  });
}

export function designIn(args: Args, name: string): Design {
  return (
    payloadOf<Design>(args.get(name), "design") ??
    fail(`The argument ${name} of ${args.called.name}() must be a model from BuildModel() or model.dmc().`)
  );
}

/** Values of the free parameters, in the model's order. */
export interface Point {
  readonly values: readonly number[];
  /** Set if the vector's names disagree with the positions that ggdmc goes by. */
  readonly caution?: string;
}

export function pointOf({ free }: Design, vector: Value, readBy: "name" | "position"): Point {
  const values = numbers(vector);
  const names = namesOf(vector);
  const absent = names && free.find((name) => !names.includes(name));
  if (absent && (readBy === "name" || values.length !== free.length))
    fail(
      `The parameter vector has no ${absent}. ${suggest(absent, names)} The model's parameters are ${free.join(", ")}.`,
    );
  const picked = names && readBy === "name" ? free.map((name) => values[names.indexOf(name)]) : values;
  if (picked.length !== free.length || !picked.every(Number.isFinite))
    fail(`The parameter vector must hold ${free.length} numbers: ${free.join(", ")}.`);
  const isMixedUp = readBy === "position" && names?.some((name, i) => name !== free[i]);
  return {
    values: picked,
    caution: isMixedUp
      ? `The parameter vector is named ${names?.join(", ")}, but ggdmc reads it by position, as ${free.join(", ")}. So does this port; reorder it if you meant the names.`
      : undefined,
  };
}

export const models: Functions = {
  "model.dmc": define(signatures[2017], (args) => build(args, "2017")),
  BuildModel: overloaded([signatures.CRAN, signatures[2025]], (args, r) => {
    const type = args.dot("type");
    const isNew = type
      ? ["fastdm", "lba"].includes(strings(type)[0]) && !args.lazyDots.some(({ name }) => name === "p.map")
      : false;
    const generation = isNew || isNewer(args, r, /^(p_|match_|acc)/, /^(p\.|match\.|resp|posd)/) ? "2025" : "CRAN";
    return build(rematch(args, r, signatures[generation]), generation);
  }),
  GetPNames: define("x, model", (args) => characters(designIn(args, args.has("x") ? "x" : "model").free)),
  get_pnames: define("model_r, debug = FALSE", (args) => characters(designIn(args, "model_r").free)),
};
