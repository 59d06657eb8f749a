// The general diffusion model, whose parts are expressions.
import {
  type Cell,
  type Diffusion,
  type Formula,
  InputError,
  type Model,
  type ModelParameter,
  type Variability,
} from "@firstpass/core";
import { valueAt } from "@firstpass/numerics/curve";
import { ezDiffusion } from "@firstpass/numerics/ez";
import { constantOf } from "@firstpass/numerics/variability";
import { type DiffusionOptions, diffusionSchema } from "./diffusion-options.ts";
import { Parts, rescaled, type SpreadRoles } from "./diffusion-parts.ts";
import { boundShapes, rolesIn } from "./diffusion-roles.ts";

const delayRoles: SpreadRoles = ["nonDecision", "nonDecision", "nonDecisionEnd", "nonDecisionCentre", "nonDecisionSd"];
const driftRoles: SpreadRoles = ["driftCentre", "driftCentre", "driftCentre", "driftCentre", "driftSd"];

/** A drift that is linear in x becomes a drift and a leak, which solvers take much faster than a field. */
function driftParts(formula: Formula, cell: Cell, perSecond: number): Pick<Diffusion, "drift" | "leak" | "field"> {
  if (!formula.usesEvidence) return { drift: rescaled(formula.curve(cell), perSecond, perSecond) };
  const affine = formula.affine(cell);
  if (affine) {
    const drift = rescaled(affine.intercept, perSecond, perSecond);
    return affine.slope === 0 ? { drift } : { drift, leak: rescaled(affine.slope, -perSecond, perSecond) };
  }
  const field = formula.field(cell);
  const values = (positions: Float64Array, time: number, out: Float64Array) => {
    field.values(positions, time * perSecond, out);
    for (let i = 0; i < out.length; i++) out[i] *= perSecond;
  };
  return { drift: 0, field: { values, breaks: field.breaks?.map((time) => time / perSecond) } };
}

/** A spread of no width is a constant, which more solvers accept. */
function simplest(variability: Variability): Variability {
  const value = variability.kind === "normal" && variability.sd !== 0 ? undefined : constantOf(variability);
  return value === undefined ? variability : { kind: "constant", value };
}

export const diffusion: Model = {
  name: "diffusion",
  description: "Any diffusion between two bounds: drift, bound, noise, start and non-decision time are expressions",
  options: diffusionSchema,
  define(given, context) {
    const options = given as DiffusionOptions;
    if (context.responses && context.responses.length !== 2)
      throw new InputError(
        "A diffusion has two responses: list the one at the upper bound, then the one at the lower.",
      );
    const perSecond = options.timeUnit === "ms" ? 1000 : 1;
    const absolute = options.startScale === "absolute";
    const place = absolute ? "absoluteStart" : "relativeStart";
    const parts = new Parts(context);
    const drift = parts.formula(options.drift ?? "drift", "drift", ["t", "x"], "drift");
    const shape = typeof options.bound === "object" ? boundShapes[options.bound.shape] : undefined;
    const bound = parts.formula(shape?.text ?? (options.bound as string | number) ?? "bound", "bound", ["t"], "bound");
    for (const [name, role] of Object.entries(shape?.roles ?? {})) parts.names.set(name, role);
    const noise = parts.formula(options.noise ?? 1, "noise", ["t"], "noise");
    const start = parts.spread(options.start ?? 0, "start", "x", [place, place, place, place, "startSd"]);
    const { driftVariability, nonDecision = "nonDecision", nonDecisionLower, decisionLimit } = options;
    const extra =
      driftVariability === undefined ? undefined : parts.spread(driftVariability, "driftVariability", "x", driftRoles);
    const upper = parts.spread(nonDecision, "nonDecision", "t", delayRoles);
    const lower =
      nonDecisionLower === undefined ? undefined : parts.spread(nonDecisionLower, "nonDecisionLower", "t", delayRoles);
    const limit =
      decisionLimit === undefined ? undefined : parts.constant(decisionLimit, "decisionLimit", "decisionLimit");

    const evidence = (Number(options.noise) > 0 ? Number(options.noise) : 1) * Math.sqrt(perSecond);
    const roles = rolesIn({ name: options.timeUnit ?? "s", perSecond, evidence });
    const named = [...parts.names].map(([name, role]) => ({ name, ...(role && roles[role]) }));
    return {
      parameters: named.map(({ name, description, domain, positive, unit, value, range }): ModelParameter => ({
        ...{ name, positive, unit, value, range },
        description: description ?? "A name in the model's expressions",
        domain: domain ?? [-Infinity, Infinity],
      })),
      responses: ["corr", "err"],
      process(cell): Diffusion {
        const bounds = rescaled(bound.curve(cell), 1, perSecond);
        const first = valueAt(bounds, 0);
        const from = simplest(start(cell, absolute ? 1 : first));
        const delay = simplest(upper(cell, 1 / perSecond));
        const end = limit ? limit(cell) / perSecond : Infinity;
        return {
          kind: "diffusion",
          ...driftParts(drift, cell, perSecond),
          ...(extra && { driftVariability: simplest(extra(cell, perSecond)) }),
          noise: rescaled(noise.curve(cell), Math.sqrt(perSecond), perSecond),
          bound: bounds,
          start: from.kind === "normal" && !from.range ? { ...from, range: [-first, first] } : from,
          nonDecision: [delay, lower ? simplest(lower(cell, 1 / perSecond)) : delay],
          ...(end !== Infinity && { decisionLimit: end }),
        };
      },
      guess(trials) {
        const estimate = ezDiffusion(trials);
        return Object.fromEntries(named.flatMap(({ name, guess }) => (guess ? [[name, guess(estimate)]] : [])));
      },
    };
  },
};
