// What the race models share.
import {
  type CellTrials,
  InputError,
  type Invalid,
  type ModelContext,
  type ModelParameter,
  type Values,
} from "@firstpass/core";
import type { Race, Runner } from "../race.ts";

type Domain = Pick<ModelParameter, "domain" | "positive" | "unit">;

export const real: Domain = { domain: [-Infinity, Infinity] };
export const positive: Domain = { domain: [0, Infinity], positive: true };
export const nonNegative: Domain = { domain: [0, Infinity] };

export const t0: ModelParameter = {
  name: "t0",
  description: "Least non-decision time",
  unit: "s",
  ...nonNegative,
  value: 0.2,
  range: [0, 1],
};

export const st0: ModelParameter = {
  name: "st0",
  description: "Width of a uniform delay that all accumulators share",
  unit: "s",
  ...nonNegative,
  value: 0,
  range: [0, 0.6],
  fixed: true,
};

export function responsesOf(context: ModelContext): readonly string[] {
  const responses = context.responses ?? ["r1", "r2"];
  if (responses.length === 0) throw new InputError("A race needs at least one response. List them under responses.");
  return responses;
}

/** Invalid if one of these parameters, which belong to the whole race, differs between accumulators. */
export function unlessShared(accumulators: readonly Values[], names: readonly string[]): Invalid | undefined {
  for (const name of names)
    for (let i = 1; i < accumulators.length; i++)
      if (accumulators[i][name] !== accumulators[0][name])
        return { invalid: `${name} is shared by all accumulators, so it cannot vary by R or M` };
  return undefined;
}

const delay = ["st0"];

/** The race of one runner for each accumulator, with st0 as its shared delay. */
export function raceOf(
  accumulators: readonly Values[],
  runnerOf: (values: Values) => Runner | Invalid,
): Race | Invalid {
  const runners: Runner[] = [];
  for (const values of accumulators) {
    const runner = runnerOf(values);
    if ("invalid" in runner) return runner;
    runners.push(runner);
  }
  return unlessShared(accumulators, delay) ?? { kind: "race", runners, delayRange: accumulators[0].st0 };
}

export interface Timing {
  /** Well below the fastest response, so that every trial has a density. */
  readonly onset: number;
  readonly median: number;
  /** The sd of a normal distribution with the same quartiles, but at least a tenth of the median. */
  readonly spread: number;
}

/** Start values from a cell's times over all responses; none for a cell without any. */
export function guessFrom(trials: CellTrials, guess: (timing: Timing) => Values): Values {
  const times = Float64Array.from(trials.times.flatMap((some) => [...some])).sort();
  const at = (share: number): number => times[Math.floor(share * times.length)];
  if (!(at(0.5) > 0)) return {};
  const spread = Math.max((at(0.75) - at(0.25)) / 1.35, at(0.5) / 10);
  return guess({ onset: Math.max(times[0] / 2, 0), median: at(0.5), spread });
}
