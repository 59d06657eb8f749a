// Works out which values, data, priors and simulation belong to each of a script's models.
import {
  field,
  strings,
  take,
  isNumeric,
  lengthOf,
  namesOf,
  type Interpreter,
  type ScriptModel,
  type ScriptObject,
} from "@firstpass/adapter-r";
import { grouped, madeOf, type Made } from "@firstpass/adapter-r/porting";
import type { Binding, Evaluation, Instance, PriorEvaluation } from "./data.ts";
import type { Design } from "./design.ts";
import { pointOf } from "./models.ts";
import { alignedWith, suits, type Marginal, type Prior } from "./priors.ts";
import type { Samples } from "./sample.ts";
import type { Simulation } from "./simulate.ts";
import { portAnalysis, type Analysis } from "./spec.ts";

/** What a script does with one model. */
interface Uses {
  readonly design: Design;
  readonly evaluations: readonly Evaluation[];
  readonly priorEvaluation?: PriorEvaluation;
  readonly bindings: readonly Binding[];
  /** The priors that name its parameters; one in a variable named like p.prior comes first. */
  readonly priors: readonly Prior[];
}

interface Candidate extends Omit<Made<Analysis>, "name"> {
  /** The main model is the last one sampled, or else the last one used in any way. */
  readonly rank: number;
}

/** A named vector that the script defines but passes to no call that says what it is. */
function looseVector(r: Interpreter, design: Design, pattern: RegExp): Analysis["values"] {
  for (const [name, value] of r.global.variables) {
    if (value.type === "lazy" || !pattern.test(name) || !isNumeric(value) || lengthOf(value) !== design.free.length)
      continue;
    const names = namesOf(value);
    if (
      "values" in value &&
      value.values.every(Number.isFinite) &&
      design.free.every((one) => names?.includes(one) ?? true)
    )
      return { point: pointOf(design, value, "name"), origin: `those of ${name}` };
  }
  return undefined;
}

function centresOf(design: Design, prior: Prior | undefined, origin: string): Analysis["values"] {
  const marginals = prior ? alignedWith(design, prior) : [];
  const isCentred = ({ family, first, lower, upper }: Marginal): boolean =>
    /norm2?$|cauchy|constant/.test(family) && family !== "lnorm" && !(first <= lower || first >= upper);
  return prior && marginals.every(isCentred)
    ? { point: { values: marginals.map(({ first }) => first) }, origin }
    : undefined;
}

function valuesOf(
  r: Interpreter,
  uses: Uses,
  simulation: Simulation | undefined,
  prior: Prior | undefined,
): Analysis["values"] {
  const { design, evaluations, priorEvaluation } = uses;
  const scored = evaluations.findLast(({ instances }) => instances);
  if (scored) return { point: scored.point, origin: "those of the last likelihood call" };
  if (priorEvaluation)
    return {
      point: pointOf(design, priorEvaluation.vector, "position"),
      origin: "those at which the prior is evaluated",
    };
  if (simulation?.points[0])
    return {
      point: simulation.points[0],
      origin: `those of the simulation${simulation.points.length > 1 ? "'s first subject" : ""}`,
    };
  const shown = evaluations.at(-1);
  return (
    (shown && { point: shown.point, origin: "those given with the model" }) ??
    centresOf(design, simulation?.population, "the centres of the simulated population") ??
    looseVector(r, design, /^(p|parameter)[._]?vec|^(ps|truth|true)/i) ??
    centresOf(design, prior, "the centres of the priors")
  );
}

/** The trials of the likelihood calls at the last values, or else the last ones that are at hand. */
function instancesOf({ evaluations, bindings }: Uses, simulation: Simulation | undefined): readonly Instance[] {
  const last = evaluations.findLast(({ instances }) => instances);
  if (last) {
    const alike = evaluations.filter(({ point }) => String(point.values) === String(last.point.values));
    return alike.flatMap(({ instances = [] }) =>
      instances.filter(({ binding }) => binding === last.instances?.[0].binding),
    );
  }
  const binding =
    bindings.findLast(({ frame }) => frame) ??
    bindings.findLast((one) => one.simulation === simulation) ??
    bindings.at(-1);
  return binding ? [{ kind: "instance", binding }] : [];
}

/** Whether the trials were bound together, or apart but as different subjects. */
function areOfOneStudy(earlier: readonly Instance[], later: Instance): boolean {
  const subjectOf = ({ binding: { frame }, rows }: Instance): string | undefined =>
    frame && rows && strings(take(field(frame, "s"), rows.slice(0, 1)))[0];
  const subject = subjectOf(later);
  if (earlier[0].binding === later.binding) return true;
  return subject !== undefined && earlier.every((one) => ![subject, undefined].includes(subjectOf(one)));
}

/** One entry for each posterior. A loop that samples one subject after another is one analysis. */
function runsOf(all: readonly Made<Samples>[]): Made<Samples>[] {
  const runs: Made<Samples>[] = [];
  for (const calls of grouped(all, ({ made }) => made.target).values()) {
    const { made, order } = calls.at(-1) as Made<Samples>;
    const run = { made, order, place: calls[0].place, name: calls.findLast(({ name }) => name)?.name };
    const before = runs.at(-1);
    const [earlier, later] = [before?.made.target, made.target];
    const isLoop =
      before &&
      earlier &&
      before.place.line === run.place.line &&
      !earlier.hyper &&
      !later.hyper &&
      areOfOneStudy(earlier.instances, later.instances[0]) &&
      JSON.stringify(earlier.prior) === JSON.stringify(later.prior);
    if (!isLoop) runs.push(run);
    else {
      const target = { ...later, instances: [...earlier.instances, ...later.instances] };
      runs[runs.length - 1] = {
        ...run,
        name: (run.name ?? before.name)?.replace(/(\[\[|\$).*/, ""),
        made: { ...made, target },
      };
    }
  }
  return runs;
}

function usesOf(objects: readonly ScriptObject[], design: Design): Uses {
  const all = <T extends { kind: string }>(kind: T["kind"]): T[] => madeOf<T>(objects, kind).map(({ made }) => made);
  const isUsual = ({ marginals }: Prior): boolean =>
    objects.some(({ object, name }) => object.payload === marginals[0] && /^p?[._]?priors?\b/i.test(name ?? ""));
  return {
    design,
    evaluations: all<Evaluation>("evaluation").filter((one) => one.design === design),
    priorEvaluation: all<PriorEvaluation>("prior evaluation").findLast(({ prior }) => suits(prior, design)),
    bindings: all<Binding>("binding").filter((one) => one.design === design),
    priors: all<Prior>("prior")
      .filter((prior) => suits(prior, design))
      .sort((a, b) => Number(isUsual(b)) - Number(isUsual(a))),
  };
}

function candidatesOf(r: Interpreter, objects: readonly ScriptObject[], model: Made<Design>): Candidate[] {
  const design = model.made;
  r.spend(objects.length >> 2);
  const uses = usesOf(objects, design);
  const simulations = madeOf<Simulation>(objects, "simulation").filter(({ made }) => made.design === design);
  const runs = runsOf(
    madeOf<Samples>(objects, "samples").filter(({ made }) => made.target.instances[0].binding.design === design),
  );
  const isSimulated = (prior: Prior): boolean =>
    simulations.some(({ made }) => made.population?.marginals[0] === prior.marginals[0]);
  const analysis = (name: string, simulation?: Simulation, samples?: Samples, own = uses): Analysis => {
    const prior =
      samples?.target.prior ??
      own.priorEvaluation?.prior ??
      own.priors.find((one) => !isSimulated(one)) ??
      simulation?.population ??
      own.priors[0];
    const instances = samples?.target.instances ?? instancesOf(own, simulation);
    return { name, design, simulation, samples, prior, instances, values: valuesOf(r, own, simulation, prior) };
  };
  const last = simulations.at(-1)?.made;
  const sampled = runs.map((run): Candidate => {
    const simulation = run.made.target.instances[0].binding.simulation ?? last;
    return { ...run, rank: 3, made: analysis(run.name ?? "fit", simulation, run.made) };
  });
  const isUsed = last !== undefined || uses.evaluations.length > 0 || uses.bindings.length > 0;
  const lastUse =
    objects.findLast(({ object }) => (object.payload as Partial<Binding>).design === design)?.order ?? model.order;
  const plain =
    runs.length === 0 && (model.name || isUsed)
      ? [{ ...model, order: lastUse, rank: isUsed ? 2 : 0, made: analysis(model.name ?? "model", last) }]
      : [];
  const taken = [...sampled, ...plain].map(({ made }) => made.simulation);
  const others = simulations
    .filter(({ name, made }) => name && !taken.includes(made))
    .map((one) => ({
      ...one,
      rank: 1,
      made: analysis(one.name as string, one.made, undefined, { ...uses, evaluations: [], priorEvaluation: undefined }),
    }));
  return [...sampled, ...plain, ...others];
}

export function port(objects: readonly ScriptObject[], r: Interpreter): ScriptModel[] {
  // Setting an attribute copies a model, so one design may be listed several times.
  const distinct = <T>(all: readonly T[], key: (one: T) => unknown): T[] => [
    ...new Map(all.map((one) => [key(one), one])).values(),
  ];
  const once = distinct(objects, ({ object }) => object.payload);
  const models = madeOf<Design>(once, "design");
  const named = models.map((model, i) => (i === models.length - 1 ? { ...model, name: model.name ?? "model" } : model));
  return named
    .flatMap((model) => candidatesOf(r, once, model))
    .sort((a, b) => a.rank - b.rank || a.order - b.order)
    .map(({ made, place, order }, i, all) => {
      r.place = place;
      // Scripts often reuse one variable for model after model.
      const isReused = all.slice(i + 1).some((later) => later.made.name === made.name);
      return { ...portAnalysis(r, { ...made, name: isReused ? `${made.name}-line${place.line}` : made.name }), order };
    });
}
