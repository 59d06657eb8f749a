import { readDocument, writeDocument } from "./document.ts";
import { resultValidator, schemas, specValidator } from "./generated/validators.ts";
import { explain, pathIn } from "./schema/explain.ts";
import { normalize } from "./schema/normalize.ts";
import { pointerSteps, typeOf, type Schema } from "./schema/schema.ts";
import { Source } from "./source.ts";
import { specVersion, type Spec } from "./types.ts";

interface Validator {
  (value: unknown): boolean;
  errors: { instancePath: string; keyword: string; parentSchema: Schema; data: unknown }[];
}

function validate(validator: unknown, value: unknown, source: Source): void {
  const run = validator as Validator;
  if (run(value)) return;
  const { instancePath, keyword, parentSchema, data } = run.errors[0];
  throw explain(
    { path: pathIn(value, pointerSteps(instancePath)), keyword, schema: parentSchema, value: data },
    source,
  );
}

/** Checks a document against the schema, and gives its normal form. One without a format version is of version 1. */
export function checkSpec(document: unknown, source: Source = new Source()): Spec {
  if (typeOf(document) !== "object")
    throw source.fault([], 'This is not a spec, which is key: value pairs such as "model: dmc". See docs/specs.md.');
  const context = { source, schemas: schemas as Record<string, Schema> };
  const spec = {
    firstpass: specVersion,
    ...(normalize(document, { $ref: "spec.schema.json" }, [], context) as object),
  };
  if (spec.firstpass > specVersion)
    throw source.fault(["firstpass"], `format version ${spec.firstpass} is newer than this release. Update firstpass.`);
  validate(specValidator, spec, source);
  const { solver } = spec as { solver?: object };
  return (solver ? { ...spec, solver: { name: "auto", ...solver } } : spec) as Spec;
}

export function checkResult(document: unknown, source: Source): void {
  validate(resultValidator, document, source);
}

export function parseSpec(text: string, file: string): { spec: Spec; source: Source } {
  const { value, source } = readDocument(text, file);
  return { spec: checkSpec(value, source), source };
}

/** As YAML, with the short forms that keep it readable. */
export function printSpec(spec: Spec): string {
  const shorten = (key: string, value: unknown): unknown => {
    if (typeOf(value) !== "object") return value;
    const entries = Object.entries(value as object).filter(([, item]) => item !== undefined);
    if (/^(model|solver|cost|optimizer|sampler)$/.test(key) && entries.length === 1 && entries[0][0] === "name")
      return entries[0][1];
    const single = (item: unknown): unknown => (Array.isArray(item) && item.length === 1 ? item[0] : item);
    const lists = key === "columns" || key === "responses";
    return Object.fromEntries(entries.map(([inner, item]) => [inner, lists ? single(item) : shorten(inner, item)]));
  };
  return writeDocument(shorten("", spec));
}
