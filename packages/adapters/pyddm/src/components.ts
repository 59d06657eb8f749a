// PyDDM's component classes. Each built-in one is its parameters and its formula, so that a script's class can extend it.
import { parseExpression, substitute } from "@firstpass/spec";
import { List, pairsOf } from "./python/collections.ts";
import { Class, Instance } from "./python/objects.ts";
import { asText, itemsOf, known, Native, Symbolic, toNode, Unknown, type Value } from "./python/values.ts";

type Row = [base: string, parameters: string, method?: string, formula?: string];

/** In a formula, T is time and X is position; the other names are the component's parameters. */
const rows: Record<string, Row> = {
  Drift: ["Dependence", ""],
  DriftConstant: ["Drift", "drift", "get_drift", "drift"],
  DriftLinear: ["Drift", "drift x t", "get_drift", "drift + x * X + t * T"],
  Noise: ["Dependence", ""],
  NoiseConstant: ["Noise", "noise", "get_noise", "noise"],
  NoiseLinear: ["Noise", "noise x t", "get_noise", "noise + x * X + t * T"],
  Bound: ["Dependence", ""],
  BoundConstant: ["Bound", "B", "get_bound", "B"],
  BoundCollapsingLinear: ["Bound", "B t", "get_bound", "max(B - t * T, 0)"],
  BoundCollapsingExponential: ["Bound", "B tau", "get_bound", "B * exp(-tau * T)"],
  InitialCondition: ["Dependence", ""],
  ICPointSourceCenter: ["InitialCondition", "", "get_IC"],
  ICPoint: ["InitialCondition", "x0", "get_starting_point", "x0"],
  ICPointRatio: ["InitialCondition", "x0", "get_starting_point", "x0"],
  ICUniform: ["InitialCondition", "", "get_IC"],
  ICRange: ["InitialCondition", "sz", "get_IC"],
  ICGaussian: ["InitialCondition", "stdev", "get_IC"],
  Overlay: ["Dependence", ""],
  OverlayNone: ["Overlay", ""],
  OverlayChain: ["Overlay", "overlays"],
  OverlayUniformMixture: ["Overlay", "umixturecoef"],
  OverlayExponentialMixture: ["Overlay", "pmixturecoef rate"],
  OverlayPoissonMixture: ["OverlayExponentialMixture", "pmixturecoef rate"],
  OverlayNonDecision: ["Overlay", "nondectime", "get_nondecision_time", "nondectime"],
  OverlayNonDecisionUniform: ["Overlay", "nondectime halfwidth", "get_nondecision_time", "nondectime"],
  OverlayNonDecisionGamma: ["Overlay", "nondectime shape scale", "get_nondecision_time", "nondectime"],
};

export class BuiltIn extends Class {}

export const namesOf = (component: Instance, list: "required_parameters" | "required_conditions"): string[] =>
  itemsOf(component.attribute(list)).map(asText);

const initialize = new Native("__init__", ({ positional: [self, ...others], named }) => {
  if (!(self instanceof Instance)) throw new Unknown("__init__ needs an instance");
  const required = namesOf(self, "required_parameters");
  const given = new Map([
    ...pairsOf(self.attribute("default_parameters")).map(([key, value]) => [asText(key), value] as const),
    ...named,
  ]);
  if (others.length > 0 || given.size !== required.length || required.some((name) => !given.has(name)))
    throw new Unknown(`${self.of.name} takes the keyword arguments ${required.join(", ") || "(none)"}`);
  for (const [name, value] of given) self.fields.set(name, value);
  return null;
});

function formulaMethod(name: string, formula: string | undefined): Native {
  return new Native(name, ({ positional: [self], named }) => {
    if (!(self instanceof Instance) || formula === undefined)
      throw new Unknown(`Calling PyDDM's own ${name} is not supported`);
    const valueOf = (one: string): Value | undefined =>
      one === "T" || one === "X" ? named.get(one.toLowerCase()) : known(self.attribute(one));
    return new Symbolic(substitute(parseExpression(formula), (one) => toNode(valueOf(one))));
  });
}

export function componentClasses(): Map<string, BuiltIn> {
  const none = new List([], "tuple");
  const shared = { __init__: initialize, required_conditions: none, default_parameters: none };
  const classes = new Map([["Dependence", new BuiltIn("Dependence", [], new Map(Object.entries(shared)))]]);
  for (const [name, [base, parameters, method, formula]] of Object.entries(rows)) {
    const members = new Map<string, Value>([["required_parameters", new List(parameters.split(" ").filter(Boolean))]]);
    if (method) members.set(method, formulaMethod(method, formula));
    classes.set(name, new BuiltIn(name, [classes.get(base) as BuiltIn], members));
  }
  return classes;
}
