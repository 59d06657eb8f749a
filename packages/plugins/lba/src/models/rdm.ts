import type { Invalid, Model, Values } from "@firstpass/core";
import type { Wald } from "../race.ts";
import { guessFrom, nonNegative, positive, raceOf, real, responsesOf, st0, t0 } from "./common.ts";

function runnerOf({ v, B, A, t0, s }: Values): Wald | Invalid {
  if (A + B === 0) return { invalid: "the threshold A + B must be above 0" };
  return { kind: "wald", onset: t0, startRange: A, gap: B, drift: v, noise: s };
}

export const rdm: Model = {
  name: "rdm",
  description: "Racing diffusion: a one-bound diffusion for each response",
  references: [
    "Tillman, G., Van Zandt, T., & Logan, G. D. (2020). Sequential sampling models without random between-trial " +
      "variability: The racing diffusion model of speeded decision making. Psychonomic Bulletin & Review, 27, 911-936.",
  ],
  define: (_, context) => ({
    parameters: [
      { name: "v", description: "Drift", unit: "1/s", ...real, value: 2, range: [0, 12] },
      { name: "B", description: "Threshold less A", ...nonNegative, value: 1, range: [0.05, 6] },
      {
        name: "A",
        description: "Upper end of the uniform start",
        ...nonNegative,
        value: 0,
        range: [0, 4],
        fixed: true,
      },
      t0,
      { name: "s", description: "Noise", ...positive, value: 1, range: [0.1, 5], fixed: true },
      st0,
    ],
    responses: responsesOf(context),
    accumulators: true,
    process: (cell) => raceOf(cell.accumulators, runnerOf),
    // A Wald time has the mean B / v and the variance B / v^3.
    guess: (trials) =>
      guessFrom(trials, ({ onset, median, spread }) => {
        const v = Math.sqrt(median - onset) / spread;
        return { v, B: v * (median - onset), t0: onset };
      }),
  }),
};
