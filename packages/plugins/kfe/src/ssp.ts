// The shrinking spotlight model in seconds, with dRiftDM's parameter names.
import type { Diffusion, Model, ModelParameter, Variability, Varying } from "@firstpass/core";
import { congruencySchema, distractorSigns } from "@firstpass/numerics/congruency";
import { ezDiffusion } from "@firstpass/numerics/ez";
import { normalCdf } from "@firstpass/numerics/normal";

const real = { domain: [-Infinity, Infinity] } as const;
const positive = { domain: [0, Infinity], positive: true } as const;
const time = { domain: [0, Infinity], unit: "s" } as const;

const all: readonly ModelParameter[] = [
  { name: "b", description: "Bound: half the separation", ...positive, value: 0.6, range: [0.15, 1.2] },
  { name: "non_dec", description: "Centre of the non-decision time", ...time, value: 0.3, range: [0.15, 0.6] },
  { name: "range_non_dec", description: "Width of the non-decision time", ...time, value: 0.05, range: [0.01, 0.4] },
  { name: "p", description: "Perceptual input of each item", unit: "1/s", ...real, value: 3.3, range: [1, 7] },
  { name: "sd_0", description: "First width of the spotlight, in items", ...positive, value: 1.2, range: [0.5, 3.2] },
  {
    name: "r",
    description: "Rate of shrinking",
    unit: "1/s",
    domain: [0, Infinity],
    value: 10,
    range: [3, 30],
    fixed: true,
  },
  {
    name: "range_start",
    description: "Width of the start, in units of b",
    domain: [0, 2],
    value: 0.5,
    range: [0.01, 1.5],
  },
  {
    name: "sign",
    description: "The flankers' input, over the target's",
    ...real,
    value: 1,
    range: [-1, 1],
    fixed: true,
  },
  { name: "sigma", description: "Noise", ...positive, value: 1, range: [0.1, 4], fixed: true },
];

/**
 * target + (flankers - target) F, where F = 2 Phi(-0.5 / w) is the share of a normal spotlight of width
 * w = max(width - rate t, 0.001) that misses the target. F is 0 to all digits long before that limit, so it is no kink.
 */
function spotlightDrift(target: number, flankers: number, width: number, rate: number): Varying {
  return {
    values(times, out) {
      for (let i = 0; i < times.length; i++) {
        const now = width - rate * times[i];
        out[i] = now > 0.05 ? target + (flankers - target) * 2 * normalCdf(-0.5 / now) : target;
      }
    },
  };
}

function around(centre: number, width = 0): Variability {
  return width > 0
    ? { kind: "uniform", range: [centre - width / 2, centre + width / 2] }
    : { kind: "constant", value: centre };
}

export const ssp: Model = {
  name: "ssp",
  description: "Shrinking spotlight model of the flanker task, with dRiftDM's parameter names",
  references: [
    "White, C. N., Ratcliff, R., & Starns, J. J. (2011). Diffusion models of the flanker task: Discrete versus " +
      "gradual attentional selection. Cognitive Psychology, 63, 210-238.",
  ],
  options: {
    type: "object",
    additionalProperties: false,
    properties: {
      congruency: congruencySchema,
      start: { enum: ["point", "uniform"], description: "How the start varies. Default point." },
      nonDecision: { enum: ["uniform", "constant"], description: "How the non-decision time varies. Default uniform." },
    },
  },
  define(options) {
    const signs = distractorSigns(options);
    const absent = [
      options.start !== "uniform" && "range_start",
      options.nonDecision === "constant" && "range_non_dec",
    ];
    return {
      parameters: all.filter(({ name }) => !absent.includes(name)),
      responses: ["corr", "err"],
      factors: signs.factors,
      process(cell) {
        const { b, non_dec, range_non_dec = 0, p, sd_0, r, range_start = 0, sign, sigma } = cell.values;
        if (range_non_dec > 2 * non_dec)
          return { invalid: "range_non_dec is more than twice non_dec, which makes some non-decision times negative" };
        const target = cell.correct === 0 ? p : -p;
        const flankers = sign * signs.of(cell) * target;
        const residual = around(non_dec, range_non_dec);
        const process: Diffusion = {
          kind: "diffusion",
          drift: flankers === target ? target : spotlightDrift(target, flankers, sd_0, r),
          noise: sigma,
          bound: b,
          start: around(0, range_start * b),
          nonDecision: [residual, residual],
        };
        return process;
      },
      guess(trials, cell) {
        const { drift, bound, nonDecision } = ezDiffusion(trials);
        const varies = options.nonDecision !== "constant";
        // The earliest non-decision time must stay below the fastest response, as EZ's is.
        const delay = { non_dec: nonDecision + (varies ? 0.03 : 0), range_non_dec: 0.1 };
        return { p: cell.correct === 0 ? drift : -drift, b: bound, ...delay };
      },
    };
  },
};
