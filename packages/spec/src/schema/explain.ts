// Puts a validator's finding into the user's terms.
import { suggest, type InputError } from "@firstpass/core";
import type { Path, Source } from "../source.ts";
import { typeOf, type Schema } from "./schema.ts";

export interface Violation {
  readonly path: Path;
  readonly keyword: string;
  /** The schema that holds the keyword. */
  readonly schema: Schema;
  readonly value: unknown;
}

const typeNames: Record<string, string> = {
  object: "a set of key: value pairs",
  array: "a list",
  string: "text",
  number: "a number",
  integer: "a whole number",
  boolean: "true or false",
  null: "nothing",
};

const limits: Record<string, string> = {
  minimum: "be at least #",
  maximum: "be at most #",
  exclusiveMinimum: "be above #",
  exclusiveMaximum: "be below #",
  minItems: "have at least # items",
  maxItems: "have at most # items",
  const: "be #",
};

function shown(value: unknown): string {
  const text = typeof value === "number" ? String(value) : JSON.stringify(value);
  return typeOf(value) === "object" || text.length > 60 ? typeNames[typeOf(value)] : text;
}

export function explain({ path, keyword, schema, value }: Violation, source: Source): InputError {
  const known = Object.keys(schema.properties ?? {});
  const given = typeOf(value) === "object" ? Object.keys(value as object) : [];
  const unknown = given.find((key) => !known.includes(key));
  const missing = (schema.required as string[] | undefined)?.find((key) => !given.includes(key));
  // A mistyped key is the usual reason for a missing one.
  if (
    unknown !== undefined &&
    schema.additionalProperties === false &&
    /^(additionalProperties|required)$/.test(keyword)
  )
    return source.fault([...path, unknown], `unknown key "${unknown}". ${suggest(unknown, known)}`);
  if (keyword === "required") return source.fault(path, `the key "${missing}" is missing. Add it.`);
  if (keyword === "enum")
    return source.fault(
      path,
      `${shown(value)} is not known here. ${suggest(String(value), (schema.enum ?? []).map(String))}`,
    );
  if (keyword === "type") {
    const types = [schema.type ?? []].flat();
    const wanted = /^(string|array)$/.test(types[0]) && types.includes("boolean") ? types.slice(0, 1) : types;
    return source.fault(path, `expected ${wanted.map((type) => typeNames[type]).join(" or ")}, found ${shown(value)}.`);
  }
  const limit = limits[keyword]?.replace("#", String(schema[keyword]));
  return source.fault(
    path,
    limit ? `must ${limit}, but is ${shown(value)}.` : `${shown(value)} is not a valid setting here.`,
  );
}

/** A JSON pointer's steps as a path, with list indices as numbers. */
export function pathIn(root: unknown, steps: readonly string[]): Path {
  let value = root;
  return steps.map((step) => {
    const index = Array.isArray(value) ? Number(step) : step;
    value = (value as Record<string, unknown> | undefined)?.[step];
    return index;
  });
}
