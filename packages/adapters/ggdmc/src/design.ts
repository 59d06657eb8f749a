// A ggdmc model: its factors, responses and match map, and the parameter names that its p.map expands to.
import {
  entries,
  fail,
  field,
  isFactor,
  isNumeric,
  levelsOf,
  namesOf,
  numbers,
  strings,
  type Value,
} from "@firstpass/adapter-r";
import { suggest } from "@firstpass/core";
import { cross, levelKey, type Factors, type Levels } from "@firstpass/spec";

export type Generation = "2017" | "CRAN" | "2025";
export type Family = "ddm" | "lba" | "stop_signal";

/** One entry of the expanded parameter vector. */
export interface Coefficient {
  readonly name: string;
  readonly parameter: string;
  readonly levels: Levels;
}

export interface Design {
  readonly kind: "design";
  readonly generation: Generation;
  readonly family: Family;
  readonly factors: Factors;
  readonly responses: readonly string[];
  /** Absent without a match map. */
  readonly correct?: { readonly by: string[]; readonly levels: Record<string, string> };
  /** Custom accumulator factors: the level of each design cell and accumulator, the first factor varying fastest. */
  readonly maps: ReadonlyMap<string, readonly string[]>;
  /** The factors of each parameter, in the order that its names have them. */
  readonly by: ReadonlyMap<string, readonly string[]>;
  readonly coefficients: readonly Coefficient[];
  readonly constants: ReadonlyMap<string, number>;
  readonly free: readonly string[];
  readonly posdrift: boolean;
  readonly differences: readonly string[];
}

export interface DesignArguments {
  readonly generation: Generation;
  readonly type: string;
  readonly pMap: Value;
  readonly factors: Value;
  readonly responses: readonly string[];
  readonly matchMap: Value;
  readonly constants: Value;
  readonly posdrift: boolean;
}

const diffusion = "a v z d sz sv t0 st0";
const ballistic = "A B t0 mean_v sd_v st0";
const types: Readonly<Record<Generation, Readonly<Record<string, readonly [Family, string]>>>> = {
  2017: {
    rd: ["ddm", diffusion],
    norm: ["lba", ballistic],
    exgss: ["stop_signal", "mu sigma tau muS sigmaS tauS tf gf"],
  },
  CRAN: { rd: ["ddm", diffusion], norm: ["lba", ballistic] },
  2025: { fastdm: ["ddm", `${diffusion} s precision`], lba: ["lba", ballistic] },
};
const optional = ["s", "precision", "tf", "gf"];
const maxCoefficients = 2000;

export const bytewise = (a: string, b: string): number => (a < b ? -1 : Number(a > b));
const repeated = (all: readonly string[]): string | undefined => all.find((one, i) => all.indexOf(one) < i);

function namedEntries(value: Value, what: string): [string, Value][] {
  const all = entries(value);
  if (all.length > maxCoefficients) fail(`${what} has more than ${maxCoefficients} entries.`);
  if (all.some(([name]) => !name))
    fail(`Each entry of ${what} needs a name. For JSON, write a named vector with as.list(), which keeps its names.`);
  return all.map(([name, one]) => [name, one]);
}

function factorsOf({ factors: given, responses, generation }: DesignArguments): Factors {
  const factors = namedEntries(given, "factors").map(([name, levels]) => [name, strings(levels)] as const);
  const faulty = factors.find(
    ([name, levels]) => ["1", "s", "R", "M", "RT", "__proto__"].includes(name) || levels.length === 0,
  );
  if (faulty) fail(`A factor needs levels, and may not be named 1, s, R, M or RT. Change the factor ${faulty[0]}.`);
  const levels = factors.flatMap(([, all]) => all);
  if (levels.length + responses.length > maxCoefficients) fail(`There are more than ${maxCoefficients} levels.`);
  const twice = repeated(factors.map(([name]) => name)) ?? repeated(levels) ?? repeated(responses);
  if (twice !== undefined) fail(`"${twice}" is used twice. Factors, their levels and the responses must be unique.`);
  if (levels.includes("true") || levels.includes("false"))
    fail('The levels "true" and "false" belong to the match factor M. Rename them.');
  if (responses.length < 2) fail("A model needs two responses or more.");
  if (generation === "CRAN") {
    const all = [...levels, ...responses, "true", "false"];
    for (const level of [...levels, ...responses]) {
      const longer = all.find((other) => other !== level && other.includes(level));
      if (longer && level !== "1")
        fail(`ggdmc refuses a level that is part of another, as "${level}" is of "${longer}". Rename one.`);
    }
  }
  const record = Object.fromEntries(factors);
  if (generation === "2025" && record.S?.length !== responses.length)
    fail(`ggdmcModel needs a stimulus factor named S, with a level for each of the ${responses.length} accumulators.`);
  return record;
}

function correctOf(
  { matchMap, responses, generation }: DesignArguments,
  factors: Factors,
  family: Family,
): Design["correct"] {
  if (matchMap.type === "null") return family === "ddm" ? fail("The diffusion model needs a match.map.") : undefined;
  const stated = field(matchMap, "M");
  if (stated.type === "null") fail('The match map needs an entry M, as in list(M = list(s1 = "r1", s2 = "r2")).');
  const matches = namedEntries(stated, "the match map's M").map(([key, value]) => {
    if (generation === "2025" && isNumeric(value))
      fail(`In match_map, give ${key} an accumulator's name, not its number.`);
    const response = isNumeric(value) ? responses[numbers(value)[0] - 1] : strings(value)[0];
    if (!responses.includes(response))
      fail(
        `The match map gives ${key} "${strings(value)[0]}", which is no response. ${suggest(strings(value)[0] ?? "", responses)}`,
      );
    const isLevel = Object.values(factors).some((levels) => levels.includes(key));
    return { key, response, levels: isLevel ? [key] : key.split(".") };
  });
  const known = Object.values(factors).flat();
  const stray = matches.find(({ levels }) => levels.some((level) => !known.includes(level)));
  if (stray) fail(`The match map names "${stray.key}", which is no level of a factor. ${suggest(stray.key, known)}`);
  const going = matches.filter(({ response }) => family !== "stop_signal" || response !== "NR");
  const unmatched = responses.find((response) => !matches.some((one) => one.response === response));
  if (unmatched !== undefined && family !== "stop_signal")
    fail(`The match map gives no stimulus the response "${unmatched}". Each response must be correct for some.`);
  const by = Object.keys(factors).filter((name) =>
    going.some(({ levels }) => levels.some((one) => factors[name].includes(one))),
  );
  const table = cross(Object.fromEntries(by.map((name) => [name, factors[name]]))).map((cell) => {
    const match = going.findLast(({ levels }) => levels.every((level) => Object.values(cell).includes(level)));
    return [levelKey(by, cell), match?.response ?? fail(`The match map has no response for ${levelKey(by, cell)}.`)];
  });
  return { by, levels: Object.fromEntries(table) };
}

function customMaps({ matchMap, responses, generation }: DesignArguments, factors: Factors): [string, Value][] {
  const maps = namedEntries(matchMap, "the match map").filter(([name]) => name !== "M" && generation !== "2025");
  const size = cross(factors).length * responses.length;
  for (const [name, map] of maps) {
    if (name.includes(".") || name === "R" || Object.hasOwn(factors, name))
      fail(`The match map's entry ${name} needs a name of its own, without a dot.`);
    if (strings(map).length !== size || strings(map).includes("NA"))
      fail(
        `The match map's entry ${name} must be a factor with ${size} elements: one for each design cell and response.`,
      );
  }
  return maps;
}

/** The factors that a parameter's names hold. */
function factorsIn(
  parameter: string,
  written: readonly string[],
  given: DesignArguments,
  all: Factors,
  family: Family,
  differences: string[],
): string[] {
  if (written.length === 1 && written[0] === "1") return [];
  const ofAccumulators = written.filter((name) => !namesOf(given.factors)?.includes(name) && Object.hasOwn(all, name));
  if (family === "ddm" && ofAccumulators.length > 0)
    fail(
      `The diffusion model has no accumulators, so ${parameter} cannot vary by ${ofAccumulators[0]}. Its drift already points to the correct response.`,
    );
  const unknown = written.find((name) => !Object.hasOwn(all, name));
  if (given.generation === "2025") {
    if (unknown !== undefined)
      differences.push(`ggdmcModel has no factor ${unknown} and ignores it in ${parameter}, as this port does.`);
    const rank = (name: string): number => (name === "S" ? -1 : Number(name === "M"));
    return [...new Set(written)]
      .filter((name) => Object.hasOwn(all, name))
      .sort((a, b) => rank(a) - rank(b) || bytewise(a, b));
  }
  if (unknown !== undefined)
    fail(`p.map lets ${parameter} vary by "${unknown}", which is no factor. ${suggest(unknown, Object.keys(all))}`);
  if (
    repeated(written) ||
    ofAccumulators.length > 1 ||
    (ofAccumulators.length > 0 && ofAccumulators[0] !== written.at(-1))
  )
    fail(`In p.map, ${parameter} may name each factor once, and only one of M and R, which must come last.`);
  return [...written];
}

function checkParameters(names: readonly string[], expected: readonly string[], type: string): void {
  const odd = names.find((name) => !expected.includes(name)) ?? repeated(names);
  if (odd !== undefined)
    fail(
      `The parameter map's entry ${odd} is repeated, or not a parameter of the type "${type}". ${suggest(odd, expected)}`,
    );
  const absent = expected.find((name) => !names.includes(name) && !optional.includes(name));
  if (absent) fail(`The parameter map lacks ${absent}. The type "${type}" needs ${expected.join(", ")}.`);
}

export function designOf(given: DesignArguments): Design {
  const { generation, type, responses } = given;
  if (!Object.hasOwn(types[generation], type))
    fail(
      `The model type "${type}" cannot be ported from this version of ggdmc. ${suggest(type, Object.keys(types[generation]))}`,
    );
  const [family, expected] = types[generation][type];
  const differences: string[] = [];
  const factors = factorsOf(given);
  if (family === "ddm" && responses.length !== 2) fail("The diffusion model needs exactly two responses.");
  if (family === "stop_signal" && responses[0] !== "NR") fail('The first response of the type "exgss" must be "NR".');
  const correct = correctOf(given, factors, family);
  const maps = customMaps(given, factors);
  const all: Factors = {
    ...factors,
    ...(correct && { M: ["true", "false"] }),
    ...(generation !== "2025" && { R: responses }),
    ...Object.fromEntries(
      maps.map(([name, map]) => [name, isFactor(map) ? levelsOf(map) : [...new Set(strings(map))]]),
    ),
  };
  const pMap = namedEntries(given.pMap, "the parameter map");
  const names = pMap.map(([name]) => name);
  checkParameters(names, expected.split(" "), type);
  if (family === "ddm" && generation !== "2025" && names.join(" ") !== expected)
    differences.push(
      `ggdmc takes the entries of p.map by position, as ${expected}, and mixes these up. Here they go by name.`,
    );
  const by = new Map(
    pMap.map(([name, value]) => [name, factorsIn(name, strings(value), given, all, family, differences)]),
  );
  const coefficients = [...by].flatMap(([parameter, own]) =>
    cross(Object.fromEntries(own.map((name) => [name, all[name]]))).map((levels) => ({
      name: own.length > 0 ? `${parameter}.${levelKey(own, levels)}` : parameter,
      parameter,
      levels,
    })),
  );
  if (coefficients.length > maxCoefficients) fail(`The model has more than ${maxCoefficients} parameters.`);
  if (generation === "2025") coefficients.sort((a, b) => bytewise(a.name, b.name));
  const expanded = coefficients.map(({ name }) => name);
  const stated = namedEntries(given.constants, "constants").map(([name, value]) => [name, numbers(value)[0]] as const);
  const constants = new Map(stated.filter(([name]) => expanded.includes(name)));
  for (const [name, value] of stated) {
    if (!Number.isFinite(value)) fail(`The constant ${name} must be a number.`);
    if (constants.has(name)) continue;
    if (generation === "CRAN" || (generation === "2017" && constants.size === 0))
      fail(`The constant ${name} is not a parameter of the model. ${suggest(name, expanded)}`);
    differences.push(`The constant ${name} names no parameter. It is ignored, as in ggdmc.`);
  }
  return {
    ...{ kind: "design", generation, family, factors, responses, correct, by, coefficients, constants, differences },
    maps: new Map(maps.map(([name, map]) => [name, strings(map)])),
    free: expanded.filter((name) => !constants.has(name)),
    posdrift: given.posdrift,
  };
}
