// A plugin's schema is known only once it is loaded. Compiling it would take longer than all the rest of `check`, so
// options go through an interpreting validator instead of ajv.
import { Validator, type OutputUnit } from "@cfworker/json-schema";
import type { Component, Kind, Options, Registry, Supplied } from "@firstpass/core";
import { explain, pathIn } from "./schema/explain.ts";
import { normalize } from "./schema/normalize.ts";
import { descend, pointerSteps, type Schema } from "./schema/schema.ts";
import type { Path, Source } from "./source.ts";
import type { Choice } from "./types.ts";

export interface Chosen<T> {
  readonly component: T;
  readonly options: Options;
}

/** Finds the component that a spec names at `path`, and checks the options given to it. */
export function choose<K extends Exclude<Kind, "functions">>(
  registry: Registry,
  kind: K,
  choice: Choice,
  source: Source,
  path: Path,
): Chosen<Supplied<K>> {
  const { name, ...options } = choice;
  const component = source.at(path, () => registry.get(kind, name));
  return { component, options: checkOptions(component as Component, options, source, path) };
}

export function checkOptions(component: Component, given: Options, source: Source, path: Path): Options {
  const schema: Schema = { type: "object", additionalProperties: false, ...component.options };
  if (Object.keys(given).length === 0 && !schema.required) return given;
  const errorsOf = (value: unknown, against: Schema): OutputUnit[] => {
    const { $defs, definitions } = schema;
    const whole = JSON.parse(JSON.stringify({ $defs, definitions, ...against }));
    return new Validator(whole, "7").validate(value).errors;
  };
  const suits = (value: unknown, alternative: Schema): boolean => errorsOf(value, alternative).length === 0;
  const options = normalize(given, schema, path, { source, schemas: { "": schema }, suits }) as Options;
  const errors = errorsOf(options, schema).filter(({ keyword }) => keyword !== "false" && keyword !== "$ref");
  if (errors.length === 0) return options;

  // The deepest finding is the most specific. Among alternatives, one of the right type is the one that was meant.
  const weight = ({ instanceLocation, keyword }: OutputUnit): number =>
    4 * instanceLocation.split("/").length + (/^(any|one)Of$/.test(keyword) ? 1 : keyword === "type" ? 0 : 2);
  const { instanceLocation, keywordLocation, keyword } = errors.reduce((best, one) =>
    weight(one) > weight(best) ? one : best,
  );
  const steps = pointerSteps(decodeURI(instanceLocation));
  const holder = pointerSteps(decodeURI(keywordLocation))
    .slice(0, -1)
    .reduce(
      (at, step) => (step === "$ref" ? descend(schema, pointerSteps(at.$ref as string)) : at[step]) as Schema,
      schema,
    );
  throw explain(
    { path: [...path, ...pathIn(options, steps)], keyword, schema: holder, value: descend(options, steps) },
    source,
  );
}
