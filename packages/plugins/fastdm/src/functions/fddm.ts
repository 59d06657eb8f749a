// dfddm and pfddm: the drift comes before the separation, the start is relative, and the longest argument sets the length.
import type { DistributionFunction, RValue } from "@firstpass/core";
import {
  type Arguments,
  commonLength,
  elements,
  flag,
  given,
  mapRows,
  numbers,
  type Numbers,
  points,
  refusal,
  shown,
  toNumbers,
} from "@firstpass/numerics/arguments";
import { WienerDistribution } from "@firstpass/numerics/wiener";
import { LOWER, UPPER } from "./parameters.ts";

function responsesOf(args: Arguments): Numbers {
  return elements(given(args, "response")).map((one) => {
    const code = typeof one === "string" ? one.charAt(0).toLowerCase() : one;
    if (code === null) return null;
    if (code === "u" || code === 2 || code === true) return UPPER;
    if (code === "l" || code === 1 || code === false) return LOWER;
    throw refusal("response", `must be "upper" (2, true) or "lower" (1, false), not ${shown(one)}`);
  });
}

type Evaluate = (distribution: WienerDistribution, response: number, times: Float64Array, log: boolean) => Float64Array;

function overTrials(args: Arguments, evaluate: Evaluate): RValue {
  const times = points(args, "rt");
  const vectors = {
    response: responsesOf(args),
    v: points(args, "v"),
    a: points(args, "a"),
    t0: points(args, "t0"),
    w: toNumbers(given(args, "w", 0.5), "w"),
    sv: toNumbers(given(args, "sv", 0), "sv"),
    sigma: toNumbers(given(args, "sigma", 1), "sigma"),
  };
  const tolerances = numbers(args, "err_tol", 1e-6);
  if (!tolerances.every((one) => one !== null && one > 0 && one < Infinity))
    throw refusal("err_tol", "must be positive and finite");
  const log = flag(args, "log", false);
  return mapRows(times, vectors, commonLength([times, tolerances, ...Object.values(vectors)]), (row, asked) => {
    const { v, a, t0, w, sv, sigma } = row;
    if (!(a > 0 && w > 0 && w < 1 && sv >= 0 && sigma > 0 && t0 >= 0)) return asked.fill(NaN);
    if (!Number.isFinite(v + a + t0 + sv + sigma)) return asked.fill(NaN);
    const delay = [t0, t0] as const;
    const distribution = new WienerDistribution({
      drift: v / sigma,
      driftSd: sv / sigma,
      toUpper: (a * (1 - w)) / sigma,
      toLower: (a * w) / sigma,
      reach: 0,
      nonDecision: [delay, delay],
    });
    return evaluate(distribution, row.response, asked, log);
  });
}

const shared = ["rt", "response", "v", "a", "t0", "w", "sv", "sigma", "err_tol", "log"];

export const fddmFunctions: readonly DistributionFunction[] = [
  {
    name: "fddm::dfddm",
    arguments: [...shared, "switch_mech", "switch_thresh", "n_terms_small", "summation_small"],
    call: (args) =>
      overTrials(args, (distribution, response, times, log) => {
        distribution[log ? "logDensity" : "density"](response, times, times);
        return times;
      }),
  },
  {
    name: "fddm::pfddm",
    arguments: [...shared, "method"],
    call: (args) =>
      overTrials(args, (distribution, response, times, log) => {
        if (log) return times.map((time) => distribution.logCdf(response, time));
        distribution.cdf(response, times, times);
        return times;
      }),
  },
];
