import type { Cell, Invalid, Model, ModelParameter } from "@firstpass/core";
import type { ExGaussian, Race } from "../race.ts";
import { guessFrom, nonNegative, positive, real, responsesOf, unlessShared } from "./common.ts";

function timeParameters(suffix: string, runner: string, mu: number, sigma: number, tau: number): ModelParameter[] {
  const width = { unit: "s", ...positive, range: [0.002, 0.6] } as const;
  return [
    {
      name: `mu${suffix}`,
      description: `Mean of ${runner}'s normal part`,
      unit: "s",
      ...real,
      value: mu,
      range: [0, 2],
    },
    { name: `sigma${suffix}`, description: `SD of ${runner}'s normal part`, ...width, value: sigma },
    { name: `tau${suffix}`, description: `Mean of ${runner}'s exponential part`, ...width, value: tau },
  ];
}

const failure = { domain: [0, 1], value: 0, range: [0, 0.6], fixed: true } as const;
const shared = ["muS", "sigmaS", "tauS", "tf", "gf", "SSD"];

function raceOf({ accumulators, values }: Cell): Race | Invalid {
  const runners = accumulators.map(({ mu, sigma, tau }): ExGaussian => ({
    kind: "exgaussian",
    onset: 0,
    mu,
    sigma,
    tau,
  }));
  const { muS, sigmaS, tauS, tf, gf, SSD } = values;
  const runner: ExGaussian = { kind: "exgaussian", onset: SSD, mu: muS, sigma: sigmaS, tau: tauS };
  const stop = SSD < Infinity ? { runner, failure: tf } : undefined;
  return unlessShared(accumulators, shared) ?? { kind: "race", runners, delayRange: 0, stop, goFailure: gf };
}

export const stopSignal: Model = {
  name: "stop_signal",
  description: "Ex-Gaussian stop-signal race, with trigger and go failures",
  references: [
    "Matzke, D., Curley, S., Gong, C. Q., & Heathcote, A. (2019). Inhibiting responses to difficult choices. " +
      "Journal of Experimental Psychology: General, 148, 124-142.",
  ],
  define: (_, context) => ({
    parameters: [
      ...timeParameters("", "a go runner", 0.5, 0.05, 0.08),
      ...timeParameters("S", "the stop runner", 0.2, 0.03, 0.05),
      { name: "tf", description: "Probability that the stop runner never starts", ...failure },
      { name: "gf", description: "Probability that no go runner starts", ...failure },
      {
        name: "SSD",
        description: "Stop-signal delay; Inf on go trials",
        unit: "s",
        ...nonNegative,
        value: Infinity,
        fixed: true,
      },
    ],
    responses: responsesOf(context),
    accumulators: true,
    process: raceOf,
    guess: (trials) =>
      guessFrom(trials, ({ median, spread }) => ({ mu: median - spread / 2, sigma: 0.7 * spread, tau: 0.7 * spread })),
  }),
};
