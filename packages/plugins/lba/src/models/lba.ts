import { InputError, type Invalid, type Model, type ModelParameter, type Values } from "@firstpass/core";
import type { Ballistic, Drift } from "../race.ts";
import { guessFrom, nonNegative, positive, raceOf, real, responsesOf, st0, t0 } from "./common.ts";

interface Rates {
  readonly parameters: readonly ModelParameter[];
  drift(values: Values, posdrift: boolean): Drift;
}

/** About the median rate at each distribution's default values. */
const typicalRate = 2;

const shape: ModelParameter = {
  name: "shape_v",
  description: "Shape of the rates",
  ...positive,
  value: 2,
  range: [0.1, 30],
};
const scale: ModelParameter = { name: "scale_v", description: "Scale of the rates", ...positive, range: [0.02, 20] };

/** The distributions of the rates, under rtdists' names. */
export const distributions: Readonly<Record<string, Rates>> = {
  norm: {
    parameters: [
      {
        name: "mean_v",
        description: "Mean rate, before any cut at 0",
        unit: "1/s",
        ...real,
        value: 2,
        range: [-5, 10],
      },
      {
        name: "sd_v",
        description: "SD of the rates",
        unit: "1/s",
        ...positive,
        value: 1,
        range: [0.05, 5],
        fixed: true,
      },
    ],
    drift: (values, posdrift) => ({ kind: "normal", mean: values.mean_v, sd: values.sd_v, positive: posdrift }),
  },
  gamma: {
    parameters: [
      shape,
      { ...scale, value: 1, fixed: true },
      {
        ...scale,
        name: "rate_v",
        description: "Inverse scale of the rates, in place of scale_v",
        value: 1,
        fixed: true,
      },
    ],
    drift: ({ shape_v, scale_v = 1, rate_v = 1 }) => ({ kind: "gamma", shape: shape_v, scale: scale_v / rate_v }),
  },
  frechet: {
    parameters: [shape, { ...scale, value: 1.7 }],
    drift: (values) => ({ kind: "frechet", shape: values.shape_v, scale: values.scale_v }),
  },
  lnorm: {
    parameters: [
      { name: "meanlog_v", description: "Mean of the log rates", ...real, value: 0.7, range: [-4, 4] },
      { name: "sdlog_v", description: "SD of the log rates", ...positive, value: 0.5, range: [0.05, 3] },
    ],
    drift: (values) => ({ kind: "lognormal", meanLog: values.meanlog_v, sdLog: values.sdlog_v }),
  },
};

const startRange: ModelParameter = {
  name: "A",
  description: "Upper end of the uniform start",
  ...nonNegative,
  value: 0.5,
  range: [0.01, 5],
};
const gap: ModelParameter = {
  name: "B",
  description: "Threshold less A",
  ...nonNegative,
  value: 0.5,
  range: [0.01, 5],
};
const threshold: ModelParameter = { name: "b", description: "Threshold", ...positive, value: 1, range: [0.02, 10] };

export function ballistic(startRange: number, gap: number, onset: number, drift: Drift): Ballistic | Invalid {
  if (gap < 0) return { invalid: "the threshold b is below A, the highest start" };
  if (gap + startRange === 0) return { invalid: "the threshold must be above 0" };
  return { kind: "ballistic", onset, startRange, gap, drift };
}

export const lba: Model = {
  name: "lba",
  description: "Linear ballistic accumulator, with any number of accumulators",
  references: [
    "Brown, S. D., & Heathcote, A. (2008). The simplest complete model of choice response time: Linear ballistic " +
      "accumulation. Cognitive Psychology, 57, 153-178.",
  ],
  options: {
    type: "object",
    properties: {
      distribution: { enum: Object.keys(distributions), default: "norm", description: "The distribution of the rates" },
      posdrift: { type: "boolean", default: true, description: "Cut each accumulator's normal rates at 0" },
      threshold: {
        enum: ["gap", "absolute"],
        default: "gap",
        description: "Take B = b - A, or the threshold b itself",
      },
    },
    additionalProperties: false,
  },
  define(options, context) {
    const rates = distributions[(options.distribution as string | undefined) ?? "norm"];
    const posdrift = options.posdrift !== false;
    const absolute = options.threshold === "absolute";
    if (!posdrift && rates !== distributions.norm)
      throw new InputError("posdrift: false needs distribution: norm, since the other rates are always positive.");
    const runnerOf = (values: Values): Ballistic | Invalid =>
      ballistic(values.A, absolute ? values.b - values.A : values.B, values.t0, rates.drift(values, posdrift));
    return {
      parameters: [startRange, absolute ? threshold : gap, t0, ...rates.parameters, st0],
      responses: responsesOf(context),
      accumulators: true,
      process: (cell) => raceOf(cell.accumulators, runnerOf),
      guess: (trials) =>
        guessFrom(trials, ({ onset, median }) => {
          // The mean distance to go is B + A / 2.
          const distance = typicalRate * (median - onset);
          const reach: Values = absolute ? { b: 1.3 * distance } : { B: 0.7 * distance };
          return { A: 0.6 * distance, ...reach, t0: onset };
        }),
    };
  },
};
