// bmm's dcswald, pcswald, qcswald and rcswald. Responses are 1 for upper and 0 for lower.
import type { DistributionFunction, RValue, Values } from "@firstpass/core";
import {
  type Arguments,
  choice,
  commonLength,
  count,
  flag,
  mapRows,
  numbers,
  type Numbers,
  points,
  refusal,
  rowAt,
} from "@firstpass/numerics/arguments";
import { logComplement, waldLogCdf, waldLogSurvival } from "@firstpass/numerics/wald";
import { risingRoot, WienerDistribution } from "@firstpass/numerics/wiener";
import { logLikelihood } from "./distributions.ts";
import { type CensoredWald, processOf, versions } from "./model.ts";

const parameterNames = ["drift", "bound", "ndt", "zr", "s"] as const;

/** A vector whose elements are NA or pass the test. */
function checked(
  args: Arguments,
  name: string,
  test: (x: number) => boolean,
  rule: string,
  fallback?: number,
): Numbers {
  const values = numbers(args, name, fallback);
  const wrong = values.find((one) => one !== null && !test(one));
  if (wrong !== undefined) throw refusal(name, `must be ${rule}, not ${wrong}`);
  return values;
}

function vectorsOf(args: Arguments): Record<(typeof parameterNames)[number], Numbers> {
  const isPositive = (x: number): boolean => x > 0 && x < Infinity;
  return {
    drift: checked(args, "drift", Number.isFinite, "finite"),
    bound: checked(args, "bound", isPositive, "positive and finite"),
    ndt: checked(args, "ndt", isPositive, "positive and finite"),
    zr: checked(args, "zr", (x) => x > 0 && x < 1, "between 0 and 1", 0.5),
    s: checked(args, "s", isPositive, "positive and finite", 1),
  };
}

/** `response` reaches `evaluate` as the process's index: 0 is upper. */
function overTrials(
  args: Arguments,
  first: string,
  evaluate: (process: CensoredWald, response: number) => (point: number) => number | null,
): RValue {
  const at = points(args, first);
  const version = choice(args, "version", versions);
  const response = checked(args, "response", (x) => x === 0 || x === 1, "1 (upper) or 0 (lower)");
  const vectors = { ...vectorsOf(args), response };
  return mapRows(at, vectors, commonLength([at, ...Object.values(vectors)]), (row, asked) =>
    Array.from(asked, evaluate(processOf(version, row), 1 - row.response)),
  );
}

/** bmm takes the CDF and quantiles of crisk, and all draws, from the diffusion model that this one approximates. */
function wienerOf({ drift, toUpper, toLower = NaN, nonDecision }: CensoredWald): WienerDistribution {
  const delay = [nonDecision, nonDecision] as const;
  return new WienerDistribution({ drift, driftSd: 0, toUpper, toLower, reach: 0, nonDecision: [delay, delay] });
}

const dcswald: DistributionFunction["call"] = (args) => {
  const log = flag(args, "log", true);
  return overTrials(args, "rt", (process, response) => (time) => {
    if (time <= process.nonDecision)
      throw refusal("rt", `must be above ndt, but ${time} is not above ${process.nonDecision}`);
    const value = logLikelihood(process, response, time - process.nonDecision);
    return log ? value : Math.exp(value);
  });
};

const pcswald: DistributionFunction["call"] = (args) => {
  const lowerTail = flag(args, "lower.tail", true);
  const scale = flag(args, "log.p", false) ? (logP: number): number => logP : Math.exp;
  return overTrials(args, "q", (process, response) => {
    const { drift, toUpper, toLower, nonDecision } = process;
    if (toLower !== undefined) {
      const wiener = wienerOf(process);
      return (time) => scale(lowerTail ? wiener.logCdf(response, time) : wiener.logNotYet(response, time));
    }
    const logTail = lowerTail ? waldLogCdf : waldLogSurvival;
    return (time) => (response === 0 ? scale(logTail(time - nonDecision, drift, toUpper)) : null);
  });
};

/** The time at which the Wald CDF reaches exp(logP), where `logRest` is log(1 - that). NaN if it never does. */
function waldQuantile({ drift, toUpper, nonDecision }: CensoredWald, logP: number, logRest: number): number {
  if (logP === -Infinity) return nonDecision;
  const logTotal = waldLogCdf(Infinity, drift, toUpper);
  if (logRest === -Infinity || (logTotal < 0 && logP >= logTotal)) return logP === logTotal ? Infinity : NaN;
  const gap =
    logP < logRest
      ? (time: number): number => waldLogCdf(time, drift, toUpper) - logP
      : (time: number): number => logRest - waldLogSurvival(time, drift, toUpper);
  return nonDecision + risingRoot(gap, toUpper * toUpper);
}

const qcswald: DistributionFunction["call"] = (args) => {
  const lowerTail = flag(args, "lower.tail", true);
  const logged = flag(args, "log.p", false);
  const wrong = points(args, "p").find((p) => p !== null && (logged ? p > 0 : p < 0 || p > 1));
  if (wrong !== undefined)
    throw refusal("p", `must be ${logged ? "at most 0, as a log" : "from 0 to 1"}, not ${wrong}`);
  return overTrials(args, "p", (process, response) => {
    const wiener = process.toLower === undefined ? undefined : wienerOf(process);
    return (p) => {
      if (!wiener && response === 1) return null;
      const stated = logged ? p : Math.log(p);
      const [logP, logRest] = lowerTail ? [stated, logComplement(stated)] : [logComplement(stated), stated];
      const time = wiener
        ? wiener.quantile(response, logP - wiener.logCdf(response, Infinity))
        : waldQuantile(process, logP, logRest);
      return Number.isNaN(time) ? null : time;
    };
  });
};

const rcswald: DistributionFunction["call"] = (args, random) => {
  const n = count(args, "n");
  const vectors = vectorsOf(args);
  for (const name of parameterNames) if (vectors[name].includes(null)) throw refusal(name, "holds NA");
  const [responses, times] = [new Int32Array(n), new Float64Array(n)];
  const run = Object.values(vectors).every((one) => one.length === 1) ? n : 1;
  for (let i = 0; i < n; i += run) {
    const wiener = wienerOf(processOf("crisk", rowAt(vectors, i) as Values));
    wiener.draw(random, responses.subarray(i, i + run), times.subarray(i, i + run));
  }
  return { rt: Array.from(times), response: Array.from(responses, (one) => 1 - one) };
};

const tailArguments = ["response", ...parameterNames, "version", "lower.tail", "log.p"];

export const bmmFunctions: readonly DistributionFunction[] = [
  { name: "bmm::dcswald", arguments: ["rt", "response", ...parameterNames, "version", "log"], call: dcswald },
  { name: "bmm::pcswald", arguments: ["q", ...tailArguments], call: pcswald },
  { name: "bmm::qcswald", arguments: ["p", ...tailArguments], call: qcswald },
  { name: "bmm::rcswald", arguments: ["n", ...parameterNames], call: rcswald },
];
