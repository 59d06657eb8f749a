import { isInvalid } from "@firstpass/core";
import { choose, printExpression, type Choice, type Expression, type ObservationSpec } from "@firstpass/spec";
import { trialCount } from "@firstpass/summaries/observed";
import { checkFit } from "./fit.ts";
import { defaultTolerance, Predictor, valid } from "./predictor.ts";
import { priorsOf } from "./priors.ts";
import { Scorer } from "./scorer.ts";
import { needValues, subjectTrials, type Study } from "./study.ts";

export interface CheckedParameter {
  readonly name: string;
  readonly status: "free" | "fixed" | "derived";
  readonly value: number | null;
  readonly range?: readonly [Expression, Expression];
  readonly expression?: string;
  readonly prior?: Choice;
  readonly unit?: string;
  readonly description?: string;
}

export interface Check {
  readonly model: string;
  /** The free coefficients, in order, with their values if they have any. */
  readonly free: Readonly<Record<string, number | null>>;
  readonly parameters: readonly CheckedParameter[];
  readonly factors: Readonly<Record<string, readonly string[]>>;
  readonly responses: readonly string[];
  /** What each of the model's parameters receives, in each condition and, in a race, for each accumulator. */
  readonly table: readonly {
    readonly condition: string;
    readonly accumulator?: string;
    readonly inputs: Readonly<Record<string, string>>;
  }[];
  /** For `auto`, `name` is the solver that it takes at the model's values. */
  readonly solver: { readonly name: string; readonly tolerance: number };
  readonly cost: string;
  readonly observation: ObservationSpec;
  readonly seed: number;
  readonly data?: {
    readonly rows: number;
    readonly kept: number;
    readonly notes: readonly string[];
    readonly leftOut: readonly { readonly rule: string; readonly rows: number }[];
    readonly subjects: readonly { readonly subject: string; readonly trials: number }[];
    readonly fingerprint: string;
  };
  readonly warnings: readonly string[];
}

/** Checks all that can be checked without solving anything, and says how the spec and the data were understood. */
export function checkStudy(study: Study): Check {
  const { spec, table, trials, registry, source } = study;
  priorsOf(study);
  checkFit(study);
  if (spec.sample?.sampler) choose(registry, "samplers", spec.sample.sampler, source, ["sample", "sampler"]);
  if (trials) new Scorer(study, trials.subjects);
  return {
    model: spec.model.name,
    free: Object.fromEntries(table.free.map(({ name, value }) => [name, value ?? null])),
    parameters: describeParameters(study),
    factors: study.factors,
    responses: study.responses,
    table: study.cells.flatMap((cell) =>
      table.inputs(cell).map((nodes, i) => ({
        condition: cell.condition,
        ...(study.definition.accumulators && { accumulator: study.responses[i] }),
        inputs: Object.fromEntries(Object.entries(nodes).map(([name, node]) => [name, printExpression(node)])),
      })),
    ),
    solver: { name: solverName(study), tolerance: spec.solver?.tolerance ?? defaultTolerance },
    cost: study.cost.component.name,
    observation: spec.observation ?? {},
    seed: study.seed,
    data: trials && {
      rows: trials.reading.rows,
      kept: trials.reading.kept,
      notes: trials.reading.notes,
      leftOut: trials.reading.leftOut,
      subjects: trials.subjects.map((subject) => ({ subject: subject.name, trials: subjectTrials(subject) })),
      fingerprint: trials.fingerprint,
    },
    warnings: emptyCells(study),
  };
}

function describeParameters({ table, definition }: Study): CheckedParameter[] {
  const point = Float64Array.from(table.free, ({ value }) => value ?? NaN);
  const free = new Map(table.free.map((one) => [one.name, one]));
  return [...table.entries.values()].map((entry) => {
    const { name, parameter, expression, settings } = entry;
    const own = free.get(name);
    const {
      unit,
      description,
      value: usual,
    } = own?.receiver ?? definition.parameters.find((one) => one.name === parameter) ?? {};
    if (own)
      return { name, status: "free", value: own.value ?? null, range: own.range, prior: own.prior, unit, description };
    if (expression === undefined)
      return { name, status: "fixed", value: settings.value ?? usual ?? null, unit, description };
    const values = new Set(table.derivedValues(entry, point));
    const [value] = values;
    return {
      name,
      status: "derived",
      value: values.size === 1 && !Number.isNaN(value) ? value : null,
      expression,
      unit,
      description,
    };
  });
}

function solverName(study: Study): string {
  const predictor = new Predictor(study);
  if (study.table.free.some(({ value }) => value === undefined)) return study.solver?.component.name ?? "auto";
  const processes = predictor.processes(needValues(study));
  // Default values need not suit the values that the user did give; a fit starts elsewhere.
  const defaulted = study.table.free.some(({ name }) => study.table.entries.get(name)?.settings.value === undefined);
  if (isInvalid(processes) && defaulted) return study.solver?.component.name ?? "auto";
  const solvers = valid(study, processes).map((process) => valid(study, predictor.solverFor(process)).name);
  return [...new Set(solvers)].join(", ");
}

function emptyCells({ trials, cells }: Study): string[] {
  const empty = (trials?.subjects ?? []).flatMap((subject) =>
    cells
      .filter((_, i) => trialCount(subject.cells[i]) === 0)
      .map(({ condition }) => `subject ${subject.name} in ${condition}`),
  );
  if (empty.length === 0) return [];
  const more = empty.length > 5 ? ` and ${empty.length - 5} more` : "";
  return [`No trials for ${empty.slice(0, 5).join(", ")}${more}. An empty cell adds nothing to the cost.`];
}
