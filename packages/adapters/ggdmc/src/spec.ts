// One analysis of a script as a spec.
import { namesOf, toTable, type Interpreter, type ScriptModel } from "@firstpass/adapter-r";
import { seedSetting, sentences, withRequiredColumns } from "@firstpass/adapter-r/porting";
import {
  conditionOf,
  cross,
  specVersion,
  type Choice,
  type Coefficient,
  type DataSpec,
  type SimulateSpec,
  type Spec,
  type TrialCounts,
} from "@firstpass/spec";
import { frameOf, trialColumns, type Instance } from "./data.ts";
import { bytewise, type Design } from "./design.ts";
import type { Point } from "./models.ts";
import { alignedWith, choiceOf, type Prior } from "./priors.ts";
import { conventionsOf, differencesOf, factorName, hasEffect, isAlways, processOf } from "./process.ts";
import type { Samples } from "./sample.ts";
import type { Simulation } from "./simulate.ts";

export interface Analysis {
  readonly name: string;
  readonly design: Design;
  /** The values, and the words for where they come from. */
  readonly values?: { readonly point: Point; readonly origin: string };
  readonly instances: readonly Instance[];
  readonly prior?: Prior;
  readonly simulation?: Simulation;
  readonly samples?: Samples;
}

const isSame = (a: unknown, b: unknown): boolean => JSON.stringify(a) === JSON.stringify(b);

/** The search ranges of parameters that reach the model only through a conversion, and so get none from it. */
function rangeOf(design: Design, parameter: string, value = 0.5): Coefficient["range"] {
  const isConverted =
    design.generation === "2025"
      ? ["z", "sz"].includes(parameter) && !isAlways(design, "s", 1)
      : parameter === "t0" && !isAlways(design, "st0", 0);
  if (design.family !== "ddm" || !(isConverted || parameter === "v")) return undefined;
  const [lower, upper] = parameter === "v" ? [-10, 10] : [0, parameter === "t0" ? 1.3 : 4];
  return [Math.min(lower, value), Math.max(upper, value)];
}

/**
 * A hierarchy's population has the family and bounds of the subjects' prior. If the script simulates from one that
 * differs in those, the spec has no second population to hold it, so it stands in `prior`, which a hierarchy does not use.
 */
function distributionsOf({ design, prior, simulation, samples }: Analysis): {
  each: Pick<Coefficient, "prior" | "population">[];
  from: SimulateSpec["from"];
} {
  const [own, drawn, locations, scales] = [prior, simulation?.population, ...(samples?.target.hyper ?? [])].map(
    (one) => one && alignedWith(design, one),
  );
  const isMerged = !locations || drawn?.every((one, i) => isSame(choiceOf(one, false), own && choiceOf(own[i], false)));
  const each = design.free.map((_, i) => {
    const generating = drawn && choiceOf(drawn[i]);
    const stated = !isMerged && generating ? generating : own && choiceOf(own[i]);
    const population: Choice | undefined =
      locations && scales && own && own[i].family !== "constant"
        ? {
            ...(isMerged && generating ? generating : choiceOf(own[i], false)),
            location: choiceOf(locations[i]),
            scale: choiceOf(scales[i]),
          }
        : isMerged
          ? generating
          : undefined;
    return { ...(stated && { prior: stated }), ...(population && { population }) };
  });
  return { each, from: drawn && (isMerged ? "population" : "prior") };
}

const delayLevel = (delay: number): string => (delay === Infinity ? "Inf" : String(delay));

function trialsOf({ design, counts, delays }: Simulation): SimulateSpec["trials"] {
  const conditions = cross(design.factors).map((cell) => conditionOf(design.factors, cell));
  const each = counts.map((row, i): TrialCounts => {
    if (!delays && row.every((count) => count === row[0])) return row[0];
    const cells = conditions.flatMap((condition, j) =>
      delays
        ? [...delays[i][j]].map(([delay, count]) => [`${condition}.${delayLevel(delay)}`, count])
        : [[condition, row[j]]],
    );
    return Object.fromEntries(cells);
  });
  return each.every((one) => isSame(one, each[0])) ? each[0] : each;
}

function columnsOf({ design, hasSubjects }: Simulation): SimulateSpec["columns"] {
  const columns = (names: readonly string[]): Record<string, string> =>
    Object.fromEntries(names.map((name) => [name, factorName(design, name)]));
  const factors = Object.keys(design.factors);
  if (design.generation !== "2025")
    return {
      ...(hasSubjects && { s: "subject" }),
      ...columns(factors),
      R: "response",
      RT: "rt",
      ...(design.family === "stop_signal" && { SSD: "SSD" }),
    };
  return {
    RT: "rt",
    R: "response",
    s: "subject",
    ...columns(["S", ...factors.sort(bytewise)]),
    ...(design.family === "ddm" && { C: "correct" }),
  };
}

function simulateOf(simulation: Simulation, point: Point | undefined, kept: ReadonlySet<string>): SimulateSpec {
  const { design, counts, points, covariates, staircase } = simulation;
  const row = ({ values }: Point): Record<string, number> =>
    Object.fromEntries(design.free.map((name, i) => [name, values[i]] as const).filter(([name]) => kept.has(name)));
  const needsTable = points.some(({ values }) => !isSame(values, point?.values));
  return {
    trials: trialsOf(simulation),
    subjects: counts.length,
    ...(needsTable && { table: counts.map((_, i) => row(points[i % points.length])) }),
    ...(covariates && { covariates }),
    ...(staircase !== undefined && { staircase: { factor: "SSD", step: staircase } }),
    columns: columnsOf(simulation),
  };
}

function dataOf(design: Design, hasSubjects: boolean): DataSpec {
  const isStopping = design.family === "stop_signal";
  return {
    columns: {
      ...(hasSubjects && { subject: ["s"] }),
      rt: ["RT"],
      response: ["R"],
      ...Object.fromEntries(Object.keys(design.factors).map((name) => [factorName(design, name), [name]])),
    },
    unit: "s",
    coding: "response",
    ...(isStopping && { timeouts: { codes: ["NR"], deadline: Infinity } }),
  };
}

function priorDifferences({ design, prior, samples }: Analysis): string[] {
  const families = prior?.marginals.map(({ family }) => family) ?? [];
  const { generation } = design;
  const isHierarchy = samples?.target.hyper !== undefined;
  return sentences(
    generation === "CRAN" &&
      prior &&
      "ggdmc gives a value outside a prior's bounds a log density of -23. Here the bounds are firm.",
    generation !== "2025" &&
      prior?.names.some((name, i) => name && name !== design.free[i]) &&
      "The prior lists the parameters in another order than the model. Here they are matched by name, whereas ggdmc's sampler goes by position.",
    generation !== "CRAN" &&
      families.includes("beta") &&
      "This ggdmc mis-scales the density of a stretched beta prior, which can shift its log prior by a constant.",
    generation === "CRAN" &&
      isHierarchy &&
      "ggdmc scores a subject's proposal under another chain's population, which inflates its population scales. The sampler here is exact.",
    generation === "2025" &&
      isHierarchy &&
      "ggdmc does not refresh a subject's log prior after the population moves. The sampler here is exact.",
  );
}

export function portAnalysis(r: Interpreter, analysis: Analysis): ScriptModel {
  const { name, design, values, instances, prior, simulation, samples } = analysis;
  const supplied = instances.length === 0 ? r.sources.supplied() : undefined;
  const frame = supplied ? withRequiredColumns(supplied, trialColumns(design), "ggdmc") : frameOf(instances);
  const { each, from } = distributionsOf(analysis);
  const free = design.coefficients.filter((one) => !design.constants.has(one.name));
  const settings = new Map(
    free.map(({ name: coefficient, parameter }, i) => {
      const value = values?.point.values[i];
      const range = rangeOf(design, parameter, value);
      return [coefficient, { ...(value !== undefined && { value }), ...(range && { range }), ...each[i] }];
    }),
  );
  // The newest likelihood always truncates the rates, whatever the simulator was told.
  const posdrift = design.posdrift && (instances.length > 0 || (simulation?.posdrift ?? true));
  const process = processOf(design, settings, posdrift);
  const kept = new Set(free.filter((one) => hasEffect(design, one)).map((one) => one.name));
  const delays = [...new Set(simulation?.delays?.flat().flatMap((cell) => [...cell.keys()]) ?? [Infinity])].map(
    delayLevel,
  );
  const isStopping = design.family === "stop_signal";
  const hasOpenDelays = isStopping && (frame !== undefined || !simulation || simulation.staircase !== undefined);
  const isHierarchy = samples?.target.hyper !== undefined;
  const hasSubjects = frame ? (namesOf(frame)?.includes("s") ?? false) : (simulation?.hasSubjects ?? isHierarchy);
  const spec: Spec = {
    firstpass: specVersion,
    ...process,
    ...(isStopping && { factors: { ...process.factors, SSD: hasOpenDelays ? [] : delays } }),
    data: dataOf(design, hasSubjects),
    ...(samples && {
      sample: {
        by: isHierarchy ? "hierarchy" : "subject",
        ...(r.request.keepOptimizer && { sampler: { name: "de-mcmc", ...samples.options } }),
      },
    }),
    ...(simulation && {
      simulate: {
        ...(from && { from }),
        ...(hasOpenDelays && { levels: { SSD: delays } }),
        ...simulateOf(simulation, values?.point, kept),
      },
    }),
    ...seedSetting(samples?.target.seed ?? simulation?.seed ?? r.draws.seed),
  };
  const missing = instances.find(({ binding }) => binding.missing)?.binding.missing;
  return {
    name,
    spec,
    tables: frame && [toTable(frame, r.sources.label(), ["s", ...trialColumns(design)])],
    missingData: frame
      ? undefined
      : (missing ??
        `The script binds no data to ${name}. Pass a file with the columns ${trialColumns(design).join(", ")} as DATA.`),
    carried: sentences(
      `The design and the parameters, with the names and order of the ${design.generation} generation of ggdmc.`,
      ...conventionsOf(design),
      values
        ? `The values are ${values.origin}.`
        : "The script gives the parameters no values, so they have the model's defaults.",
      prior &&
        (isHierarchy
          ? "The hierarchy: the family and bounds of the subjects' prior, and the priors of its locations and scales."
          : "The priors."),
      from === "prior" &&
        "The simulated population differs in family or bounds from the fitted one, so it stands under prior.",
      samples &&
        (r.request.keepOptimizer
          ? "The sampler DE-MCMC and its settings."
          : "The sampler is adaptive, not DE-MCMC; --keep-optimizer keeps the script's."),
      samples && "Sampling warms up by itself and runs until it converges, whatever nmc and thin are.",
      simulation && "The simulation's sizes, parameters and columns. The random draws differ from R's.",
      ...(simulation?.carried ?? []),
    ),
    differences: sentences(
      values?.point.caution,
      simulation?.points[0]?.caution,
      ...differencesOf(design, simulation !== undefined),
      ...priorDifferences(analysis),
      posdrift &&
        simulation?.posdrift === false &&
        "is_positive_drift = FALSE applies only to ggdmc's simulator. This model follows its likelihood, with positive rates.",
    ),
  };
}
