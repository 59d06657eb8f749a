import type { Model, ModelParameter, Process, Values } from "@firstpass/core";

export type Version = "simple" | "crisk";
export const versions: readonly Version[] = ["simple", "crisk"];

/** At unit noise. Response 0 is the upper one. */
export interface CensoredWald extends Process {
  readonly kind: "cswald";
  /** Towards the upper boundary. */
  readonly drift: number;
  /** From the start to the upper boundary. */
  readonly toUpper: number;
  /** From the start to the boundary of a rival with the opposite drift. Without one, lower responses are censored. */
  readonly toLower?: number;
  readonly nonDecision: number;
}

/** In `simple` the bound is the distance from the start; in `crisk` it is the whole separation. */
export function processOf(version: Version, { drift, bound, ndt, zr, s }: Values): CensoredWald {
  const shared = { kind: "cswald", drift: drift / s, nonDecision: ndt } as const;
  if (version === "simple") return { ...shared, toUpper: bound / s };
  return { ...shared, toUpper: (bound * (1 - zr)) / s, toLower: (bound * zr) / s };
}

function parametersOf(version: Version): ModelParameter[] {
  const positive = { domain: [0, Infinity], positive: true } as const;
  const bound = version === "simple" ? "Distance from the start to the boundary" : "Boundary separation";
  return [
    {
      name: "drift",
      description: "Drift towards the upper boundary",
      unit: "1/s",
      domain: [-Infinity, Infinity],
      value: 2,
      range: [-10, 15],
    },
    { name: "bound", description: bound, ...positive, value: 1, range: [0.1, 6] },
    { name: "ndt", description: "Non-decision time", unit: "s", domain: [0, Infinity], value: 0.3, range: [0, 1] },
    {
      name: "zr",
      description: version === "simple" ? "Has no effect in this version" : "Start, measured from the lower boundary",
      unit: "share of bound",
      domain: [0, 1],
      positive: true,
      value: 0.5,
      range: [0.05, 0.95],
      fixed: true,
    },
    { name: "s", description: "Noise (diffusion constant)", ...positive, value: 1, range: [0.05, 4], fixed: true },
  ];
}

export const cswald: Model = {
  name: "cswald",
  description: "The censored shifted Wald model, for tasks with few errors",
  options: {
    type: "object",
    additionalProperties: false,
    properties: {
      version: {
        description: "simple: a lower response is a censored upper one. crisk: two Wald accumulators race.",
        enum: versions,
        default: "simple",
      },
    },
  },
  references: [
    "Miller, R., Scherbaum, S., Heck, D. W., Goschke, T., & Enge, S. (2018). On the relation between the (censored) shifted Wald and the Wiener distribution as measurement models for choice response times. Applied Psychological Measurement, 42, 116-135.",
  ],
  define(options) {
    const version = options.version === "crisk" ? "crisk" : "simple";
    return {
      parameters: parametersOf(version),
      responses: ["upper", "lower"],
      process: ({ values }) => (values.zr < 1 ? processOf(version, values) : { invalid: "zr must be below 1" }),
      guess({ times: [upper, lower] }): Values {
        const all = [...upper, ...lower];
        if (all.length === 0) return {};
        // The Wald's maximum-likelihood estimates, given a shift somewhat below the fastest response.
        const ndt = 0.75 * Math.max(Math.min(upper[0] ?? Infinity, lower[0] ?? Infinity), 0.001);
        const mean = all.reduce((sum, time) => sum + (time - ndt), 0) / all.length;
        const excess = all.reduce((sum, time) => sum + 1 / (time - ndt), 0) / all.length - 1 / mean;
        const distance = excess > 0.1 ? 1 / Math.sqrt(excess) : 1;
        const speed = mean > 0 ? distance / mean : 1;
        if (version === "simple") return { drift: speed, bound: distance, ndt };
        return { drift: (speed * (upper.length - lower.length)) / all.length, bound: 2 * distance, ndt };
      },
    };
  },
};
