// Option values for a component, from its JSON Schema.
import { type Component, isInputError, type Options } from "@firstpass/core";
import { checkOptions, Source } from "@firstpass/spec";
import fc from "fast-check";
import { between, sometimes, Violation } from "./property.ts";

interface Schema {
  readonly type?: string | readonly string[];
  readonly const?: unknown;
  readonly enum?: readonly unknown[];
  readonly examples?: readonly unknown[];
  readonly default?: unknown;
  readonly minimum?: number;
  readonly maximum?: number;
  readonly exclusiveMinimum?: number;
  readonly exclusiveMaximum?: number;
  readonly properties?: Readonly<Record<string, Schema>>;
  readonly required?: readonly string[];
}

/** A number of ordinary size, within the schema's limits. */
function numbers(schema: Schema, whole: boolean): fc.Arbitrary<number> {
  const margin = whole ? 1 : 0.05;
  const least = schema.minimum ?? (schema.exclusiveMinimum ?? -Infinity) + margin;
  const most = schema.maximum ?? (schema.exclusiveMaximum ?? Infinity) - margin;
  const plain = Math.min(Math.max(typeof schema.default === "number" ? schema.default : 1, least), most);
  const reach = Math.max(Math.abs(plain), 1);
  const values = between(Math.max(least, plain - 2 * reach), Math.min(most, plain + 4 * reach), plain);
  return whole ? values.map(Math.round) : values;
}

/** Undefined where the schema says too little, as for a free text. */
function valuesOf(schema: Schema): fc.Arbitrary<unknown> | undefined {
  const listed = "const" in schema ? [schema.const] : (schema.examples ?? schema.enum);
  if (listed?.length) return fc.constantFrom(...listed);
  const types = [schema.type].flat();
  if (types.includes("string")) return undefined;
  if (types.includes("boolean")) return fc.boolean();
  if (types.includes("number") || types.includes("integer")) return numbers(schema, !types.includes("number"));
  return undefined;
}

function drawn(schema: Schema, optional: boolean): fc.Arbitrary<Options> {
  const entries = Object.entries(schema.properties ?? {}).flatMap(([name, property]) => {
    const values = valuesOf(property);
    if (!schema.required?.includes(name)) return values && optional ? [[name, sometimes(values, 2)] as const] : [];
    if (values) return [[name, values] as const];
    throw new Violation(`its schema does not say what the option "${name}" may be; add "examples" to it`);
  });
  return fc.record(Object.fromEntries(entries)).map(withoutAbsent);
}

export function withoutAbsent<T extends object>(record: T): T {
  return Object.fromEntries(Object.entries(record).filter(([, value]) => value !== undefined)) as T;
}

function examplesOf(component: Component): Options[] {
  return ((component.options as Schema | undefined)?.examples ?? []).map((example) => {
    try {
      return checkOptions(component, example as Options, new Source(), []);
    } catch (error) {
      throw isInputError(error) ? new Violation(`an example does not suit its own schema: ${error.message}`) : error;
    }
  });
}

/** For options that tune a method: the schema's `examples`, or else as few options as it allows. */
export function usualOptions(component: Component): fc.Arbitrary<Options> {
  const examples = examplesOf(component);
  return examples.length > 0 ? fc.constantFrom(...examples) : drawn(component.options ?? {}, false);
}

/** For options that choose a member of a family: the schema's `examples`, and whatever it allows. */
export function anyOptions(component: Component): fc.Arbitrary<Options> {
  const examples = examplesOf(component);
  try {
    const allowed = drawn(component.options ?? {}, true);
    return examples.length > 0 ? fc.oneof(allowed, fc.constantFrom(...examples)) : allowed;
  } catch (error) {
    if (examples.length === 0) throw error;
    return fc.constantFrom(...examples);
  }
}
