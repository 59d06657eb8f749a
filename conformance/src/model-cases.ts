// Cells of any model, drawn from its schema and its parameters' ranges.
import { isInputError, isInvalid } from "@firstpass/core";
import type { Cell, Invalid, Model, ModelDefinition, ModelParameter, Options, Process, Values } from "@firstpass/core";
import { compileFormula, parseExpression } from "@firstpass/spec";
import fc from "fast-check";
import { anyOptions, withoutAbsent } from "./options.ts";
import { between, sometimes } from "./property.ts";

export interface ModelCase {
  readonly model: string;
  readonly options: Options;
  /** Those that are left out have their usual values. */
  readonly values: Values;
  /** Where the last accumulator differs from the others. */
  readonly last?: Values;
  readonly levels?: Readonly<Record<string, string>>;
  readonly correct?: number;
}

/** Invalid if the model refuses these options, as it may. */
export function definitionOf(model: Model, options: Options): ModelDefinition | Invalid {
  try {
    return model.define(options, { formula: (text) => compileFormula(parseExpression(text), []) });
  } catch (error) {
    if (isInputError(error)) return { invalid: error.message };
    throw error;
  }
}

export function inDomain({ domain, positive }: ModelParameter, value: number): boolean {
  return (positive ? value > domain[0] : value >= domain[0]) && value <= domain[1];
}

function usualValue(parameter: ModelParameter): number {
  const { value, range, domain } = parameter;
  const middle = ([from, to]: readonly number[]): number => (from + to) / 2;
  const candidates = [range ? middle(range) : NaN, 1, middle(domain), domain[0] + 1, domain[1] - 1];
  return value ?? candidates.find((one) => Number.isFinite(one) && inDomain(parameter, one)) ?? NaN;
}

function valuesOf(parameter: ModelParameter): fc.Arbitrary<number> {
  const usual = usualValue(parameter);
  const [from, to] =
    parameter.range ?? (Number.isFinite(usual) ? [usual / 2, usual * 2].sort((a, b) => a - b) : [0, 1]);
  if (!Number.isFinite(to - from)) return fc.constant(usual);
  return between(from, to, Math.min(Math.max(usual, from), to)).map((value) =>
    inDomain(parameter, value) ? value : usual,
  );
}

export function modelCases(model: Model): fc.Arbitrary<ModelCase> {
  return anyOptions(model).chain((options): fc.Arbitrary<ModelCase> => {
    const plain = { model: model.name, options, values: {} };
    try {
      const definition = definitionOf(model, options);
      if (isInvalid(definition)) return fc.constant(plain);
      const { parameters } = definition;
      const some = parameters.map((one) => [one.name, sometimes(valuesOf(one), one.fixed ? 4 : 2)] as const);
      // Accumulators must share some parameters, so that a difference in many would seldom be valid.
      const single = parameters.map((one) => valuesOf(one).map((value) => ({ [one.name]: value })));
      const levels = Object.entries(definition.factors ?? {}).map(
        ([name, all]) => [name, fc.constantFrom(...all)] as const,
      );
      return fc
        .record({
          values: fc.record(Object.fromEntries(some)).map((values) => withoutAbsent(values) as Values),
          last: definition.accumulators ? fc.oneof(fc.constant({}), ...single) : fc.constant(undefined),
          levels: levels.length > 0 ? fc.record(Object.fromEntries(levels)) : fc.constant(undefined),
          correct: sometimes(fc.constant(definition.responses.length - 1)),
        })
        .map((drawn) => withoutAbsent({ ...plain, ...drawn }));
    } catch {
      // The model's own suite reports what is wrong with its definition.
      return fc.constant(plain);
    }
  });
}

export function cellOf(definition: ModelDefinition, sample: ModelCase): Cell {
  const usual = Object.fromEntries(definition.parameters.map((one) => [one.name, usualValue(one)]));
  const values = { ...usual, ...sample.values };
  for (const { name, derived } of definition.parameters) {
    if (derived === undefined || Object.hasOwn(sample.values, name)) continue;
    const formula = compileFormula(parseExpression(derived), []);
    values[name] = Number(formula.curve({ values, accumulators: [], levels: {}, correct: 0 }));
  }
  const { length } = definition.responses;
  const accumulators = definition.accumulators
    ? definition.responses.map((_, i) => (i === length - 1 ? { ...values, ...sample.last } : values))
    : [];
  const first = Object.entries(definition.factors ?? {}).map(([name, levels]) => [name, levels[0]]);
  const levels = { ...Object.fromEntries(first), ...sample.levels };
  return { values: accumulators[0] ?? values, accumulators, levels, correct: sample.correct ?? 0 };
}

/** With `reversed`, the accumulators change places; that is invalid for a model without any. */
export function modelProcess(model: Model, sample: ModelCase, reversed: boolean = false): Process | Invalid {
  const definition = definitionOf(model, sample.options);
  if (isInvalid(definition)) return definition;
  const cell = cellOf(definition, sample);
  if (!reversed) return definition.process(cell);
  if (!definition.accumulators) return { invalid: "it has no accumulators" };
  const accumulators = cell.accumulators.toReversed();
  return definition.process({
    ...cell,
    accumulators,
    values: accumulators[0],
    correct: accumulators.length - 1 - cell.correct,
  });
}
