// simulate() in each generation, and h.simulate.dmc().
import {
  asFrame,
  checkedLength,
  define,
  dimnamesOf,
  dimOf,
  doubles,
  entries,
  fail,
  foreign,
  isFrame,
  isVector,
  lengthOf,
  namesOf,
  numbers,
  range,
  withAttributes,
  type Args,
  type Functions,
  type Interpreter,
  type Value,
} from "@firstpass/adapter-r";
import { grouped, payloadOf, sentences, simulatedTrials, wholeNumber } from "@firstpass/adapter-r/porting";
import { suggest } from "@firstpass/core";
import { cross } from "@firstpass/spec";
import type { Design } from "./design.ts";
import { designIn, pointOf, type Point } from "./models.ts";
import { alignedWith, isPrior, priorOf, type Prior } from "./priors.ts";

export interface Simulation {
  readonly kind: "simulation";
  readonly design: Design;
  /** Trials for each subject and design cell. */
  readonly counts: readonly (readonly number[])[];
  readonly hasSubjects: boolean;
  /** One for all subjects, or one for each; none with a population. */
  readonly points: readonly Point[];
  readonly population?: Prior;
  readonly covariates?: Record<string, number[]>;
  /** For each subject and design cell, how many trials have each stop-signal delay. */
  readonly delays?: readonly (readonly ReadonlyMap<number, number>[])[];
  readonly staircase?: number;
  readonly posdrift?: boolean;
  readonly seed?: number;
  readonly carried: readonly string[];
}

/** setDDM() and setLBA(). */
interface Simulator {
  readonly kind: "simulator";
  readonly design: Design;
  readonly population?: Prior;
  readonly posdrift?: boolean;
}

/** rprior()'s draws, which stand for their prior where they become the subjects' parameters. */
interface Draws {
  readonly kind: "draws";
  readonly prior: Prior;
}

const maxEntries = 2_000_000;

/** Undefined for NULL and NA. */
function stated(args: Args, name: string): Value | undefined {
  const value = args.optional(name);
  return value && isVector(value) && value.values.every((one) => one === null) ? undefined : value;
}

/** A number, or a matrix of subjects by design cells in which a single row or column stands for all. */
function bySubjectAndCell(
  value: Value,
  name: string,
  subjects: number,
  cells: number,
  mayBeVector: boolean,
): number[][] {
  if (subjects * cells > maxEntries) fail(`${subjects} subjects in ${cells} design cells are too many to simulate.`);
  const values = numbers(value);
  const [rows, columns] = dimOf(value) ?? (values.length === 1 || mayBeVector ? [1, values.length] : []);
  if (![1, subjects].includes(rows) || ![1, cells].includes(columns))
    fail(
      `${name} must be one number, or a matrix with a row for each of the ${subjects} subjects and a column for each of the ${cells} design cells.`,
    );
  return range(subjects).map((i) => range(cells).map((j) => values[(i % rows) + (j % columns) * rows]));
}

function pointsOf(design: Design, value: Value, subjects: number): Point[] {
  const readBy = design.generation === "CRAN" ? "position" : "name";
  const columns = isFrame(value) ? entries(value).map(([, column]) => numbers(column)) : undefined;
  const [rows, width] = columns ? [columns[0]?.length ?? 0, columns.length] : (dimOf(value) ?? []);
  if (rows === undefined) return [pointOf(design, value, readBy)];
  if (rows !== subjects && rows !== 1)
    fail(
      `ps must have a row for each of the ${subjects} subjects and a column for each parameter, but has ${rows} rows.`,
    );
  const cells = columns?.flat() ?? numbers(value);
  const names = columns ? namesOf(value) : dimnamesOf(value, 1);
  return range(rows).map((i) =>
    pointOf(
      design,
      doubles(
        range(width).map((j) => cells[i + j * rows]),
        names,
      ),
      readBy,
    ),
  );
}

function truthOf(
  design: Design,
  subjects: number,
  fixed: Value | undefined,
  given: Prior | undefined,
): Pick<Simulation, "points" | "population"> {
  const population = given ?? (fixed && payloadOf<Draws>(fixed, "draws")?.prior);
  if (population) alignedWith(design, population);
  else if (!fixed) fail("The simulation needs parameter values or a population distribution.");
  return { population, points: population || !fixed ? [] : pointsOf(design, fixed, subjects) };
}

function covariatesOf({ free }: Design, frame: Value | undefined, subjects: number): Simulation["covariates"] {
  const columns =
    frame &&
    entries(asFrame(frame)).map(([name, column]) => {
      if (!free.includes(name)) fail(`The column ${name} of subject.cv is not a parameter. ${suggest(name, free)}`);
      if (lengthOf(column) !== subjects) fail(`subject.cv needs a row for each of the ${subjects} subjects.`);
      return [name, numbers(column)];
    });
  return columns && Object.fromEntries(columns);
}

function delaysOf(value: Value, counts: readonly number[][], isStaircase: boolean): Simulation["delays"] {
  const total = counts.flat().reduce((sum, count) => sum + count, 0);
  const values = numbers(value);
  if (!values.every((delay) => delay >= 0)) fail("SSD must hold delays of 0 or more, with Inf for go trials.");
  if (dimOf(value) || values.length !== total) {
    const table = bySubjectAndCell(
      value,
      "SSD, unless it has a value for each trial,",
      counts.length,
      counts[0].length,
      counts.length === 1,
    );
    return table.map((row, i) => row.map((delay, j) => new Map([[delay, counts[i][j]]])));
  }
  let taken = 0;
  return counts.map((row) =>
    row.map((count) => {
      const own = values.slice(taken, (taken += count));
      const start = own.find(Number.isFinite) ?? Infinity;
      const groups = grouped(own, (delay) => (isStaircase && Number.isFinite(delay) ? start : delay));
      return new Map([...groups].map(([delay, trials]) => [delay, trials.length]));
    }),
  );
}

function finish(args: Args, r: Interpreter, simulation: Omit<Simulation, "kind" | "seed">): Value {
  const seed = args.optional("seed") ? args.number("seed") : r.draws.seed;
  const { design, points, covariates, hasSubjects } = simulation;
  const isKnown = points.length === 1 && !hasSubjects && !covariates;
  const trials = simulatedTrials(args, r, { ...simulation, kind: "simulation", seed } as Simulation);
  return withAttributes(trials, { parameters: isKnown ? doubles(points[0].values, design.free) : r.result() });
}

interface Names {
  readonly subjects?: string;
  readonly values: string;
  readonly prior?: string;
}

/** The two older generations, whose nsim counts the trials of a design cell. */
function byCell(args: Args, r: Interpreter, names: Names): Value {
  const design = designIn(args, "object");
  const hasSubjects = names.subjects !== undefined && stated(args, names.subjects) !== undefined;
  const subjects = hasSubjects ? checkedLength(wholeNumber(args.number(names.subjects), names.subjects)) : 1;
  const sizes = stated(args, "nsim") ?? fail("The simulation needs nsim, the trials in each design cell.");
  const counts = bySubjectAndCell(sizes, "nsim", subjects, cross(design.factors).length, names.subjects === undefined);
  r.spend((subjects * counts[0].length) >> 3);
  for (const count of counts.flat()) wholeNumber(count, "nsim", 0);
  const prior = names.prior ? stated(args, names.prior) : undefined;
  const truth = truthOf(
    design,
    subjects,
    prior ? undefined : stated(args, names.values),
    prior && priorOf(prior, names.prior as string),
  );
  const staircase = stated(args, "staircase") && args.number("staircase");
  const delays = args.optional("SSD") && delaysOf(args.get("SSD"), counts, staircase !== undefined);
  const isStopping = design.family === "stop_signal";
  return finish(args, r, {
    ...{ design, counts, hasSubjects, ...truth, ...(isStopping && { delays, staircase }) },
    covariates: covariatesOf(design, args.optional("subject.cv"), subjects),
    carried: sentences(
      !isStopping &&
        (args.has("SSD") || staircase !== undefined) &&
        "SSD and staircase have no effect on this type of model, as in ggdmc.",
    ),
  });
}

/** The newest generation, whose nsim is a subject's total. */
function inTotal(args: Args, r: Interpreter): Value {
  const { design, population, posdrift } = payloadOf<Simulator>(args.get("object"), "simulator") as Simulator;
  const subjects = wholeNumber(args.number("n_subject"), "n_subject");
  const vector = args.optional("parameter_vector");
  if (vector && population) fail("Give either a population_distribution or a parameter_vector, not both.");
  const used = new Set(["S", ...[...design.by.values()].flat()]);
  const unit = Object.entries(design.factors).reduce(
    (product, [name, levels]) => product * (used.has(name) ? levels.length : 1),
    design.responses.length,
  );
  const total = Math.ceil(wholeNumber(args.number("nsim"), "nsim") / unit) * unit;
  const cells = cross(design.factors).length;
  return finish(args, r, {
    ...{ design, posdrift, hasSubjects: true, ...truthOf(design, subjects, vector, population) },
    counts: bySubjectAndCell(doubles([Math.ceil(total / cells)]), "nsim", subjects, cells, false),
    carried: [`nsim is a subject's total, rounded up to a multiple of ${unit} and split evenly over the conditions.`],
  });
}

function simulator(family: Design["family"], further = ""): Functions[string] {
  return define(`model, population_distribution = NULL${further}`, (args) => {
    const design = designIn(args, "model");
    if (design.family !== family) fail(`${args.called.name}() does not take a model of this type.`);
    const given = args.optional("population_distribution");
    const population = given && priorOf(given, "population_distribution");
    if (population) alignedWith(design, population);
    const posdrift = family === "lba" ? args.flag("is_positive_drift") : undefined;
    return foreign<Simulator>(["ggdmc_simulator"], { kind: "simulator", design, population, posdrift });
  });
}

const cran = define("object, nsim = NA, seed = NULL, nsub = NA, prior = NA, ps = NA, ...", (args, r) =>
  byCell(args, r, { subjects: "nsub", values: "ps", prior: "prior" }),
);

export const simulators: Functions = {
  "simulate.ggdmc_2017": define(
    "object, nsim = 2, seed = NULL, p.vector = NULL, SSD = Inf, staircase = NA, TRIALS = NA, ...",
    (args, r) => byCell(args, r, { values: "p.vector" }),
  ),
  "h.simulate.dmc": define(
    "object, nsim = 2, seed = NULL, ns = 1, ps = NA, SSD = Inf, p.prior = NA, staircase = NA, subject.cv = NULL",
    (args, r) => byCell(args, r, { subjects: "ns", values: "ps", prior: "p.prior" }),
  ),
  "simulate.ggdmc_CRAN": cran,
  "simulate.model": cran,
  "simulate.ggdmc_simulator": define(
    "object, nsim = 4, seed = NULL, n_subject = 3, parameter_vector = NULL, time_parameters, use_inverse_method, debug, ...",
    inTotal,
  ),
  setDDM: simulator("ddm"),
  setLBA: simulator("lba", ", is_positive_drift = TRUE"),
  GetParameterMatrix: define("x, nsub, prior = NA, ps = NA, seed", (args, r) => {
    const prior = stated(args, "prior");
    r.draws.lose();
    return prior
      ? foreign<Draws>(["ggdmc_draws"], { kind: "draws", prior: priorOf(prior, "prior") }, true)
      : r.result();
  }),
  rprior: define("...", (args, r) => {
    const given = args.dots().find(([, value]) => isPrior(value)) ?? fail("rprior() needs a prior.");
    r.draws.lose();
    return foreign<Draws>(["ggdmc_draws"], { kind: "draws", prior: priorOf(given[1], "prior") }, true);
  }),
};
