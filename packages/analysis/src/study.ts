// A study is a spec made ready to compute with: its plugins found, its design laid out, its trials read.
import {
  InputError,
  suggest,
  type CellTrials,
  type Cost,
  type Design,
  type Model,
  type ModelDefinition,
  type Registry,
  type Solver,
} from "@firstpass/core";
import type { Subject, TrialDesign, Trials } from "@firstpass/data";
import {
  byLevel,
  choose,
  compileFormula,
  conditionOf,
  cross,
  inDesignOrder,
  ParameterTable,
  parseExpression,
  Source,
  type Chosen,
  type Factors,
  type Levels,
  type Spec,
} from "@firstpass/spec";
import { trialCount } from "@firstpass/summaries/observed";
import { checkObservation } from "./observation.ts";

export interface StudyCell extends Design {
  /** Its levels joined by ".", or "all". */
  readonly condition: string;
}

export interface Study {
  readonly spec: Spec;
  readonly source: Source;
  readonly registry: Registry;
  readonly model: Chosen<Model>;
  readonly definition: ModelDefinition;
  readonly responses: readonly string[];
  readonly factors: Factors;
  /** Every combination of levels; or, if some levels came from the data, the combinations that occur there. */
  readonly cells: readonly StudyCell[];
  readonly table: ParameterTable;
  /** Absent for `auto`. */
  readonly solver?: Chosen<Solver>;
  readonly cost: Chosen<Cost>;
  /** Each subject has an entry for each of `cells`. */
  readonly trials?: Trials;
  /** Why there are no trials, if more can be said than that none were named. */
  readonly missingData?: string;
  readonly seed: number;
  /** The cell for any levels, among `cells` or not. */
  cellAt(levels: Levels): StudyCell;
}

export interface StudyRequest {
  readonly spec: Spec;
  readonly registry: Registry;
  readonly source?: Source;
  /** The trials, or how to read them once the design is known. */
  readonly trials?: Trials | ((design: TrialDesign) => Trials | undefined);
  readonly missingData?: string;
}

export function openStudy(request: StudyRequest): Study {
  const { spec, registry, source = new Source(), missingData } = request;
  const model = choose(registry, "models", spec.model, source, ["model"]);
  const definition = source.at(["model"], () =>
    model.component.define(model.options, {
      responses: spec.responses,
      formula: (text, option) =>
        source.at(["model", ...option.split(".")], () =>
          compileFormula(parseExpression(text), Object.keys(spec.factors ?? {})),
        ),
    }),
  );
  const responses = spec.responses ?? definition.responses;
  const stated = spec.factors ?? definition.factors ?? {};
  checkNames(responses, stated, definition, source);

  const read =
    typeof request.trials === "function"
      ? request.trials({ factors: stated, responses, correct: spec.correct })
      : request.trials;
  const factors = Object.fromEntries(
    Object.entries(stated).map(([name, levels]) => [
      name,
      levels.length ? levels : ((read?.factors ?? spec.simulate?.levels)?.[name] ?? []),
    ]),
  );
  const open = Object.keys(stated).find((name) => stated[name].length === 0);
  const lacking = Object.keys(factors).find((name) => factors[name].length === 0);
  if (lacking && !read)
    throw source.fault(
      ["factors", lacking],
      `its levels come from the data, and there are none. ${missingData ?? "List the levels, or give a data file."}`,
    );

  const correctIn = byLevel(spec.correct ?? responses[0], factors, source, ["correct"]);
  const cellAt = (levels: Levels): StudyCell => {
    const [response, path] = correctIn(levels);
    if (!responses.includes(response))
      throw source.fault(path, `there is no response "${response}". ${suggest(response, responses)}`);
    return { levels, correct: responses.indexOf(response), condition: conditionOf(factors, levels) };
  };
  const cells = (open && read ? inDesignOrder(read.cells, factors) : source.at(["factors"], () => cross(factors))).map(
    cellAt,
  );
  const table = new ParameterTable({ spec, source, definition, factors, responses, cells });
  checkObservation(spec.observation ?? {}, source);

  const solver = { name: "auto", ...spec.solver };
  delete solver.tolerance;
  const automatic = solver.name === "auto";
  if (automatic && Object.keys(solver).length > 1)
    throw source.fault(
      ["solver"],
      `unknown key "${Object.keys(solver)[1]}". With the automatic solver only "tolerance" can be set.`,
    );
  const cost = spec.cost ?? { name: registry.all("costs").find(({ likelihood }) => likelihood)?.name ?? "likelihood" };
  return {
    ...{ spec, source, registry, model, definition, responses, factors, cells, table, cellAt, missingData },
    solver: automatic ? undefined : choose(registry, "solvers", solver, source, ["solver"]),
    cost: choose(registry, "costs", cost, source, ["cost"]),
    trials: read && aligned(read, factors, cells, responses.length),
    seed: spec.seed ?? 1,
  };
}

/** The same study under another spec with the same design, as when a flag overrides a setting. */
export function reopen(study: Study, changes: Partial<Spec>, trials: Trials | undefined = study.trials): Study {
  return openStudy({ ...study, spec: { ...study.spec, ...changes }, trials });
}

function checkNames(responses: readonly string[], factors: Factors, definition: ModelDefinition, source: Source): void {
  const { length } = definition.responses;
  if (definition.accumulators ? responses.length === 0 : responses.length !== length)
    throw source.fault(["responses"], `this model has ${length} responses, but ${responses.length} are named.`);
  const lists: [string[], readonly string[]][] = Object.entries(factors).map(([name, levels]) => [
    ["factors", name],
    levels,
  ]);
  for (const [path, names] of [[["responses"], responses] as const, ...lists]) {
    const seen = new Set<string>();
    const twice = names.find((name) => seen.has(name) || !seen.add(name));
    if (twice !== undefined) throw source.fault(path, `"${twice}" is listed twice. Remove one.`);
  }
  const reserved = ["subject", "rt", "response", "t", "x", ...(definition.accumulators ? ["R", "M"] : [])];
  const taken = reserved.find((name) => Object.hasOwn(factors, name));
  if (taken)
    throw source.fault(
      ["factors", taken],
      `"${taken}" has a meaning of its own. Rename the factor, and map it in data.columns.`,
    );
}

/** The trials with an entry for each of the study's cells, in their order. */
function aligned(trials: Trials, factors: Factors, cells: readonly StudyCell[], responses: number): Trials {
  const key = (levels: Levels): string => JSON.stringify(Object.keys(factors).map((name) => levels[name]));
  const positions = new Map(trials.cells.map((levels, i) => [key(levels), i]));
  const order = cells.map(({ levels }) => positions.get(key(levels)) ?? -1);
  const each = <T>(value: T): T[] => Array<T>(responses).fill(value);
  const none: CellTrials = {
    times: each(new Float64Array()),
    rows: each(new Int32Array()),
    timeouts: new Float64Array(),
    trimmed: each(0),
  };
  const subjects = trials.subjects.map((subject) => ({
    ...subject,
    cells: order.map((i) => subject.cells[i] ?? none),
  }));
  return { ...trials, cells: cells.map(({ levels }) => levels), subjects };
}

export function needTrials(study: Study): Trials {
  if (study.trials) return study.trials;
  const advice = study.missingData ?? "Give a data file after the model, or name one under data.files.";
  throw new InputError(`This needs trials, and there are none. ${advice}`, { file: study.source.file });
}

/** The free coefficients' stated values, in the table's order. */
export function needValues(study: Study): Float64Array {
  const missing = study.table.free.filter(({ value }) => value === undefined);
  if (missing.length === 0) return Float64Array.from(study.table.free, ({ value }) => value as number);
  const names = missing.map(({ name }) => name);
  throw study.source.fault(
    missing[0].path,
    `this needs a value for ${names.join(", ")}. Give it in the spec, or as --set ${names[0]}=VALUE.`,
  );
}

/** A warning of the coefficients that the spec gives a range but no value, where the model's default stands in. */
export function defaultedValues({ table }: Study): string[] {
  const names = table.free
    .filter(({ name }) => {
      const { range, value } = table.entries.get(name)?.settings ?? {};
      return range !== undefined && value === undefined;
    })
    .map(({ name, value }) => `${name} = ${value}`);
  return names.length > 0
    ? [`These have no value of their own, so the model's default was used: ${names.join(", ")}. --set gives another.`]
    : [];
}

export function subjectTrials(subject: Subject): number {
  return subject.cells.reduce((sum, cell) => sum + trialCount(cell), 0);
}
