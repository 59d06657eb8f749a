// One use of a model, as a spec without data.
import {
  call,
  name as nameNode,
  printExpression,
  simplify,
  specVersion,
  substitute,
  uses,
  type Choice,
  type Expression,
  type Node,
  type ParameterSpec,
  type Spec,
} from "@firstpass/spec";
import { largestBound } from "./bound.ts";
import { Fittable, type Definition, type Parts, type Spread } from "./model.ts";
import { Dict } from "./python/collections.ts";
import { Class } from "./python/objects.ts";
import { asNumber, known, Unknown, type Value } from "./python/values.ts";
import type { Search, Use } from "./session.ts";

export interface Translation {
  readonly spec: Spec;
  /** For each of the spec's factors, the condition that it is. */
  readonly conditions: ReadonlyMap<string, string>;
  readonly carried: string[];
  readonly differences: string[];
}

function unused(name: string, taken: (name: string) => boolean): string {
  return taken(name) ? unused(`${name}_`, taken) : name;
}

/** Throws an Unknown for what could not be followed. */
export function translate(use: Use, keepOptimizer = false): Translation {
  const parts = known(use.parts);
  const definition = use.model.definition as Definition;
  const { parameters, horizon } = definition;
  const differences = [...parts.differences];
  const conditions = new Map(
    definition.conditions.map((condition) => [
      unused(condition, (one) => /^(subject|rt|response|t|x|__proto__)$/.test(one) || parameters.has(one)),
      condition,
    ]),
  );

  // A parameter called t or x keeps its name in results, and reaches the formulas under another.
  const alias = (name: string): string =>
    unused(name, (one) => one === "t" || one === "x" || (one !== name && (parameters.has(one) || conditions.has(one))));
  const factorOf = new Map([...conditions].map(([factor, condition]) => [condition, factor]));
  const inputs = new Map<string, Expression>();
  const print = (node: Node, inModel = true): Expression => {
    const named = substitute(simplify(node), (one) => {
      const [kind, name] = [one.slice(0, one.indexOf(":")), one.slice(one.indexOf(":") + 1)];
      if (kind !== "parameter") return kind === "condition" ? nameNode(factorOf.get(name) as string) : undefined;
      if (inModel && alias(name) !== name) inputs.set(alias(name), name);
      return nameNode(inModel ? alias(name) : name);
    });
    return named.kind === "number" && Number.isFinite(named.value) ? named.value : printExpression(named);
  };
  const printSpread = (spread: Spread): unknown =>
    "kind" in spread
      ? print(spread)
      : Object.fromEntries(
          Object.entries(spread).map(([key, part]) => [
            key,
            Array.isArray(part) ? part.map((end) => print(end)) : print(part),
          ]),
        );

  const { start, relative } = startOf(parts, horizon, differences);
  const model: Choice = {
    name: "diffusion",
    drift: print(parts.drift),
    bound: print(parts.bound),
    noise: print(parts.noise),
  };
  if (printSpread(start) !== 0)
    Object.assign(model, { start: printSpread(start), startScale: relative ? "relative" : "absolute" });
  model.nonDecision = printSpread(parts.nonDecision);

  const share = parts.lapse && print(parts.lapse.share, false);
  const { rate, window } = parts.lapse ?? {};
  const lapse = share ? { share, ...(window && { window }), ...(rate && { rate: print(rate, false) }) } : undefined;
  const floor = lossFloor(use.loss, differences);
  const values = known(use.values);
  const spec: Spec = {
    firstpass: specVersion,
    ...(definition.title && { title: definition.title }),
    model,
    ...(conditions.size > 0 && { factors: Object.fromEntries([...conditions.keys()].map((factor) => [factor, []])) }),
    responses: [...definition.responses],
    parameters: Object.fromEntries(
      [...parameters].map(([name, stated]) => [name, parameterSpec(stated, values.get(name))]),
    ),
    ...(inputs.size > 0 && { inputs: Object.fromEntries(inputs) }),
    observation: { horizon, ...(floor && { floor }), ...(lapse && { lapse }) },
    ...(use.search &&
      searchSpec(use.search, keepOptimizer, [...parameters.values()].filter((one) => one instanceof Fittable).length)),
    ...(use.model.draws && { simulate: { trials: use.model.draws } }),
  };
  differences.push(
    "PyDDM solves on the grid of dt and dx, and rounds the non-decision time, the start and each response time to it. These results are its limit on a fine grid, so a likelihood differs by some tenths and a non-decision time by up to dt.",
  );
  const carried = [
    `The model, with T_dur ${horizon} s as its horizon and ${lapse ? `a lapse share of ${lapse.share}` : "no lapses"}.`,
    ...(parameters.size > 0
      ? [`The parameters ${[...parameters.keys()].join(", ")}, with their values and ranges.`]
      : []),
    ...(use.search ? ["The fit, by maximum likelihood."] : []),
  ];
  return { spec, conditions, carried, differences: [...new Set(differences)] };
}

/** A spec's relative start is a share of the bound at time 0, and PyDDM's of the largest bound. */
function startOf(
  { start, relative, bound, collapses }: Parts,
  horizon: number,
  differences: string[],
): Pick<Parts, "start" | "relative"> {
  if (
    !relative ||
    collapses ||
    !uses(bound, "t") ||
    !("kind" in start) ||
    (start.kind === "number" && start.value === 0)
  )
    return { start, relative };
  return { start: call("*", start, largestBound(bound, horizon, differences)), relative: false };
}

function parameterSpec(stated: Fittable | number, set: number | undefined): ParameterSpec {
  if (typeof stated === "number") return stated;
  const value = set ?? stated.value;
  const [lowest, highest] = stated.range;
  if (lowest === highest) return lowest;
  return {
    ...(value !== undefined && { value }),
    ...((lowest > -Infinity || highest < Infinity) && { range: [lowest, highest] }),
  };
}

function lossFloor(loss: Value | undefined, differences: string[]): number | undefined {
  if (loss === undefined || loss === null) return undefined;
  const name = known(loss) instanceof Class && (loss as Class).lineage.length === 1 ? (loss as Class).name : "";
  if (!/^Loss(Robust)?(Likelihood|BIC)$/.test(name))
    throw new Unknown(
      `${name || "A loss function of the script's own"} is not supported; use LossLikelihood, LossBIC or their robust forms`,
    );
  if (name.endsWith("BIC"))
    differences.push(
      `The cost shown is the negative log likelihood. ${name} is twice that plus a constant, so the estimates are the same; fit reports the BIC too.`,
    );
  return name.includes("Robust") ? 1e-20 : undefined;
}

function searchSpec({ method, settings }: Search, keep: boolean, free: number): Pick<Spec, "fit" | "seed"> {
  const setting = (name: string): Value | undefined => (settings instanceof Dict ? settings.get(name) : undefined);
  const seed = setting("seed");
  const seeded = typeof seed === "number" && Number.isSafeInteger(seed) && seed >= 0 ? { seed } : {};
  if (!keep) return seeded;
  // SciPy's best1bin is DEoptim's strategy 3 but for the jitter.
  const evolution = (): Choice => ({
    name: "de",
    strategy: 3,
    NP: Math.max(5, asNumber(setting("popsize") ?? 15) * free),
    F: 0.75,
    CR: asNumber(setting("recombination") ?? 0.7),
    itermax: asNumber(setting("maxiter") ?? 1000),
    steptol: 20,
  });
  const name = known(method) ?? "differential_evolution";
  if (name === "differential_evolution") return { fit: { optimizer: evolution() }, ...seeded };
  if (name === "simple" || name === "simplex")
    return { fit: { optimizer: { name: name === "simple" ? "l-bfgs-b" : "nmkb" } }, ...seeded };
  throw new Unknown("This fitting_method has no counterpart; leave out --keep-optimizer");
}
