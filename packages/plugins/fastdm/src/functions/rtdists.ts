// ddiffusion, pdiffusion, qdiffusion and rdiffusion. Their numerical settings are accepted and have no effect.
import type { DistributionFunction, RValue } from "@firstpass/core";
import {
  type Arguments,
  choice,
  count,
  elements,
  filled,
  flag,
  given,
  mapRows,
  numbers,
  type Numbers,
  points,
  recycled,
  refusal,
  rowAt,
  scalar,
  shown,
  spreadFrame,
} from "@firstpass/numerics/arguments";
import type { WienerDistribution } from "@firstpass/numerics/wiener";
import { distributionOf, faultError, faultOf, LOWER, type Parameters, UPPER } from "./parameters.ts";

const parameterNames = ["a", "v", "t0", "z", "d", "sz", "sv", "st0", "s", "precision"];

/** "upper", "lower" or a prefix of them; 1 is lower and 2 is upper. */
export function responsesOf(value: RValue, name: string): readonly number[] {
  return filled(elements(value), name).map((one) => {
    const text = typeof one === "string" && one !== "" ? one : "?";
    if (one === 2 || "upper".startsWith(text)) return UPPER;
    if (one === 1 || "lower".startsWith(text)) return LOWER;
    throw refusal(name, `must be "upper" (or 2) or "lower" (or 1), not ${shown(one)}`);
  });
}

function vectorsOf(args: Arguments): Record<keyof Parameters, Numbers> {
  const a = numbers(args, "a");
  const middle = a.map((one) => one && one / 2);
  numbers(args, "precision", 3);
  return {
    a,
    v: numbers(args, "v"),
    t0: numbers(args, "t0"),
    z: numbers(args, "z", middle),
    d: numbers(args, "d", 0),
    sz: numbers(args, "sz", 0),
    sv: numbers(args, "sv", 0),
    st0: numbers(args, "st0", 0),
    s: numbers(args, "s", 1),
  };
}

/** Undefined for invalid parameters, unless `stop` makes them an error. */
function checked(parameters: Parameters, stop: boolean): WienerDistribution | undefined {
  const fault = faultOf(parameters);
  if (fault && stop) throw faultError(parameters, fault);
  return fault ? undefined : distributionOf(parameters);
}

/** The result is as long as argument `first`. Invalid parameters give `invalid`, which fitting scripts rely on. */
function overTrials(
  passed: Arguments,
  first: string,
  invalid: number | null,
  evaluate: (distribution: WienerDistribution, response: number, at: Float64Array) => ArrayLike<number | null>,
): RValue {
  const args = spreadFrame(passed, first, "response");
  const at = points(args, first);
  const vectors = { ...vectorsOf(args), response: responsesOf(given(args, "response", "upper"), "response") };
  const stop = flag(args, "stop_on_error", false);
  return mapRows(at, vectors, at.length, (row, asked) => {
    const distribution = checked(row, stop);
    return distribution ? evaluate(distribution, row.response, asked) : Array.from(asked, () => invalid);
  });
}

function overTimes(method: "density" | "cdf"): DistributionFunction["call"] {
  return (args) =>
    overTrials(args, "rt", 0, (distribution, response, times) => {
      const out = new Float64Array(times.length);
      distribution[method](response, times, out);
      return out;
    });
}

const qdiffusion: DistributionFunction["call"] = (args) => {
  const scaled = flag(args, "scale_p", false);
  const scaleTime = scalar(args, "scale_max", Infinity);
  return overTrials(args, "p", null, (distribution, response, probabilities) => {
    const logScale = (scaled ? distribution.logCdf(response, scaleTime) : 0) - distribution.logCdf(response, Infinity);
    return Array.from(probabilities, (p) => {
      const time = p <= 1 ? distribution.quantile(response, Math.log(p) + logScale) : NaN;
      return Number.isNaN(time) ? null : time;
    });
  });
};

const rdiffusion: DistributionFunction["call"] = (args, random) => {
  const n = count(args, "n");
  const vectors = vectorsOf(args);
  const stop = flag(args, "stop_on_error", true);
  choice(args, "method", ["fastdm", "qdiffusion"]);
  const [responses, times] = [new Int32Array(n).fill(LOWER), new Float64Array(n)];
  const run = Object.values(vectors).every((one) => one.length === 1) ? n : 1;
  for (let i = 0; i < n; i += run) {
    const row = rowAt(vectors, i);
    if (!row) throw refusal(Object.entries(vectors).filter(([, one]) => recycled(one, i) === null)[0][0], "holds NA");
    checked(row, stop)?.draw(random, responses.subarray(i, i + run), times.subarray(i, i + run));
  }
  return { rt: Array.from(times), response: Array.from(responses, (one) => (one === UPPER ? "upper" : "lower")) };
};

export const rtdistsFunctions: readonly DistributionFunction[] = [
  {
    name: "rtdists::ddiffusion",
    arguments: ["rt", "response", ...parameterNames, "stop_on_error"],
    call: overTimes("density"),
  },
  {
    name: "rtdists::pdiffusion",
    arguments: ["rt", "response", ...parameterNames, "maxt", "stop_on_error", "use_precise"],
    call: overTimes("cdf"),
  },
  {
    name: "rtdists::qdiffusion",
    arguments: [
      "p",
      "response",
      ...parameterNames,
      "maxt",
      "interval",
      "scale_p",
      "scale_max",
      "stop_on_error",
      "max_diff",
    ],
    call: qdiffusion,
  },
  {
    name: "rtdists::rdiffusion",
    arguments: ["n", ...parameterNames, "stop_on_error", "maxt", "interval", "method"],
    call: rdiffusion,
  },
];
