// A design as the model, factors, parameters and inputs of a spec. ggdmc's conventions are converted in `inputs`.
import { grouped, sentences } from "@firstpass/adapter-r/porting";
import {
  cross,
  levelKey,
  name as nameNode,
  printExpression,
  type ByLevel,
  type Coefficient as Settings,
  type Levels,
  type ParameterSpec,
  type Spec,
} from "@firstpass/spec";
import type { Coefficient, Design } from "./design.ts";

export type Process = Pick<Spec, "model" | "factors" | "responses" | "correct" | "parameters" | "inputs">;

/** A model parameter as an expression of ggdmc's, which `of` spells for the cell at hand. */
type Conversion = (of: (parameter: string) => string, isMirrored: boolean) => string;

/** A factor's name in the spec, where it may not be that of a parameter or of a role in the data. */
export const factorName = ({ by }: Design, factor: string): string =>
  by.has(factor) || ["subject", "rt", "response", "correct", "SSD"].includes(factor) ? `${factor}_factor` : factor;

export const isAlways = ({ coefficients, constants }: Design, parameter: string, value: number): boolean =>
  coefficients.every((one) => one.parameter !== parameter || constants.get(one.name) === value);

/** Whether the spec has it: the precision and the stop runner's go parameters have no effect. */
export const hasEffect = ({ family }: Design, { parameter, levels }: Coefficient): boolean =>
  parameter !== "precision" && !(family === "stop_signal" && levels.R === "NR");

/** In the spec's order. The older diffusion models measure z towards the second response, so that is the upper bound. */
function responsesOf({ family, generation, responses }: Design): string[] {
  if (family === "stop_signal") return responses.slice(1);
  return family === "ddm" && generation !== "2025" ? responses.toReversed() : [...responses];
}

/** ggdmc's drift and d point to the correct response, so they change sign where that is the lower bound. */
function conversionsOf(design: Design): Map<string, Conversion> {
  const conversions = new Map<string, Conversion>();
  if (design.family !== "ddm") return conversions;
  for (const name of ["v", "d"])
    if (!isAlways(design, name, 0)) conversions.set(name, (of, isMirrored) => `${isMirrored ? "-" : ""}${of(name)}`);
  if (design.generation === "2025") {
    const scaled = (of: (parameter: string) => string, name: string): string =>
      isAlways(design, "s", 1) ? of(name) : `${of(name)} * ${of("s")}`;
    conversions.set("z", (of, isMirrored) => `${isMirrored ? `${of("a")} - ` : ""}${scaled(of, "z")}`);
    conversions.set("sz", (of) => scaled(of, "sz"));
  } else if (!isAlways(design, "st0", 0)) conversions.set("t0", (of) => `${of("t0")} - ${of("st0")} / 2`);
  return conversions;
}

/** Where `by` would give other names or another order than ggdmc's, each coefficient is a parameter of its own. */
function isListedSingly(design: Design, parameter: string): boolean {
  const by = design.by.get(parameter) ?? [];
  return by.length > 0 && (design.generation === "2025" || by.some((factor) => design.maps.has(factor)));
}

function parametersOf(design: Design, settings: ReadonlyMap<string, Settings>): Record<string, ParameterSpec> {
  const parameters: Record<string, ParameterSpec> = {};
  const stated = (name: string): number | Settings => design.constants.get(name) ?? settings.get(name) ?? {};
  const coefficients = design.coefficients.filter((one) => hasEffect(design, one));
  for (const [parameter, own] of grouped(coefficients, (one) => one.parameter)) {
    const by = design.by.get(parameter) ?? [];
    if (by.length === 0 || isListedSingly(design, parameter))
      for (const { name } of own) parameters[name] = stated(name);
    else
      parameters[parameter] = {
        by: by.map((factor) => factorName(design, factor)),
        levels: Object.fromEntries(own.map(({ name, levels }) => [levelKey(by, levels), stated(name)])),
      };
  }
  return parameters;
}

function inputOf(design: Design, convert: Conversion): ByLevel<string> {
  const { factors, correct, maps, responses } = design;
  const needed = new Set<string>();
  const [plain, mirrored] = [false, true].map((isMirrored) =>
    convert((parameter) => {
      if (isListedSingly(design, parameter)) for (const factor of design.by.get(parameter) ?? []) needed.add(factor);
      return parameter;
    }, isMirrored),
  );
  if (plain !== mirrored) for (const factor of correct?.by ?? []) needed.add(factor);
  const isMapped = [...needed].some((factor) => maps.has(factor));
  const all = Object.entries({ ...factors, R: responses, M: ["true", "false"] });
  const varying = all.filter(([factor]) => (isMapped ? factor !== "M" : needed.has(factor)));
  const by = varying.map(([factor]) => factor);
  const entries = cross(Object.fromEntries(varying)).map((cell, i) => {
    const levels: Levels = { ...cell, ...Object.fromEntries([...maps].map(([name, map]) => [name, map[i]])) };
    const of = (parameter: string): string =>
      isListedSingly(design, parameter)
        ? printExpression(nameNode(`${parameter}.${levelKey(design.by.get(parameter) ?? [], levels)}`))
        : parameter;
    return [levelKey(by, cell), convert(of, correct?.levels[levelKey(correct.by, cell)] === responsesOf(design)[1])];
  });
  return by.length === 0
    ? plain
    : { by: by.map((factor) => factorName(design, factor)), levels: Object.fromEntries(entries) };
}

export function processOf(design: Design, settings: ReadonlyMap<string, Settings>, posdrift: boolean): Process {
  const { family, generation, correct } = design;
  const conversions = conversionsOf(design);
  const inputs = [...design.by.keys()]
    .filter((name) => name !== "precision")
    .map((name) => [name, inputOf(design, conversions.get(name) ?? ((of) => of(name)))] as const)
    .filter(([name, input]) => input !== name);
  return {
    model: {
      name: family,
      ...(family === "ddm" && generation === "2025" && { start: "absolute" }),
      ...(family === "lba" && !posdrift && { posdrift }),
    },
    factors: Object.fromEntries(
      Object.entries(design.factors).map(([name, levels]) => [factorName(design, name), [...levels]]),
    ),
    responses: responsesOf(design),
    ...(correct && { correct: { by: correct.by.map((factor) => factorName(design, factor)), levels: correct.levels } }),
    parameters: parametersOf(design, settings),
    ...(inputs.length > 0 && { inputs: Object.fromEntries(inputs) }),
  };
}

export function conventionsOf(design: Design): string[] {
  const { family, generation, responses } = design;
  if (family === "stop_signal") return ["The response NR is a trial without a response, and SSD is a factor."];
  if (family === "lba") return ["The threshold is A + B."];
  return sentences(
    "A positive v points to the correct response, so inputs changes its sign where that is the lower bound.",
    generation === "2025"
      ? "z and sz are in the units of a, and z is a bias towards the correct response."
      : `z and sz are shares of a, and z is a bias towards "${responses[1]}", which is therefore the upper bound.`,
    generation !== "2025" &&
      !isAlways(design, "st0", 0) &&
      "t0 is the centre of the non-decision times, as in ggdmc's likelihood.",
  );
}

export function differencesOf(design: Design, isSimulated: boolean): string[] {
  const { family, generation } = design;
  const [isDiffusion, isBallistic] = [family === "ddm", family === "lba"];
  const has = (parameter: string): boolean => !isAlways(design, parameter, 0);
  const byAccumulator = ["A", "B", "t0"].some((name) =>
    design.by.get(name)?.some((one) => !Object.hasOwn(design.factors, one)),
  );
  return sentences(
    ...design.differences,
    family !== "stop_signal" &&
      "ggdmc gives an impossible trial a tiny likelihood, such as 1e-10. Here it has none, so one fast guess holds t0 down; observation.floor or observation.lapse lifts that.",
    isDiffusion &&
      (has("sz") || has("st0")) &&
      "ggdmc integrates over sz and st0 with few nodes, which moves its log likelihood by about 0.01 to 0.05 in 250 trials.",
    isDiffusion &&
      isSimulated &&
      generation !== "2025" &&
      has("st0") &&
      "ggdmc's simulator takes t0 as the least non-decision time, unlike its likelihood, so its trials are st0 / 2 slower than these.",
    isDiffusion &&
      has("d") &&
      generation !== "CRAN" &&
      `This ggdmc's likelihood ${generation === "2017" ? "adds d / 2 to both responses" : "ignores d"}. Here correct responses take t0 - d / 2 and errors t0 + d / 2, as in its simulator.`,
    isDiffusion &&
      generation === "2017" &&
      design.free.some((name) => /^sv\b/.test(name)) &&
      "This ggdmc rules out an sv above 2. Here it is allowed.",
    design.free.some((name) => /^precision\b/.test(name)) &&
      "precision is a numerical setting and is left out of the parameters.",
    isBallistic &&
      generation === "2017" &&
      "This ggdmc has no working LBA likelihood. The one here is that of rtdists, which it was written to call.",
    isBallistic &&
      has("st0") &&
      generation !== "2017" &&
      `This ggdmc ${generation === "CRAN" ? "ignores the LBA's st0" : "draws one random delay for each likelihood call"}. Here each trial has a uniform delay from 0 to st0.`,
    isBallistic &&
      isSimulated &&
      generation === "CRAN" &&
      byAccumulator &&
      "ggdmc's simulator gives all accumulators the first one's A, B and t0. Here each has its own, as in ggdmc's likelihood.",
    isBallistic &&
      isSimulated &&
      generation === "CRAN" &&
      !design.posdrift &&
      "ggdmc's simulator ignores posdrift = FALSE. Here a simulated trial may end without a response.",
    family === "stop_signal" &&
      'ggdmc can build the type "exgss" but not run it. The model here is the ex-Gaussian race that its generator draws from.',
  );
}
