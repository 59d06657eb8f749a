// The diffusion model for conflict tasks in seconds, with dRiftDM's parameter names.
import type { Diffusion, Model, ModelParameter, Values, Variability } from "@firstpass/core";
import { congruencySchema, distractorSigns } from "@firstpass/numerics/congruency";
import { dmcGuess, dmcPaper, positive, real, uniformAround } from "./common.ts";
import { withoutPole } from "./pole.ts";
import { PulseDrift } from "./pulse.ts";

const time = { domain: [0, Infinity], unit: "s" } as const;

/** One way for a quantity to vary between trials, with the parameters that it adds. */
interface Variant {
  readonly parameters: readonly ModelParameter[];
  variability(values: Values): Variability;
}

const starts: Readonly<Record<string, Variant>> = {
  beta: {
    parameters: [{ name: "alpha", description: "Shape of the beta start", ...positive, value: 4, range: [2, 8] }],
    variability: ({ alpha, b }) => ({ kind: "beta", shape: alpha, range: [-b, b] }),
  },
  point: { parameters: [], variability: () => ({ kind: "constant", value: 0 }) },
  uniform: {
    parameters: [
      {
        name: "range_start",
        description: "Width of the uniform start, in units of b",
        domain: [0, 2],
        value: 0.5,
        range: [0.01, 1.5],
      },
    ],
    variability: ({ range_start, b }) => uniformAround(0, range_start * b),
  },
};

const nonDecisions: Readonly<Record<string, Variant>> = {
  normal: {
    parameters: [
      { name: "sd_non_dec", description: "SD of the non-decision time", ...time, value: 0.02, range: [0.005, 0.1] },
    ],
    variability: ({ non_dec, sd_non_dec }) =>
      sd_non_dec > 0
        ? { kind: "normal", mean: non_dec, sd: sd_non_dec, range: [0, Infinity] }
        : { kind: "constant", value: non_dec },
  },
  constant: { parameters: [], variability: ({ non_dec }) => ({ kind: "constant", value: non_dec }) },
  uniform: {
    parameters: [
      {
        name: "range_non_dec",
        description: "Width of the non-decision time",
        ...time,
        value: 0.05,
        range: [0.01, 0.4],
      },
    ],
    variability: ({ non_dec, range_non_dec }) => uniformAround(non_dec, range_non_dec),
  },
};

function parameters(start: Variant, nonDecision: Variant): ModelParameter[] {
  return [
    { name: "muc", description: "Controlled drift", unit: "1/s", ...real, value: 4, range: [0.5, 9] },
    { name: "b", description: "Bound: half the separation", ...positive, value: 0.6, range: [0.15, 1.2] },
    { name: "non_dec", description: "Centre of the non-decision time", ...time, value: 0.3, range: [0.15, 0.6] },
    ...nonDecision.parameters,
    { name: "tau", description: "Time scale of the pulse", unit: "s", ...positive, value: 0.04, range: [0.015, 0.25] },
    { name: "a", description: "Shape of the pulse", domain: [1, Infinity], value: 2, range: [1.2, 3], fixed: true },
    { name: "A", description: "Amplitude of the pulse", ...real, value: 0.1, range: [0.005, 0.3] },
    ...start.parameters,
    { name: "sigma", description: "Noise", ...positive, value: 1, range: [0.1, 4], fixed: true },
  ];
}

export const dmc: Model = {
  name: "dmc",
  description: "Diffusion model for conflict tasks, in seconds, with dRiftDM's parameter names",
  references: [dmcPaper],
  options: {
    type: "object",
    additionalProperties: false,
    properties: {
      congruency: congruencySchema,
      start: { enum: Object.keys(starts), description: "How the start varies. Default beta." },
      nonDecision: {
        enum: Object.keys(nonDecisions),
        description: "How the non-decision time varies. Default normal.",
      },
      pulseShift: {
        type: "number",
        minimum: 0,
        description: "Seconds by which the pulse is ahead of the trial, unless a is exactly 2. Default 0.",
      },
    },
  },
  define(options) {
    const signs = distractorSigns(options);
    const start = starts[(options.start ?? "beta") as string];
    const nonDecision = nonDecisions[(options.nonDecision ?? "normal") as string];
    const pulseShift = (options.pulseShift ?? 0) as number;
    return {
      parameters: parameters(start, nonDecision),
      responses: ["corr", "err"],
      factors: signs.factors,
      process(cell) {
        const { muc, b, tau, a, A, sigma } = cell.values;
        const residual = nonDecision.variability(cell.values);
        if (residual.kind === "uniform" && residual.range[0] < 0)
          return { invalid: "range_non_dec is more than twice non_dec, which makes some non-decision times negative" };
        const towards = cell.correct === 0 ? 1 : -1;
        const pulse = { amplitude: towards * signs.of(cell) * A, tau, shape: a };
        const process: Diffusion = {
          kind: "diffusion",
          drift: pulse.amplitude === 0 ? towards * muc : new PulseDrift(towards * muc, pulse, a === 2 ? 0 : pulseShift),
          noise: sigma,
          bound: b,
          start: start.variability(cell.values),
          nonDecision: [residual, residual],
        };
        return pulseShift > 0 ? process : withoutPole(process, pulse);
      },
      guess: (trials, cell) => dmcGuess(trials, cell, nonDecision === nonDecisions.normal),
    };
  },
};
