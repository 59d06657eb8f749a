// A script's simulations, scored simulations and fits as specs.
import {
  characters,
  field,
  numbers,
  range,
  stack,
  takeRows,
  toTable,
  withColumn,
  type Interpreter,
  type ScriptModel,
  type ScriptObject,
  type Value,
} from "@firstpass/adapter-r";
import { madeOf, seedSetting, sentences, tidy } from "@firstpass/adapter-r/porting";
import {
  call,
  name as nameNode,
  number,
  printExpression,
  specVersion,
  text,
  type Choice,
  type DataSpec,
  type Spec,
} from "@firstpass/spec";
import type { Fitting } from "./fit.ts";
import { observedOf, type Bins, type Observed } from "./observed.ts";
import type { Process, Scoring, Simulation } from "./simulate.ts";

interface Analysis {
  readonly name: string;
  readonly process: Process;
  readonly sets: readonly Observed[];
  readonly cost: string;
  readonly simulation?: Simulation;
  readonly fitting?: Fitting;
}

const usualOptions = new Map(Object.entries({ spDist: 0, drDist: 0, resDist: 1, tmax: 1000 }));

/** rtMax as a horizon, unless no trial can be that slow. */
function observationOf({ rtMax, options, parameters }: Process): Pick<Spec, "observation"> {
  const [mean, spread] = [parameters.resMean, parameters.resSD].map((one) =>
    Number(typeof one === "number" ? one : (one.range?.[1] ?? one.value)),
  );
  return rtMax > (options.tmax ?? 1000) + mean + 10 * spread ? {} : { observation: { horizon: tidy(rtMax / 1000) } };
}

function costOf(name: string, { nCAF, nDelta, tDelta, pDelta }: Bins, sets: readonly Observed[]): Choice {
  const quantileType = sets[0]?.quantileType ?? 5;
  const summaries = {
    ...(pDelta ? { pDelta } : { nDelta, ...(tDelta !== 1 && { tDelta }) }),
    nCAF,
    ...(quantileType !== 5 && { quantileType }),
  };
  return {
    name: `dmcfun_${name}`,
    ...(name !== "gs" && name !== "cs" && summaries),
    ...(sets.length > 1 && { sumOver: "set" }),
  };
}

/** The widest window. Sets with a narrower one lose their outliers in `trialsOf`. */
const windowOf = (sets: readonly Observed[]): number[] => [
  Math.min(...sets.map(({ outlier }) => outlier[0])),
  Math.max(...sets.map(({ outlier }) => outlier[1])),
];

function trialsOf(sets: readonly Observed[]): Value | undefined {
  if (sets.length < 2 || sets.some(({ frame }) => !frame)) return sets.length === 1 ? sets[0].frame : undefined;
  const frames = sets.map(({ frame, outlier }, k) => {
    const labelled = withColumn(frame as Value, "set", characters([String(k + 1)]));
    if (String(outlier) === String(windowOf(sets))) return labelled;
    const times = numbers(field(labelled, "RT"));
    return takeRows(
      labelled,
      range(times.length).filter((i) => times[i] > outlier[0] && times[i] < outlier[1]),
    );
  });
  return stack(frames, false);
}

function dataOf({ sets, fitting }: Analysis): DataSpec {
  const chosen = fitting?.subjects?.map((subject) =>
    Number.isFinite(Number(subject)) ? number(Number(subject)) : text(subject),
  );
  const [shortest, longest] = sets.length > 0 ? windowOf(sets) : [200, 1200];
  return {
    columns: {
      subject: ["Subject"],
      rt: ["RT"],
      response: ["Error"],
      Comp: ["Comp"],
      ...(sets.length > 1 && { set: ["set"] }),
    },
    unit: "ms",
    coding: "response",
    responses: { corr: ["0"], err: ["1"] },
    ...(chosen && { filter: [printExpression(call("isin", nameNode("Subject"), ...chosen))] }),
    trim: [tidy(Math.max(shortest, 0) / 1000), tidy(longest / 1000)],
  };
}

function portAnalysis(r: Interpreter, stated: Analysis): ScriptModel {
  const supplied = stated.sets.length === 0 ? r.sources.supplied() : undefined;
  const analysis = supplied ? { ...stated, sets: [observedOf(r, supplied)] } : stated;
  const { name, process, sets, cost, simulation, fitting } = analysis;
  const labels = sets.map((_, k) => String(k + 1));
  const inputs =
    fitting?.combined.map((one) => [
      one,
      { by: ["set"], levels: Object.fromEntries(labels.map((label, k) => [label, k > 0 ? `${one}.${label}` : one])) },
    ]) ?? [];
  const options = Object.entries(process.options).filter(([option, value]) => usualOptions.get(option) !== value);
  const spec: Spec = {
    firstpass: specVersion,
    model: { name: "dmcfun", ...Object.fromEntries(options), congruency: { factor: "Comp" } },
    factors: { Comp: ["comp", "incomp"], ...(sets.length > 1 && { set: labels }) },
    parameters: process.parameters,
    ...(inputs.length > 0 && { inputs: Object.fromEntries(inputs) }),
    ...observationOf(process),
    data: dataOf(analysis),
    cost: costOf(cost, (stated.sets[0] ?? (simulation as Simulation)).bins, sets),
    fit: fitting?.fit ?? { by: "average" },
    ...(simulation && { simulate: { trials: simulation.trials, subjects: 1 } }),
    ...seedSetting(simulation?.seed ?? r.draws.seed),
  };
  const trials = trialsOf(sets);
  const missing = sentences(...sets.map((set) => set.missing));
  const several = sets.length > 1 ? " Pass one file for each data set, in order." : "";
  return {
    name,
    spec,
    tables: trials && [toTable(trials, r.sources.label())],
    missingData: trials
      ? undefined
      : missing.join(" ") + several ||
        `The script gives ${name} no data. Pass a file with the columns Subject, Comp, RT and Error as DATA.`,
    carried: sentences(
      "DMCfun's walk in steps of 1 ms, with its parameter names and units. Predictions are in seconds.",
      fitting?.is2021 && "The arguments are in the order of DMCfun 2, so that version's limits apply.",
      stated.sets.length > 0 &&
        `The cost ${cost.toUpperCase()}, on ${fitting?.fit.by === "subject" ? "each subject's summaries" : "summaries averaged over subjects"}, and the outlier limits.`,
      sets.length > 1 &&
        `The ${sets.length} data sets are the levels of the factor set, and their costs add. A later set's own value is NAME.2, NAME.3 and so on.`,
      ...(fitting?.carried ?? [
        "The script fits nothing, so a fit searches DMCfun's default limits for the parameters that it usually frees.",
      ]),
    ),
    differences: sentences(
      "DMCfun simulates nTrl trials, so its summaries, costs and estimates are noisy. Here the walk's distribution is computed without noise.",
      cost === "cs" &&
        "DMCfun scales the predicted bins of compatible errors to total 1 in CS. Here they are treated like the others, so the value differs.",
      fitting?.is2021 &&
        (cost === "gs" || cost === "cs") &&
        "DMCfun 2 defined GS and CS without the error rates. These are the present definitions.",
      fitting &&
        fitting.combined.length > 1 &&
        "With several freeCombined parameters, DMCfun's search gives a later set's copies all the same value. Here each is estimated.",
    ),
  };
}

/** The main model is the last one fitted, or else the last one scored, or else the last one simulated. */
export function port(objects: readonly ScriptObject[], r: Interpreter): ScriptModel[] {
  const scorings = madeOf<Scoring>(objects, "scoring");
  const lastScoring = new Map(scorings.map((one) => [one.made.simulation, one]));
  const simulations = madeOf<Simulation>(objects, "simulation").map((one) => {
    const scoring = lastScoring.get(one.made);
    const analysis = {
      process: one.made,
      simulation: one.made,
      sets: scoring ? [scoring.made.observed] : [],
      cost: scoring?.made.cost ?? "rmse",
    };
    return { ...one, order: scoring?.order ?? one.order, rank: scoring ? 1 : 0, analysis };
  });
  const fits = madeOf<Fitting>(objects, "fitting").map((one) => ({
    ...one,
    rank: 2,
    analysis: { process: one.made, fitting: one.made, sets: one.made.sets, cost: one.made.cost },
  }));
  return [...simulations, ...fits]
    .sort((a, b) => a.rank - b.rank || a.order - b.order)
    .filter(({ name }, i, all) => name ?? i === all.length - 1)
    .map(({ name, place, order, rank, analysis }) => {
      r.place = place;
      return { ...portAnalysis(r, { name: name ?? (rank === 2 ? "fit" : "simulation"), ...analysis }), order };
    });
}
