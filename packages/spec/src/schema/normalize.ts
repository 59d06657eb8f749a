// Brings a document to its normal form, led by its schema. This expands short forms, and undoes what the YAML and JSON
// writers of R and Python do: lists of one for scalars and the reverse, numbers as text, yes for true, [] for {}.
import type { Path, Source } from "../source.ts";
import { descend, pointerSteps, typeOf, type Schema } from "./schema.ts";

export interface Context {
  readonly source: Source;
  /** The schemas that a $ref may name; "" is the one at hand. */
  readonly schemas: Readonly<Record<string, Schema>>;
  /** Whether a value suits one of a schema's alternatives. */
  readonly suits?: (value: unknown, schema: Schema) => boolean;
}

const numeral = /^[-+]?((\d+\.?\d*|\.\d+)(e[-+]?\d+)?|\.?inf(inity)?)$/i;
const truth = new Map(Object.entries({ yes: true, true: true, on: true, no: false, false: false, off: false }));

export function normalize(value: unknown, schema: Schema, path: Path, context: Context): unknown {
  if (schema.$ref) {
    const [file, pointer = ""] = schema.$ref.split("#");
    const root = context.schemas[file];
    const inner = { ...context, schemas: { ...context.schemas, "": root } };
    return normalize(value, descend(root, pointerSteps(pointer)) as Schema, path, inner);
  }
  for (const alternative of schema.anyOf ?? schema.oneOf ?? []) {
    const candidate = normalize(value, alternative, path, context);
    if (context.suits?.(candidate, alternative)) return candidate;
  }
  const types = typesOf(schema);
  if (types.length === 0) return value;
  if (Array.isArray(value)) {
    const wantsList = types.includes("array") && !schema.shortFor;
    if (value.length === 1 && !wantsList) return normalize(value[0], schema, [...path, 0], context);
    if (value.length === 0 && !wantsList && types.includes("object")) value = {};
  }
  const short = schema.shortFor?.[typeOf(value)];
  if (short) value = { [short]: value };
  if (typeOf(value) === "object" && types.includes("object"))
    return normalizeObject(value as object, schema, path, context);
  if (types[0] === "array" && !Array.isArray(value)) {
    const empty = typeOf(value) === "object" && Object.keys(value as object).length === 0;
    return empty ? [] : [normalize(value, itemSchema(schema, 0), path, context)];
  }
  if (Array.isArray(value))
    return value.map((item, i) => normalize(item, itemSchema(schema, i), [...path, i], context));
  return normalizeScalar(value, types, context.source.spelling(path));
}

function typesOf(schema: Schema): readonly string[] {
  return schema.type ? [schema.type].flat() : [...new Set(schema.enum?.map(typeOf))];
}

function itemSchema({ items }: Schema, i: number): Schema {
  return (Array.isArray(items) ? items[i] : items) ?? {};
}

function normalizeObject(value: object, schema: Schema, path: Path, context: Context): object {
  const { properties = {}, additionalProperties } = schema;
  const others = typeof additionalProperties === "object" ? additionalProperties : {};
  const entries = Object.entries(value).flatMap(([key, item]) => {
    const declared = Object.hasOwn(properties, key);
    // A setting without a value is left at its default. In a map of names, such as factors, the name itself counts.
    if (item === undefined || (item === null && (declared || additionalProperties === undefined))) return [];
    return [[key, normalize(item ?? [], declared ? properties[key] : others, [...path, key], context)]];
  });
  return Object.fromEntries(entries);
}

function normalizeScalar(value: unknown, types: readonly string[], spelling: string | undefined): unknown {
  if (types[0] === "string" && (typeof value === "number" || typeof value === "boolean"))
    return Math.abs(value as number) === Infinity
      ? String(value).replace("Infinity", "Inf")
      : (spelling ?? String(value));
  if (typeof value !== "string" || types[0] === "string") return value;
  if ((types.includes("number") || types.includes("integer")) && numeral.test(value))
    return Number(value.replace(/\.?inf(inity)?/i, "Infinity"));
  return types.includes("boolean") ? (truth.get(value.toLowerCase()) ?? value) : value;
}
