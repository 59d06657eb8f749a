// dmcSim(), dmcSims() and the cost functions.
import {
  define,
  entries,
  fail,
  foreign,
  list,
  rowCount,
  range,
  take,
  unfactor,
  type Args,
  type Entry,
  type Functions,
  type Interpreter,
  type Value,
} from "@firstpass/adapter-r";
import { overloaded, payloadOf, rematch, wholeNumber } from "@firstpass/adapter-r/porting";
import type { Coefficient } from "@firstpass/spec";
import { binsOf, checkBins, observedOf, withRaw, type Bins, type Observed } from "./observed.ts";

/** The options and parameters of the model dmcfun. */
export interface Process {
  readonly options: Readonly<Record<string, number>>;
  readonly parameters: Readonly<Record<string, number | Coefficient>>;
  /** Milliseconds. */
  readonly rtMax: number;
}

export interface Simulation extends Process {
  readonly kind: "simulation";
  readonly bins: Bins;
  readonly trials: number;
  readonly seed?: number;
}

export interface Scoring {
  readonly kind: "scoring";
  readonly simulation: Simulation;
  readonly observed: Observed;
  readonly cost: string;
}

const leading = `amp = 20, tau = 30, drc = 0.5, bnds = 75, resDist = 1, resMean = 300, resSD = 30, aaShape = 2, spShape = 3,
  sigm = 4, nTrl = 100000, tmax = 1000, spDist = 0, spLim = c(-75, 75), spBias = 0`;
const middle =
  "drDist = 0, drShape = 3, drLim = c(0.1, 0.7), rtMax = 5000, fullData, nTrlData, nDelta = 9, pDelta = c(), tDelta = 1";
const trailing = "printInputArgs, printResults, setSeed = FALSE, seedValue = 1";
const current = `${leading}, drOnset = 0, ${middle}, deltaErrors, nCAF = 5, bndsRate = 0, bndsSaturation = 0, ${trailing}`;
const of2021 = `${leading}, ${middle}, nCAF = 5, ${trailing}, drOnset = 0, bndsRate = 0, bndsSaturation = 0`;

export function distributionCode(args: Args, name: string): number {
  const code = args.number(name);
  return [0, 1, 2].includes(code) ? code : fail(`${name} must be 0 (constant), 1 (beta) or 2 (uniform).`);
}

function limits(args: Args, name: "sp" | "dr"): Record<string, number> {
  const [lower, upper, ...rest] = args.numbers(`${name}Lim`);
  if (!(lower < upper) || rest.length > 0) fail(`${name}Lim must be a lower and a higher number.`);
  return { [`${name}Lower`]: lower, [`${name}Upper`]: upper };
}

/** The settings of the controlled drift that dmcSim() and the fitters share. */
export function driftSettings(args: Args): Record<string, number> {
  const drDist = distributionCode(args, "drDist");
  const drOnset = Math.trunc(args.number("drOnset"));
  return {
    ...(drOnset !== 0 && { drOnset }),
    ...(drDist === 1 && { drShape: args.number("drShape") }),
    ...(drDist !== 0 && limits(args, "dr")),
  };
}

function simulate(args: Args): Value {
  const [spDist, drDist] = [distributionCode(args, "spDist"), distributionCode(args, "drDist")];
  const resDist = [1, 2].includes(args.number("resDist")) ? args.number("resDist") : 0;
  const inEffect = {
    amp: true,
    tau: true,
    drc: drDist === 0,
    bnds: true,
    resMean: resDist > 0,
    resSD: resDist > 0,
    aaShape: true,
    spShape: spDist === 1,
  };
  const simulation: Simulation = {
    kind: "simulation",
    options: { spDist, drDist, resDist, tmax: wholeNumber(Math.trunc(args.number("tmax")), "tmax") },
    parameters: {
      ...Object.fromEntries(
        Object.entries(inEffect).map(([name, isFree]) => [
          name,
          isFree ? { value: args.number(name) } : args.number(name),
        ]),
      ),
      ...Object.fromEntries(["bndsRate", "bndsSaturation", "spBias", "sigm"].map((name) => [name, args.number(name)])),
      ...(spDist !== 0 && limits(args, "sp")),
      ...driftSettings(args),
    },
    rtMax: args.number("rtMax"),
    bins: binsOf(args),
    trials: wholeNumber(args.number("nTrl"), "nTrl"),
    seed: args.flag("setSeed") ? args.number("seedValue") : undefined,
  };
  return foreign(["dmcsim"], simulation, true);
}

function simulateGrid(args: Args, r: Interpreter): Value {
  const grid = r.call("expand.grid", [args.get("params")]);
  const rows = range(rowCount(grid)).map((i) =>
    entries(grid).map(([name, column]): Entry => [name, unfactor(take(column, [i]))]),
  );
  return list(rows.map((row) => r.call("dmcSim", row)));
}

const cost = (name: string): Functions[string] =>
  define("resTh, resOb", (args, r) => {
    const simulation = payloadOf<Simulation>(args.get("resTh"), "simulation");
    if (!simulation) return args.get("resTh").type === "foreign" ? r.result() : fail("resTh must come from dmcSim().");
    if (payloadOf<Simulation>(args.raw("resOb"), "simulation")) return r.result();
    const observed = observedOf(r, args.raw("resOb"));
    if (name === "gs" || name === "cs") withRaw(observed, `${args.called.name}()`);
    else checkBins(observed.bins, simulation.bins, true);
    r.note(args, foreign<Scoring>(["dmccost"], { kind: "scoring", simulation, observed, cost: name }));
    return r.result();
  });

export const simulators: Functions = {
  dmcSim: overloaded([current], (args, r) => {
    const matched = rematch(args, r, current);
    // Before drOnset came in, drLim stood where drShape does now, and drShape where drDist does.
    const isOlder =
      matched.numbers("drShape").length === 2 || (matched.has("drOnset") && matched.numbers("drDist")[0] > 2);
    return simulate(isOlder ? rematch(args, r, of2021) : matched);
  }),
  dmcSims: define("params, printInputArgs, printResults", simulateGrid),
  calculateCostValueRMSE: cost("rmse"),
  calculateCostValueSPE: cost("spe"),
  calculateCostValueGS: cost("gs"),
  calculateCostValueCS: cost("cs"),
};
