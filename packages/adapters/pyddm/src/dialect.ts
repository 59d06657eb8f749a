// A YAML or JSON document with gddm's own argument names. Its expressions and lambdas are Python, as text.
import { suggest } from "@firstpass/core";
import type { Ported, PortRequest } from "@firstpass/data";
import { Source } from "@firstpass/spec";
import { gddmArguments, slots } from "./gddm.ts";
import { Dict, List } from "./python/collections.ts";
import { Arguments, isScalar, known, type Thing, type Value } from "./python/values.ts";
import { Script } from "./script.ts";
import { portedModels } from "./to-ported.ts";

const sampleKeys = ["data", "rt_column_name", "choice_column_name", "correct_column_name"];
const fitKeys = ["lossfunction", "fitting_method", "fitparams"];
const keys: readonly string[] = ["dialect", ...gddmArguments, "set_model_parameters", ...sampleKeys, ...fitKeys];
const listKeys = ["conditions", "choice_names", "set_model_parameters"];
const imports =
  "import math, numpy, numpy as np, pandas, pyddm, scipy\nfrom numpy import exp, log, sqrt, sin, cos, tanh, where, minimum, maximum, pi\nfrom pyddm import *";

/** R's writers put a single value in a list, and YAML 1.1 writes 1e-3 as text. */
function toValue(value: unknown, depth = 0): Value {
  if (depth > 8 || value === undefined) return null;
  if (Array.isArray(value))
    return value.length === 1 ? toValue(value[0], depth + 1) : new List(value.map((item) => toValue(item, depth + 1)));
  if (typeof value === "object" && value !== null)
    return new Dict(Object.entries(value).map(([key, item]) => [key, toValue(item, depth + 1)]));
  return typeof value === "string" && /^-?[\d.]+e[-+]?\d+$/i.test(value) ? Number(value) : (value as Value);
}

export function readPyddmDialect(
  document: unknown,
  request: PortRequest,
  source: Source = new Source(request.file),
): Ported[] {
  const entries = Object.entries(document ?? {}).filter(([, value]) => value !== null);
  const odd = entries.find(([key]) => !keys.includes(key))?.[0];
  if (odd !== undefined) throw source.fault([odd], `gddm has no such argument. ${suggest(odd, keys)}`);
  const given = new Map(entries.map(([key, value]) => [key, toValue(value)]));
  for (const key of listKeys)
    if (isScalar(given.get(key) ?? new List([]))) given.set(key, new List([given.get(key) ?? null]));
  const script = new Script(request);
  const { evaluator } = script;
  script.run(imports, "");
  const placeOf = (key: string): { file?: string; line?: number } => source.fault([key], "").place;
  const valueOf = (text: string, key: string): Value => script.evaluate(text, placeOf(key));
  const call = (key: string, callee: () => Value, positional: Value[], named: readonly string[] = []): Value => {
    const args = new Arguments(positional, new Map([...given].filter(([name]) => named.includes(name))));
    return evaluator.attempt(placeOf(key), () =>
      evaluator.calling(placeOf(key), () => (known(callee()) as Thing).call(args)),
    );
  };

  const names = ["parameters", "conditions"].flatMap((key) => {
    const value = given.get(key);
    return value instanceof Dict || value instanceof List ? value.items() : [];
  });
  for (const [slot, { special }] of Object.entries(slots)) {
    const text = given.get(slot);
    if (typeof text !== "string" || names.includes(text)) continue;
    const used = new Set(text.replaceAll(/"[^"]*"|'[^']*'/g, "").match(/(?<![\p{L}\p{N}_.])[\p{L}_][\p{L}\p{N}_]*/gu));
    const parameters = [...used].filter((name) => [...names, ...special].includes(name));
    given.set(slot, valueOf(/^\s*lambda\b/.test(text) ? text : `lambda ${parameters.join(", ")}: ${text}`, slot));
  }
  const loss = given.get("lossfunction");
  if (typeof loss === "string") given.set("lossfunction", valueOf(loss, "lossfunction"));

  const model = call("dialect", () => valueOf("gddm", "dialect"), [], gddmArguments) as Thing;
  const values = given.get("set_model_parameters");
  if (values) call("set_model_parameters", () => model.attribute("set_model_parameters"), [values]);
  const file = given.get("data") ?? request.data?.[0];
  if (!given.has("rt_column_name")) given.set("rt_column_name", "rt");
  if (!given.has("choice_column_name") && !given.has("correct_column_name")) given.set("choice_column_name", "correct");
  const frame = file === undefined ? undefined : call("data", () => valueOf("pandas.read_csv", "data"), [file]);
  if (frame !== undefined) {
    const sample = call(
      "data",
      () => valueOf("Sample.from_pandas_dataframe", "data"),
      [frame],
      [...sampleKeys.slice(1), "choice_names"],
    );
    call(loss === undefined ? "data" : "lossfunction", () => model.attribute("fit"), [sample], fitKeys);
  }
  return portedModels(script, request);
}
