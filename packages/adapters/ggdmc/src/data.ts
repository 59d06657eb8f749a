// data.model.dmc() and BuildDMI(), and the likelihood calls that give a model its values.
import {
  asFactor,
  define,
  elements,
  fail,
  field,
  foreign,
  known,
  levelsOf,
  list,
  namesOf,
  optionalStrings,
  range,
  rowCount,
  stack,
  takeRows,
  type Args,
  type Functions,
  type Interpreter,
  type Value,
} from "@firstpass/adapter-r";
import { grouped, payloadOf, whyMissing, withRequiredColumns } from "@firstpass/adapter-r/porting";
import type { Design } from "./design.ts";
import { designIn, pointOf, type Point } from "./models.ts";
import { isPrior, priorOf, type Prior } from "./priors.ts";
import type { Simulation } from "./simulate.ts";

export interface Binding {
  readonly kind: "binding";
  readonly design: Design;
  readonly frame?: Value;
  /** Why there is no frame. */
  readonly missing?: string;
  readonly simulation?: Simulation;
}

/** One subject's share of a binding, or all of it. */
export interface Instance {
  readonly kind: "instance";
  readonly binding: Binding;
  readonly rows?: readonly number[];
}

/** A call that uses a model at some values. */
export interface Evaluation {
  readonly kind: "evaluation";
  readonly design: Design;
  readonly point: Point;
  /** Absent if the call only shows the model. */
  readonly instances?: readonly Instance[];
}

export interface PriorEvaluation {
  readonly kind: "prior evaluation";
  readonly prior: Prior;
  readonly vector: Value;
}

export const trialColumns = ({ factors, family }: Design): string[] => [
  ...Object.keys(factors),
  ...(family === "stop_signal" ? ["SSD"] : []),
  "R",
  "RT",
];

function bind(args: Args, r: Interpreter): Value {
  const design = designIn(args, args.has("model") || !args.has("x") ? "model" : "data");
  const data = args.raw(args.has("x") ? "x" : "data");
  const missing = whyMissing(data);
  const further = design.generation !== "2025" ? [] : design.family === "ddm" ? ["s", "C"] : ["s"];
  const frame = missing ? undefined : withRequiredColumns(data, [...trialColumns(design), ...further], "ggdmc");
  const binding: Binding = {
    kind: "binding",
    design,
    frame,
    missing,
    simulation: payloadOf<Simulation>(data, "simulation"),
  };
  r.note(args, foreign(["ggdmc_binding"], binding));
  const instance = (rows?: number[]): Value =>
    foreign<Instance>([frame ? "ggdmc_data" : "ggdmc_absent"], { kind: "instance", binding, rows }, true);
  if (!frame || !namesOf(frame)?.includes("s")) return instance();
  const column = asFactor(known(field(frame, "s")));
  const rows = new Map<string | null, number[]>(levelsOf(column).map((subject) => [subject, []]));
  optionalStrings(column).forEach((subject, row) => rows.get(subject)?.push(row));
  const present = [...rows].filter(([, own]) => own.length > 0);
  return list(
    present.map(([, own]) => instance(own)),
    present.map(([subject]) => String(subject)),
  );
}

export function instancesIn(args: Args, name: string): Instance[] {
  const value = args.get(name);
  const all = (value.type === "list" ? elements(value) : [value]).map((one) =>
    payloadOf<Instance>(known(one), "instance"),
  );
  if (all.length === 0 || all.includes(undefined))
    fail(
      `The argument ${name} of ${args.called.name}() must be data bound to a model, by BuildDMI() or data.model.dmc().`,
    );
  const instances = all as Instance[];
  if (instances.some(({ binding }) => binding.design !== instances[0].binding.design))
    fail("All subjects must be bound to the same model.");
  return instances;
}

/** The trials of these instances in one data frame; undefined if some are not at hand. */
export function frameOf(instances: readonly Instance[]): Value | undefined {
  const frames: Value[] = [];
  for (const [binding, own] of grouped(new Set(instances), (one) => one.binding)) {
    if (!binding.frame) return undefined;
    const all = range(rowCount(binding.frame));
    frames.push(
      takeRows(
        binding.frame,
        own.flatMap(({ rows }) => rows ?? all).sort((a, b) => a - b),
      ),
    );
  }
  if (frames.length > 1 && !frames.every((frame) => namesOf(frame)?.includes("s")))
    fail("Data that were bound one subject at a time need a column s that names the subject.");
  return frames.length > 1 ? stack(frames, true) : frames[0];
}

function likelihood(
  signature: string,
  data: string,
  vector: string,
  readBy: "name" | "position" = "position",
): Functions[string] {
  return define(signature, (args, r) => {
    const instances = instancesIn(args, data);
    const { design } = instances[0].binding;
    const given = args.get(args.has("pvector") ? "pvector" : vector);
    const isEach = given.type === "list" && args.called.name === "compute_likelihood";
    const point = pointOf(design, isEach ? (elements(given)[0] ?? given) : given, readBy);
    r.note(args, foreign<Evaluation>(["ggdmc_call"], { kind: "evaluation", design, point, instances }));
    return r.result();
  });
}

function display(signature: string, model: string, vector: string): Functions[string] {
  return define(signature, (args, r) => {
    const design = designIn(args, model);
    const given = args.optional(vector);
    if (given) {
      const point = pointOf(design, given, design.generation === "2017" ? "name" : "position");
      r.note(args, foreign<Evaluation>(["ggdmc_call"], { kind: "evaluation", design, point }));
    }
    return r.result();
  });
}

/** The generations disagree on the names and order of these arguments, but not on their types. */
const priorDensity = define("...", (args, r) => {
  const given = args.dots().map(([, value]) => value);
  const prior = priorOf(given.find(isPrior) ?? list([]), `An argument of ${args.called.name}()`);
  const vector = given.find((value) => !isPrior(value));
  if (vector) r.note(args, foreign<PriorEvaluation>(["ggdmc_call"], { kind: "prior evaluation", prior, vector }));
  return r.result();
});

const anySubject = define("x, ...", (args) => args.get("x"));

export const bindings: Functions = {
  "data.model.dmc": define("data, model", bind),
  // The CRAN generation calls the data x.
  BuildDMI: define("data, model, x", bind),
  "[[.ggdmc_absent": anySubject,
  "[.ggdmc_absent": anySubject,
  likelihood: likelihood("p_vector_r, data, min_lik, pvector", "data", "p_vector_r"),
  ddmc: likelihood("x, pVec, ...", "x", "pVec", "name"),
  summed_log_likelihood: likelihood("pVec, data, ...", "data", "pVec"),
  compute_subject_likelihood: likelihood("dmi, parameter_r, debug = FALSE", "dmi", "parameter_r"),
  compute_likelihood: likelihood("dmis, parameter_r, debug = FALSE", "dmis", "parameter_r"),
  "print.ggdmc_model": display("x, p.vector = NULL, ...", "x", "p.vector"),
  print_cell_p: display("p.vector, model, ...", "model", "p.vector"),
  TableParameters: display("p.vector, cell, model, n1order", "model", "p.vector"),
  summed_log_prior: priorDensity,
  sumlogprior: priorDensity,
  dprior: priorDensity,
};
