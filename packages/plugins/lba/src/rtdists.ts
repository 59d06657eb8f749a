// The LBA under the names and conventions of rtdists.
import type { DistributionFunction, Random, RValue } from "@firstpass/core";
import {
  type Arguments,
  count,
  flag,
  numbers,
  points,
  recycled,
  refusal,
  scalar,
  spreadFrame,
  vector,
} from "@firstpass/numerics/arguments";
import { cdfAt, quantileAt } from "@firstpass/numerics/distribution";
import type { Race } from "./race.ts";
import { readRaces } from "./rtdists-arguments.ts";
import { solveRace } from "./solver.ts";

const shared = ["A", "b", "t0", "...", "st0", "distribution", "args.dist", "silent"];

/** Fills `out` for ascending points. NaN stands for NA. */
type Evaluate = (race: Race, response: number, points: Float64Array, out: Float64Array) => void;

/** The positions from 0 to `length` - 1, grouped by their keys. */
function groups(length: number, keyOf: (i: number) => string): Iterable<number[]> {
  const found = new Map<string, number[]>();
  for (let i = 0; i < length; i++) {
    const key = keyOf(i);
    if (!found.get(key)?.push(i)) found.set(key, [i]);
  }
  return found.values();
}

/** A function of times or probabilities, which are its first argument. Without `response`, accumulator 1 wins. */
function pointwise(
  name: string,
  names: readonly string[],
  prepare: (args: Arguments) => Evaluate,
): DistributionFunction {
  const [first] = names;
  const hasResponse = names.includes("response");
  const call = (whole: Arguments): RValue => {
    const args = hasResponse ? spreadFrame(whole, first, "response") : whole;
    const xs = points(args, first);
    const races = readRaces(args, names, 2);
    const responses = hasResponse && xs.length > 0 ? numbers(args, "response") : [1];
    for (const response of responses)
      if (response === null || !Number.isInteger(response) || response < 1 || response > races.accumulators)
        throw refusal("response", `must be a whole number from 1 to ${races.accumulators}, not ${response ?? "NA"}`);
    const evaluate = prepare(args);
    const values = [...xs];
    for (const group of groups(xs.length, (i) => `${recycled(responses, i)},${races.key(i)}`)) {
      const race = races.race(group[0]);
      const known = group.filter((i) => xs[i] !== null && !Number.isNaN(xs[i]));
      known.sort((i, j) => (xs[i] as number) - (xs[j] as number) || 0);
      const ascending = Float64Array.from(known, (i) => xs[i] as number);
      const out = new Float64Array(known.length).fill(NaN);
      if (race) evaluate(race, (recycled(responses, group[0]) as number) - 1, ascending, out);
      known.forEach((i, at) => (values[i] = Number.isNaN(out[at]) ? null : out[at]));
    }
    return vector(values);
  };
  return { name: `rtdists::${name}`, arguments: names, call };
}

const density = (): Evaluate => (race, response, times, out) => solveRace(race).density(response, times, out);
const cdf = (): Evaluate => (race, response, times, out) => solveRace(race).cdf(response, times, out);

/** `interval` only confines rtdists' search, so it is accepted and has no effect. */
function quantile(args: Arguments): Evaluate {
  const scaled = flag(args, "scale_p", false);
  const latest = scalar(args, "scale_max", Infinity);
  return (race, response, levels, out) => {
    const distribution = solveRace(race);
    const mass = scaled ? cdfAt(distribution, response, latest) : 1;
    levels.forEach((p, i) => {
      if (scaled && p === 1) out[i] = latest;
      else if (p === 0) out[i] = race.runners[response].onset;
      else out[i] = mass > 0 && p <= 1 ? quantileAt(distribution, response, p * mass) : NaN;
    });
  };
}

/** Rows are in trial order. As in rtdists, a trial in which no accumulator finishes is left out. */
function draw(args: Arguments, random: Random): RValue {
  const n = count(args, "n");
  const races = readRaces(args, ["n", ...shared], 1);
  const [winners, times] = [new Int32Array(n), new Float64Array(n)];
  for (const group of groups(n, races.key)) {
    const race = races.race(group[0]);
    if (!race) throw refusal("A", `or another parameter is NA for trial ${group[0] + 1}; draws need numbers`);
    const drawn = [new Int32Array(group.length), new Float64Array(group.length)] as const;
    solveRace(race).draw(random, ...drawn);
    group.forEach((trial, i) => ([winners[trial], times[trial]] = [drawn[0][i], drawn[1][i]]));
  }
  return {
    rt: [...times.filter((_, i) => winners[i] >= 0)],
    response: Array.from(
      winners.filter((winner) => winner >= 0),
      (winner) => winner + 1,
    ),
  };
}

export const functions: readonly DistributionFunction[] = [
  pointwise("dLBA", ["rt", "response", ...shared], density),
  pointwise("pLBA", ["rt", "response", ...shared], cdf),
  pointwise("qLBA", ["p", "response", ...shared, "interval", "scale_p", "scale_max"], quantile),
  { name: "rtdists::rLBA", arguments: ["n", ...shared], call: draw },
  pointwise("n1PDF", ["rt", ...shared], density),
  pointwise("n1CDF", ["rt", ...shared], cdf),
];
