// The options of the `diffusion` model, as types and as a JSON Schema.
import type { Options } from "@firstpass/core";
import { boundShapes } from "./diffusion-roles.ts";

export type Expression = string | number;
type Pair = readonly [Expression, Expression];

export type Spread =
  | Expression
  | { readonly uniform: Pair }
  | { readonly beta: Expression; readonly range: Pair }
  | { readonly normal: Pair; readonly range?: Pair }
  | { readonly density: Expression; readonly range: Pair };

export interface DiffusionOptions {
  readonly drift?: Expression;
  readonly bound?: Expression | { readonly shape: string };
  readonly noise?: Expression;
  readonly start?: Spread;
  readonly startScale?: "relative" | "absolute";
  readonly driftVariability?: Spread;
  readonly nonDecision?: Spread;
  readonly nonDecisionLower?: Spread;
  readonly decisionLimit?: Expression;
  readonly timeUnit?: "s" | "ms";
}

const expression = { type: ["string", "number"] };
const pair = { type: "array", items: expression, minItems: 2, maxItems: 2 };

/** Which keys go together is checked by the model, whose message can say what is missing. */
function spread(description: string): Options {
  const properties = { uniform: pair, beta: expression, normal: pair, density: expression, range: pair };
  return { description, anyOf: [expression, { type: "object", additionalProperties: false, properties }] };
}

export const diffusionSchema: Options = {
  type: "object",
  additionalProperties: false,
  examples: [
    { bound: { shape: "weibull" } },
    { bound: { shape: "linear" }, drift: "drift - 2 * x" },
    { drift: "drift * (t > 0.1)", start: { uniform: [-0.2, 0.2] }, nonDecision: { normal: [0.3, 0.03] } },
  ],
  properties: {
    drift: { ...expression, description: 'An expression of time t and evidence x. Default "drift".' },
    bound: {
      description: 'Half the separation: an expression of t, or a named shape. Default "bound".',
      anyOf: [
        expression,
        {
          type: "object",
          additionalProperties: false,
          required: ["shape"],
          properties: { shape: { enum: Object.keys(boundShapes) } },
        },
      ],
    },
    noise: { ...expression, description: "An expression of t. Default 1." },
    start: spread("Where evidence starts. Default 0, midway."),
    startScale: {
      enum: ["relative", "absolute"],
      description: "Whether the start is a fraction of the bound at time 0 (default) or evidence.",
    },
    driftVariability: spread("What each trial adds to the drift. Default nothing."),
    nonDecision: spread('The non-decision time. Default "nonDecision".'),
    nonDecisionLower: spread("The non-decision time at the lower bound. Default the same as nonDecision."),
    decisionLimit: {
      ...expression,
      description: "The decision time after which a trial stays undecided. Default none.",
    },
    timeUnit: { enum: ["s", "ms"], description: "The unit of t, and of all times and rates of the model. Default s." },
  },
};
