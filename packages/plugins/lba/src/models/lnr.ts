import type { Model, Values } from "@firstpass/core";
import type { Ballistic } from "../race.ts";
import { guessFrom, positive, raceOf, real, responsesOf, st0, t0 } from "./common.ts";

/** A log-normal time is a unit distance over a log-normal rate. */
function runnerOf({ meanlog, sdlog, t0 }: Values): Ballistic {
  const drift = { kind: "lognormal", meanLog: -meanlog, sdLog: sdlog } as const;
  return { kind: "ballistic", onset: t0, startRange: 0, gap: 1, drift };
}

export const lnr: Model = {
  name: "lnr",
  description: "Log-normal race",
  references: [
    "Heathcote, A., & Love, J. (2012). Linear deterministic accumulator models of simple choice. " +
      "Frontiers in Psychology, 3, 292.",
  ],
  define: (_, context) => ({
    parameters: [
      { name: "meanlog", description: "Mean of the log finishing time in seconds", ...real, value: -1, range: [-4, 3] },
      { name: "sdlog", description: "SD of the log finishing time", ...positive, value: 0.5, range: [0.05, 3] },
      t0,
      st0,
    ],
    responses: responsesOf(context),
    accumulators: true,
    process: (cell) => raceOf(cell.accumulators, runnerOf),
    guess: (trials) =>
      guessFrom(trials, ({ onset, median, spread }) => ({
        meanlog: Math.log(median - onset),
        sdlog: Math.min(spread / (median - onset), 1.5),
        t0: onset,
      })),
  }),
};
