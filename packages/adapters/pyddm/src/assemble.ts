// pyddm.Model: puts components together.
import type { Place } from "@firstpass/core";
import { call, number, simplify, substitute, type Node } from "@firstpass/spec";
import { largestBound } from "./bound.ts";
import { BuiltIn, namesOf } from "./components.ts";
import { horizonOf, responsesOf } from "./gddm.ts";
import {
  conditionNode,
  cutAtZero,
  Fittable,
  formulaOf,
  parameterNode,
  position,
  startOnGrid,
  time,
  type Definition,
  type Parts,
  type Spread,
} from "./model.ts";
import { ownDelay, solutionFor } from "./own-overlay.ts";
import { Dict } from "./python/collections.ts";
import type { Evaluator } from "./python/evaluator.ts";
import { Closure } from "./python/expressions.ts";
import { GridAxis, gridStep } from "./python/numpy.ts";
import { Instance } from "./python/objects.ts";
import {
  Arguments,
  callValue,
  expected,
  itemsOf,
  known,
  Symbolic,
  Thing,
  toNode,
  Unknown,
  type Value,
} from "./python/values.ts";

export const modelArguments = [
  "drift",
  "noise",
  "bound",
  "IC",
  "overlay",
  "name",
  "dx",
  "dt",
  "T_dur",
  "fitresult",
  "choice_names",
] as const;
const bases = { drift: "Drift", noise: "Noise", bound: "Bound", IC: "InitialCondition", overlay: "Overlay" } as const;

type Given = Partial<Record<(typeof modelArguments)[number], Value>>;

/** The nearest of PyDDM's own classes. */
const kindOf = (component: Instance): string => component.of.lineage.find((one) => one instanceof BuiltIn)?.name ?? "";
const overrides = (component: Instance, method: string): boolean => {
  const owner = component.of.owner(method);
  return owner !== undefined && !(owner instanceof BuiltIn);
};

function componentsOf(value: Value | undefined, base: string, depth = 0): Instance[] {
  if (value === undefined) return [];
  const component = known(value);
  if (!(component instanceof Instance) || !component.of.lineage.some(({ name }) => name === base))
    throw expected(`a component of the kind ${base}`, value);
  if (kindOf(component) !== "OverlayChain") return [component];
  const overlays = itemsOf(component.attribute("overlays"));
  if (depth > 3 || overlays.length > 10) throw new Unknown("This chain of overlays is too long");
  return overlays.flatMap((overlay) => componentsOf(overlay, base, depth + 1));
}

/** PyDDM calls a free parameter by its keyword, and one that is used under several by all of them, joined by "/". */
function namesFor(components: readonly Instance[]): Map<Fittable, string> {
  const keywords = new Map<Fittable, Set<string>>();
  for (const component of components)
    for (const keyword of namesOf(component, "required_parameters")) {
      const value = known(component.attribute(keyword));
      if (value instanceof Fittable) keywords.set(value, (keywords.get(value) ?? new Set<string>()).add(keyword));
    }
  const names = new Map<Fittable, string>();
  const taken = new Set<string>();
  for (const [fittable, all] of keywords) {
    const usual = [...all].join("/");
    let name = usual;
    for (let copy = 2; taken.has(name); copy++) name = `${usual}_${copy}`;
    taken.add(name);
    names.set(fittable, name);
  }
  return names;
}

export function assemble(given: Given, evaluator: Evaluator): Definition {
  const { place } = evaluator;
  const [[drift], [noise], [bound], [start], overlays] = Object.entries(bases).map(([slot, base]) =>
    componentsOf(given[slot as keyof Given], base),
  );
  const components = [drift, noise, bound, start, ...overlays].filter(Boolean);
  const names = namesFor(components);
  const conditions = [...new Set(components.flatMap((component) => namesOf(component, "required_conditions")))];
  const horizon = horizonOf(given.T_dur);
  const reader = new ComponentReader(evaluator, place, names, conditions);
  const parts = (): Parts => {
    const differences: string[] = [];
    const boundNode = bound ? reader.formula(bound, "get_bound") : number(1);
    const collapses = bound && kindOf(bound).startsWith("BoundCollapsing") && !overrides(bound, "get_bound");
    const widest = (): Node => (collapses ? reader.field(bound, "B") : largestBound(boundNode, horizon, differences));
    return {
      drift: drift ? reader.formula(drift, "get_drift") : number(0),
      noise: noise ? reader.formula(noise, "get_noise") : number(1),
      bound: boundNode,
      collapses,
      ...(start ? reader.start(start, widest) : { start: number(0), relative: true }),
      ...reader.overlays(overlays, horizon, differences),
      differences,
    };
  };
  return {
    title: typeof given.name === "string" ? given.name : undefined,
    parameters: new Map([...names].map(([fittable, name]) => [name, fittable])),
    responses: responsesOf(given.choice_names),
    ...{ place, conditions, horizon, parts },
  };
}

function summed(first: Spread, second: Spread): Spread {
  const [shift, spread] = "kind" in first ? [first, second] : [second, first];
  if (!("kind" in shift)) throw new Unknown("Two random non-decision times are not supported; join them into one");
  const later = (node: Node): Node => call("+", node, shift);
  if ("kind" in spread) return later(spread);
  if ("uniform" in spread) return { uniform: [later(spread.uniform[0]), later(spread.uniform[1])] };
  if ("normal" in spread) return { normal: [later(spread.normal[0]), spread.normal[1]] };
  const density = substitute(spread.density, (name) => (name === "t" ? call("-", time, shift) : undefined));
  return { density, range: [later(spread.range[0]), later(spread.range[1])] };
}

/** Lapses that come before the non-decision time in the chain are delayed by it too. */
function delayed(lapse: NonNullable<Parts["lapse"]>, delay: Spread, horizon: number): Parts["lapse"] {
  const shift = "kind" in delay ? simplify(delay) : undefined;
  if (shift?.kind !== "number")
    throw new Unknown(
      "A non-decision time after a mixture is supported only as one fixed number; put the mixture last in the chain",
    );
  const [from, to] = lapse.window ?? [0, horizon];
  return { ...lapse, window: [from + shift.value, to + shift.value] };
}

class ComponentReader {
  private readonly evaluator: Evaluator;
  private readonly place: Place;
  private readonly names: ReadonlyMap<Fittable, string>;
  private readonly conditions: readonly string[];

  constructor(evaluator: Evaluator, place: Place, names: ReadonlyMap<Fittable, string>, conditions: readonly string[]) {
    this.evaluator = evaluator;
    this.place = place;
    this.names = names;
    this.conditions = conditions;
  }

  field(component: Instance, name: string): Node {
    return toNode(this.symbolic(component.attribute(name)));
  }

  formula(component: Instance, method: string): Node {
    return formulaOf(this.evaluator, this.placeOf(component, method), this.run(component, method));
  }

  start(component: Instance, widest: () => Node): Pick<Parts, "start" | "relative"> {
    const absolute = (start: Spread): Pick<Parts, "start" | "relative"> => ({ start, relative: false });
    const around = (half: Node): [Node, Node] => [call("neg", half), half];
    if (overrides(component, "get_IC"))
      return absolute(
        startOnGrid(this.evaluator, this.placeOf(component, "get_IC"), widest(), this.run(component, "get_IC")),
      );
    switch (kindOf(component)) {
      case "ICPointSourceCenter":
        return { start: number(0), relative: true };
      case "ICUniform":
        return absolute({ uniform: around(widest()) });
      case "ICRange":
        return absolute({ uniform: around(this.field(component, "sz")) });
      case "ICGaussian":
        return absolute({ normal: [number(0), this.field(component, "stdev")], range: around(widest()) });
      default: {
        const point = this.formula(component, "get_starting_point");
        return kindOf(component) === "ICPointRatio" ? { start: point, relative: true } : absolute(point);
      }
    }
  }

  overlays(
    components: readonly Instance[],
    horizon: number,
    differences: string[],
  ): Pick<Parts, "nonDecision" | "lapse"> {
    let [nonDecision, lapse]: [Spread | undefined, Parts["lapse"]] = [undefined, undefined];
    for (const component of components) {
      const kind = kindOf(component);
      const isOwn = overrides(component, "apply") || kind === "Overlay";
      if (kind === "OverlayNone" && !isOwn) continue;
      const isMixture = kind.endsWith("Mixture") && !isOwn;
      if (isMixture && lapse) throw new Unknown("Two mixtures are not supported; keep one of them");
      if (isMixture && kind === "OverlayUniformMixture") lapse = { share: this.field(component, "umixturecoef") };
      else if (isMixture) {
        lapse = { share: this.field(component, "pmixturecoef"), rate: this.field(component, "rate") };
        differences.push(
          "PyDDM scales exponential lapses by the share of trials that end by T_dur; here they have their full share.",
        );
      } else {
        const delay = isOwn ? this.ownDelay(component, horizon, differences) : this.delay(component, horizon);
        nonDecision = nonDecision ? summed(nonDecision, delay) : delay;
        if (lapse) lapse = delayed(lapse, delay, horizon);
      }
    }
    return { nonDecision: nonDecision ?? number(0), lapse };
  }

  private ownDelay(component: Instance, horizon: number, differences: string[]): Spread {
    const apply = (): Value =>
      callValue(component.of.attribute("apply"), this.withSymbols(component), solutionFor(this.conditionSymbols()));
    const delay = ownDelay(this.evaluator, this.placeOf(component, "apply"), horizon, apply);
    if (!("kind" in delay)) differences.push(cutAtZero);
    return delay;
  }

  private withSymbols({ of, fields }: Instance): Instance {
    return new Instance(
      of,
      [...fields].map(([name, value]) => [name, this.symbolic(value)]),
    );
  }

  private conditionSymbols(): Dict {
    return new Dict(this.conditions.map((name) => [name, new Symbolic(conditionNode(name))]));
  }

  private delay(component: Instance, horizon: number): Spread {
    const centre = this.formula(component, "get_nondecision_time");
    const kind = kindOf(component);
    if (kind === "OverlayNonDecisionUniform") {
      const half = this.field(component, "halfwidth");
      return { uniform: [call("-", centre, half), call("+", centre, half)] };
    }
    if (kind !== "OverlayNonDecisionGamma") return centre;
    const rate = call("/", number(1), this.field(component, "scale"));
    return {
      density: call("dgamma", call("-", time, centre), this.field(component, "shape"), rate),
      range: [centre, number(horizon)],
    };
  }

  private symbolic(value: Value): Value {
    const name = value instanceof Fittable ? this.names.get(value) : undefined;
    return name === undefined ? value : new Symbolic(parameterNode(name));
  }

  private placeOf(component: Instance, method: string): Place {
    const member = component.of.owner(method)?.members.get(method);
    return member instanceof Closure ? member.definition.place : this.place;
  }

  /** PyDDM passes everything by keyword; a method gets those that it names. */
  private run(component: Instance, method: string): () => Value {
    return () => {
      const self = this.withSymbols(component);
      const offered = Object.entries({
        t: new Symbolic(time),
        x: new GridAxis(position),
        dx: new Symbolic({ kind: "name", name: gridStep }),
        conditions: this.conditionSymbols(),
      });
      const member = component.of.attribute(method);
      if (!(known(member) instanceof Thing)) throw expected(`a method ${method}`, member);
      const taken = offered.filter(
        ([name]) =>
          !(member instanceof Closure) || member.parameters.some((one) => one.name === name || one.star === "**"),
      );
      return (member as Thing).call(new Arguments([self], new Map(taken)));
    };
  }
}
