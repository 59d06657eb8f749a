// The diffusion model for conflict tasks with DMCfun's parameter names, units and 1 ms steps.
import { isInvalid, type Model, type ModelParameter } from "@firstpass/core";
import { congruencySchema, distractorSigns } from "@firstpass/numerics/congruency";
import { dmcPaper, dmcGuess, type Kind, positive, real } from "./common.ts";
import { continuousOf, courseOf, type Settings, walkOf } from "./dmcfun-process.ts";
import { toDmcfunUnits } from "./units.ts";

const time = { domain: [0, Infinity], unit: "ms" } as const;
const drift = { ...real, unit: "1/ms" } as const;

/** With dmcSim's values and dmcFit's ranges. A parameter that the settings leave without effect is fixed. */
function parameters({ spDist, drDist, resDist }: Settings): ModelParameter[] {
  const rows: [name: string, value: number, range: [number, number], free: boolean, kind: Kind, description: string][] =
    [
      ["amp", 20, [0, 40], true, real, "Amplitude of the pulse"],
      ["tau", 30, [5, 300], true, { ...time, positive: true }, "Time scale of the pulse"],
      ["drc", 0.5, [0.1, 1], drDist === 0, drift, "Controlled drift, if drDist is 0"],
      ["bnds", 75, [20, 150], true, positive, "Bound: half the separation"],
      ["bndsRate", 0, [0, 1], false, { domain: [-Infinity, 1] }, "Share of the bound that collapses"],
      ["bndsSaturation", 0, [0, 500], false, time, "Time by which half of the collapse is over"],
      ["resMean", 300, [200, 800], resDist > 0, time, "Mean of the residual time"],
      ["resSD", 30, [5, 100], resDist > 0, time, "SD of the residual time"],
      ["aaShape", 2, [1, 3], true, { domain: [1, Infinity] }, "Shape of the pulse"],
      ["spShape", 3, [2, 4], spDist === 1, positive, "Shape of the beta start"],
      ["spBias", 0, [-20, 20], false, real, "Shift of the start towards the correct response"],
      ["sigm", 4, [1, 10], false, positive, "SD of the noise in 1 ms"],
      ["drOnset", 0, [0, 200], false, time, "Delay of the target, and so of the controlled drift"],
      ["drShape", 3, [1, 6], false, positive, "Shape of the beta drift"],
      ["spLower", -Infinity, [-150, 0], false, real, "Lower end of the start's range; -Infinity stands for -bnds"],
      ["spUpper", Infinity, [0, 150], false, real, "Upper end of the start's range; Infinity stands for bnds"],
      ["drLower", 0.1, [0, 1], false, drift, "Lower end of the drift's range"],
      ["drUpper", 0.7, [0.1, 1.5], false, drift, "Upper end of the drift's range"],
    ];
  return rows.map(([name, value, range, free, kind, description]) => ({
    name,
    description,
    ...kind,
    value,
    range,
    fixed: !free,
  }));
}

export const dmcfun: Model = {
  name: "dmcfun",
  description: "Diffusion model for conflict tasks, in milliseconds, with DMCfun's parameter names and 1 ms steps",
  references: [dmcPaper],
  options: {
    type: "object",
    additionalProperties: false,
    properties: {
      congruency: congruencySchema,
      spDist: { enum: [0, 1, 2], description: "The start: 0 constant (default), 1 beta, 2 uniform." },
      drDist: { enum: [0, 1, 2], description: "The controlled drift: 0 constant (default), 1 beta, 2 uniform." },
      resDist: { enum: [0, 1, 2], description: "The residual time: 0 none, 1 normal (default), 2 uniform." },
      tmax: {
        type: "integer",
        minimum: 1,
        maximum: 100000,
        description: "Milliseconds after which a trial stays undecided. Default 1000.",
      },
      process: { enum: ["walk", "continuous"], description: "DMCfun's 1 ms walk (default), or its continuous limit." },
    },
  },
  define(options) {
    const { spDist = 0, drDist = 0, resDist = 1, tmax = 1000 } = options as Partial<Settings>;
    const settings = { spDist, drDist, resDist, tmax };
    const signs = distractorSigns(options);
    const state = options.process === "continuous" ? continuousOf : walkOf;
    return {
      parameters: parameters(settings),
      responses: ["corr", "err"],
      factors: signs.factors,
      process(cell) {
        const course = courseOf(cell.values, settings, cell.correct === 0 ? 1 : -1, signs.of(cell));
        return isInvalid(course) ? course : state(course);
      },
      guess: (trials, cell) => toDmcfunUnits(dmcGuess(trials, cell, resDist > 0)),
    };
  },
};
