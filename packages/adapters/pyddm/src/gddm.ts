// pyddm.gddm: each part of the model is a number, a name, or a function whose arguments bind by name.
import type { Place } from "@firstpass/core";
import { number, type Node } from "@firstpass/spec";
import {
  conditionNode,
  cutAtZero,
  Fittable,
  formulaOf,
  parameterNode,
  position,
  startOnGrid,
  time,
  withoutScale,
  type Definition,
  type Parts,
} from "./model.ts";
import { List, pairsOf } from "./python/collections.ts";
import type { Evaluator } from "./python/evaluator.ts";
import { Closure } from "./python/expressions.ts";
import { GridAxis } from "./python/numpy.ts";
import {
  Arguments,
  asNumber,
  asText,
  expected,
  itemsOf,
  known,
  Symbolic,
  toText,
  Unknown,
  type Value,
} from "./python/values.ts";
import { largestBound } from "./bound.ts";
import { lapseShape } from "./lapses.ts";

export const gddmArguments = [
  "drift",
  "noise",
  "bound",
  "nondecision",
  "starting_position",
  "mixture_coef",
  "mixture_distribution",
  "name",
  "parameters",
  "conditions",
  "dx",
  "dt",
  "T_dur",
  "choice_names",
] as const;

/** In the order in which PyDDM lists parameters: each part's default, and the special arguments that it may take. */
export const slots = {
  drift: { fallback: 0, special: ["x", "t"] },
  noise: { fallback: 1, special: ["x", "t"] },
  bound: { fallback: 1, special: ["t"] },
  starting_position: { fallback: 0, special: ["x"] },
  nondecision: { fallback: 0, special: ["T"] },
  mixture_distribution: { fallback: 0, special: ["T"] },
  mixture_coef: { fallback: 0.02, special: [] },
} as const;

type Slot = keyof typeof slots;

export function responsesOf(names: Value | undefined): string[] {
  const responses = names === undefined ? ["correct", "error"] : itemsOf(names).map(toText);
  if (responses.length !== 2 || responses[0] === responses[1])
    throw new Unknown("choice_names must be two different names");
  return responses;
}

export function horizonOf(duration: Value | undefined): number {
  const horizon = asNumber(duration ?? 2);
  if (!(horizon > 0 && horizon < Infinity)) throw new Unknown("T_dur must be a number of seconds above 0");
  return horizon;
}

function parameterOf(name: string, value: Value): Fittable | number {
  if (value instanceof Fittable) return value;
  if (!(value instanceof List)) return asNumber(value);
  if (value.values.length !== 2) throw new Unknown(`The range of ${name} must be (lowest, highest)`);
  return new Fittable([asNumber(value.values[0]), asNumber(value.values[1])]);
}

export function gddm(args: Arguments, evaluator: Evaluator): Definition {
  const given = args.bind(gddmArguments);
  const { place } = evaluator;
  const stated = new Map(pairsOf(given.parameters ?? new List([])).map(([name, value]) => [asText(name), value]));
  const conditions = itemsOf(given.conditions ?? new List([])).map(asText);
  const clash = [...conditions, ...stated.keys()].find(
    (name, i, all) => /^(x|t|T|dx)$/.test(name) || all.indexOf(name) < i,
  );
  if (clash !== undefined)
    throw new Unknown(
      `${clash} has two meanings here; give each parameter and condition a name of its own, other than x, t, T and dx`,
    );

  const valueOf = (slot: Slot): Value => known(given[slot] ?? slots[slot].fallback);
  const placeOf = (value: Value): Place => (value instanceof Closure ? value.definition.place : place);
  const argumentsOf = (slot: Slot): string[] => {
    const value = valueOf(slot);
    if (typeof value !== "number" && typeof value !== "string" && !(value instanceof Closure))
      throw expected(`a number, a name or a function for ${slot}`, value);
    const names =
      value instanceof Closure ? value.parameters.map(({ name }) => name) : typeof value === "string" ? [value] : [];
    const special: readonly string[] = value instanceof Closure ? slots[slot].special : [];
    const odd = names.find((name) => !stated.has(name) && !conditions.includes(name) && !special.includes(name));
    if (odd === undefined) return names;
    const reason =
      odd === "upper"
        ? "Lapses that favour one response are not supported; leave out the argument upper"
        : `${slot} uses ${odd}, which is neither under parameters nor under conditions`;
    throw Object.assign(new Unknown(reason), { place: placeOf(value) });
  };
  const used = (Object.keys(slots) as Slot[]).flatMap(argumentsOf).filter((name) => stated.has(name));
  const horizon = horizonOf(given.T_dur);

  const run = (slot: Slot) => (): Value => {
    const value = valueOf(slot);
    const symbol = (name: string): Symbolic => {
      if (stated.has(name)) return new Symbolic(parameterNode(name));
      return conditions.includes(name)
        ? new Symbolic(conditionNode(name))
        : new GridAxis(name === "x" ? position : time);
    };
    if (!(value instanceof Closure)) return typeof value === "string" ? symbol(value) : value;
    return value.call(new Arguments([], new Map(argumentsOf(slot).map((name) => [name, symbol(name)]))));
  };
  const formula = (slot: Slot, finish?: (node: Node) => Node): Node =>
    formulaOf(evaluator, placeOf(valueOf(slot)), run(slot), finish);

  const parts = (): Parts => {
    const bound = formula("bound");
    const differences: string[] = [];
    const spreadStart = argumentsOf("starting_position").includes("x");
    if (spreadStart)
      differences.push("The start distribution is scaled to a total of 1; PyDDM takes its masses as they are.");
    const start = spreadStart
      ? startOnGrid(
          evaluator,
          placeOf(valueOf("starting_position")),
          largestBound(bound, horizon, differences),
          run("starting_position"),
        )
      : formula("starting_position");
    const isShaped = given.mixture_distribution !== undefined && given.mixture_distribution !== null;
    const spreadDelay = argumentsOf("nondecision").includes("T");
    if (spreadDelay) differences.push(cutAtZero);
    return {
      drift: formula("drift"),
      noise: formula("noise"),
      bound,
      start,
      relative: !spreadStart,
      nonDecision: spreadDelay
        ? { density: formula("nondecision", withoutScale), range: [number(0), number(horizon)] }
        : formula("nondecision"),
      lapse: { share: formula("mixture_coef"), ...(isShaped && lapseShape(formula("mixture_distribution"))) },
      differences,
    };
  };
  return {
    title: typeof given.name === "string" ? given.name : undefined,
    parameters: new Map(used.map((name) => [name, parameterOf(name, stated.get(name) ?? null)])),
    responses: responsesOf(given.choice_names),
    ...{ place, conditions, horizon, parts },
  };
}
