// Reads the parameters of rtdists' LBA functions, which may differ by trial and by accumulator.
import type { RValue } from "@firstpass/core";
import {
  type Arguments,
  choice,
  elements,
  filled,
  flag,
  given,
  isNamedList,
  numbers,
  type Numbers,
  recycled,
  refusal,
  rowAt,
  shown,
  toNumbers,
} from "@firstpass/numerics/arguments";
import { ballistic, distributions } from "./models/lba.ts";
import type { Race, Runner } from "./race.ts";

export interface TrialRaces {
  readonly accumulators: number;
  /** Equal for trials whose parameters are equal. */
  key(trial: number): string;
  /** Null if a parameter is NA or NaN. */
  race(trial: number): Race | null;
}

function isList(value: RValue): boolean {
  return elements(value).some((one) => Array.isArray(one));
}

function entries(value: RValue, name: string): Numbers[] {
  return elements(value).map((one) => filled(toNumbers(one, name), name));
}

/** A vector has a value for each trial; a list has an entry for each accumulator. */
function byTrial(args: Arguments, name: string, accumulators: number): Numbers[] {
  const value = given(args, name);
  if (!isList(value)) return [numbers(args, name)];
  const lists = entries(value, name);
  if (lists.length === accumulators) return lists;
  throw refusal(name, `is a list of ${lists.length}, but needs an entry for each of the ${accumulators} accumulators`);
}

function rateNames(args: Arguments, distribution: string): string[] {
  if (distribution !== "gamma") return distributions[distribution].parameters.map(({ name }) => name);
  const scale = ["scale_v", "rate_v"].find((name) => Object.hasOwn(args, name));
  given(args, "shape_v");
  if (!scale) throw refusal("rate_v", 'or "scale_v" is needed for the gamma distribution');
  return ["shape_v", scale];
}

function readPosdrift(args: Arguments, distribution: string): boolean {
  const options = given(args, "args.dist", {});
  if (elements(options).length === 0) return true;
  const unknown = isNamedList(options)
    ? Object.keys(options).find((key) => key !== "posdrift" && key !== "robust")
    : "";
  if (unknown !== undefined || !isNamedList(options))
    throw refusal("args.dist", `must be a named list of posdrift and robust, not ${shown(options)}`);
  const posdrift = flag(options, "posdrift", true);
  if (!posdrift && distribution !== "norm")
    throw refusal("args.dist", "can set posdrift only for the norm distribution");
  return posdrift;
}

function check(values: Record<string, number>): void {
  for (const [name, value] of Object.entries(values)) {
    if (!Number.isFinite(value)) throw refusal(name, `must be finite, not ${value}`);
    if (name === "A" || name === "st0") {
      if (value < 0) throw refusal(name, `must be 0 or more, not ${value}`);
    } else if (value <= 0 && name !== "t0" && !name.startsWith("mean"))
      throw refusal(name, `must be above 0, not ${value}`);
  }
  if (values.b < values.A)
    throw refusal("b", `is the threshold and cannot be below A (${values.A}), as ${values.b} is`);
}

/** `known` are the function's named arguments; all others must be those of the rates. */
export function readRaces(args: Arguments, known: readonly string[], fewest: number): TrialRaces {
  const distribution = choice(args, "distribution", Object.keys(distributions));
  const { parameters, drift } = distributions[distribution];
  const names = rateNames(args, distribution);
  // A vector of rate parameters has a value for each accumulator, and a shorter one is recycled over them.
  const rates = names.map((name) => [name, filled(entries(given(args, name), name), name)] as const);
  // rtdists passes over the parameters of other distributions, so scripts that switch distribution give them all.
  const ofAny = Object.values(distributions).flatMap((one) => one.parameters.map(({ name }) => name));
  const stray = Object.keys(args).find((name) => !known.includes(name) && !ofAny.includes(name));
  if (stray) throw refusal(stray, `is unknown; these rates take ${parameters.map(({ name }) => name).join(", ")}`);
  const accumulators = Math.max(...rates.map(([, lists]) => lists.length));
  if (accumulators < fewest) throw refusal(names[0], "needs a value for each of at least two accumulators");
  const posdrift = readPosdrift(args, distribution);
  const columns = [...["A", "b", "t0"].map((name) => [name, byTrial(args, name, accumulators)] as const), ...rates];
  const st0 = numbers(args, "st0", 0);
  const vectors = Array.from({ length: accumulators }, (_, i) => ({
    ...Object.fromEntries(columns.map(([name, lists]) => [name, recycled(lists, i)])),
    st0,
  })) as Record<string, Numbers>[];
  const varying = [...new Set(vectors.flatMap(Object.values) as Numbers[])].filter((one) => one.length > 1);
  return {
    accumulators,
    key: (trial) => (varying.length === 0 ? "" : varying.map((one) => recycled(one, trial)).join()),
    race(trial) {
      const runners: Runner[] = [];
      for (const one of vectors) {
        const values = rowAt(one, trial);
        if (!values || Object.values(values).some(Number.isNaN)) return null;
        check(values);
        runners.push(ballistic(values.A, values.b - values.A, values.t0, drift(values, posdrift)) as Runner);
      }
      return { kind: "race", runners, delayRange: recycled(st0, trial) as number };
    },
  };
}
