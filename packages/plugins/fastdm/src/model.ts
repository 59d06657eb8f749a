import type { Cell, Diffusion, Invalid, Model, ModelParameter, Values, Variability } from "@firstpass/core";
import { ezDiffusion } from "@firstpass/numerics/ez";

const positive = { domain: [0, Infinity], positive: true } as const;
const variability = { domain: [0, Infinity], value: 0, fixed: true } as const;

/** In the order of rtdists' arguments. */
function parametersOf(relative: boolean): ModelParameter[] {
  const unit = relative ? "share of a" : undefined;
  const start = { name: "z", description: "Start, measured from the lower boundary", unit, fixed: true };
  return [
    { name: "a", description: "Boundary separation", ...positive, value: 1, range: [0.3, 5] },
    {
      name: "v",
      description: "Mean drift towards the upper boundary",
      unit: "1/s",
      domain: [-Infinity, Infinity],
      value: 1,
      range: [-10, 10],
    },
    { name: "t0", description: "Least non-decision time", unit: "s", domain: [0, Infinity], value: 0.3, range: [0, 1] },
    relative
      ? { ...start, domain: [0, 1], positive: true, value: 0.5, range: [0.05, 0.95] }
      : { ...start, ...positive, derived: "a / 2", range: [0.05, 4] },
    {
      name: "d",
      description: "Non-decision time of lower responses less that of upper ones",
      unit: "s",
      ...variability,
      domain: [-Infinity, Infinity],
      range: [-0.2, 0.2],
    },
    { name: "sz", description: "Range of the uniform start", unit, ...variability, range: [0, relative ? 0.9 : 2] },
    { name: "sv", description: "Standard deviation of the drift", unit: "1/s", ...variability, range: [0, 5] },
    {
      name: "st0",
      description: "Range of the non-decision time, above t0",
      unit: "s",
      ...variability,
      range: [0, 0.6],
    },
    { name: "s", description: "Noise (diffusion constant)", ...positive, value: 1, fixed: true, range: [0.05, 4] },
  ];
}

function uniform(from: number, width: number): Variability {
  return width > 0 ? { kind: "uniform", range: [from, from + width] } : { kind: "constant", value: from };
}

function processOf({ values }: Cell, relative: boolean): Diffusion | Invalid {
  const { a, v, t0, d, sv, st0, s } = values;
  const z = relative ? values.z * a : values.z;
  const sz = relative ? values.sz * a : values.sz;
  if (!(z - sz / 2 > 0 && z + sz / 2 < a))
    return { invalid: `z - sz/2 and z + sz/2 must lie between 0 and ${relative ? 1 : "a"}` };
  if (t0 < Math.abs(d) / 2) return { invalid: "t0 must be at least half the size of d" };
  return {
    kind: "diffusion",
    drift: v,
    driftVariability: sv > 0 ? { kind: "normal", mean: 0, sd: sv } : undefined,
    noise: s,
    bound: a / 2,
    start: uniform(z - sz / 2 - a / 2, sz),
    nonDecision: [uniform(t0 - d / 2, st0), uniform(t0 + d / 2, st0)],
  };
}

export const ddm: Model = {
  name: "ddm",
  description: "The diffusion decision model, with variability of drift, start and non-decision time",
  options: {
    type: "object",
    additionalProperties: false,
    properties: {
      start: {
        description: "Whether z and sz are shares of a (relative) or in the units of a (absolute).",
        enum: ["relative", "absolute"],
        default: "relative",
      },
    },
  },
  references: [
    "Ratcliff, R., & McKoon, G. (2008). The diffusion decision model: Theory and data for two-choice decision tasks. Neural Computation, 20, 873-922.",
  ],
  define(options) {
    const relative = options.start !== "absolute";
    return {
      parameters: parametersOf(relative),
      responses: ["upper", "lower"],
      process: (cell) => processOf(cell, relative),
      guess(trials): Values {
        const { drift, bound, nonDecision } = ezDiffusion(trials);
        const scale = relative ? 1 : 2 * bound;
        return { a: 2 * bound, v: drift, t0: nonDecision, z: scale / 2, d: 0, sz: 0.1 * scale, sv: 0.5, st0: 0.1 };
      },
    };
  },
};
