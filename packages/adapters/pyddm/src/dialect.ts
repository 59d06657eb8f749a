// A YAML or JSON document with the argument names of gddm or Model. Its expressions and lambdas are Python, as text.
import { suggest } from "@firstpass/core";
import type { Ported, PortRequest } from "@firstpass/data";
import { Source } from "@firstpass/spec";
import { modelArguments } from "./assemble.ts";
import { gddmArguments, slots } from "./gddm.ts";
import { Dict, List, pairsOf } from "./python/collections.ts";
import { Arguments, isScalar, known, type Thing, type Value } from "./python/values.ts";
import { Script } from "./script.ts";
import { Model } from "./session.ts";
import { portedModels } from "./to-ported.ts";

const sampleKeys = ["data", "rt_column_name", "choice_column_name", "correct_column_name"];
const fitKeys = ["lossfunction", "fitting_method", "fitparams"];
const otherKeys = ["dialect", "model", "set_model_parameters", ...sampleKeys, ...fitKeys, "verbose", "verify"];
const componentKeys = ["drift", "noise", "bound", "IC", "overlay"];
/** Keys that hold the arguments of a call. */
const callKeys = ["gddm", "Model", "from_pandas_dataframe", "fit", "fit_adjust_model"];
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

const isRecord = (value: unknown): value is object =>
  typeof value === "object" && value !== null && !Array.isArray(value);

/** The arguments with their paths. R's writers give NULL as {}. */
function argumentsIn(document: unknown, source: Source): Map<string, { path: string[]; value: unknown }> {
  const all = new Map<string, { path: string[]; value: unknown }>();
  for (const [outer, held] of Object.entries(document ?? {})) {
    const isCall = callKeys.includes(outer) && (isRecord(held) || String(held ?? "") === "");
    for (const [key, value] of isCall ? Object.entries(held ?? {}) : [[outer, held]]) {
      const path = isCall ? [outer, key] : [key];
      if (all.has(key)) throw source.fault(path, "it is given twice. Give it once.");
      if (typeof value !== "object" || Object.keys(value ?? {}).length > 0) all.set(key, { path, value });
    }
  }
  return all;
}

const isComponent = (value: unknown): boolean =>
  /^(Drift|Noise|Bound)\w+(\(|$)/.test(isRecord(value) ? (Object.keys(value)[0] ?? "") : String(value)) &&
  (isRecord(value) || String(value).includes("("));

export function readPyddmDialect(
  document: unknown,
  request: PortRequest,
  source: Source = new Source(request.file),
): Ported[] {
  const written = argumentsIn(document, source);
  const stated = String(written.get("model")?.value ?? "");
  if (!["", "gddm", "Model"].includes(stated)) throw source.fault(["model"], "it must be gddm or Model.");
  const hasComponents =
    stated === "Model" ||
    [...written].some(
      ([key, { path, value }]) =>
        path[0] === "Model" || /^(IC|overlay)$/.test(key) || (componentKeys.includes(key) && isComponent(value)),
    );
  const [maker, own] = hasComponents ? ["Model", modelArguments] : ["gddm", gddmArguments];
  const keys: readonly string[] = [...own, ...otherKeys];
  for (const [key, { path }] of written)
    if (!keys.includes(key)) throw source.fault(path, `${maker} has no such argument. ${suggest(key, keys)}`);
  const given = new Map([...written].map(([key, { value }]) => [key, toValue(value)]));
  for (const key of listKeys)
    if (isScalar(given.get(key) ?? new List([]))) given.set(key, new List([given.get(key) ?? null]));
  const script = new Script(request);
  const { evaluator } = script;
  script.run(imports, "");
  const placeOf = (key: string): { file?: string; line?: number } =>
    source.fault(written.get(key)?.path ?? [key], "").place;
  const valueOf = (text: string, key: string): Value => script.evaluate(text, placeOf(key));
  const call = (key: string, callee: () => Value, positional: Value[], named: readonly string[] = []): Value => {
    const args = new Arguments(positional, new Map([...given].filter(([name]) => named.includes(name))));
    return evaluator.attempt(placeOf(key), () =>
      evaluator.calling(placeOf(key), () => (known(callee()) as Thing).call(args)),
    );
  };

  /** Python as text, {Class: arguments}, a list of overlays, or the arguments of a Fittable. */
  const objectOf = (value: Value, key: string): Value => {
    if (typeof value === "string") return valueOf(value, key);
    if (value instanceof List) {
      const items = new List(value.values.map((item) => objectOf(item, key)));
      return make("OverlayChain", new Dict([["overlays", items]]), key);
    }
    const [name, args] = value instanceof Dict ? (pairsOf(value)[0] ?? []) : [];
    if (!(value instanceof Dict) || typeof name !== "string") return value;
    if (!/^[A-Z]\w+$/.test(name)) return make("Fittable", value, key);
    const inner = (args instanceof Dict ? pairsOf(args) : []).map(([keyword, item]): [Value, Value] => [
      keyword,
      keyword === "overlays"
        ? new List([objectOf(item, key)])
        : item instanceof List
          ? rangeOf(item, key)
          : objectOf(item, key),
    ]);
    return make(name, new Dict(inner), key);
  };
  const make = (name: string, args: Dict, key: string): Value =>
    evaluator.attempt(placeOf(key), () => {
      const named = new Map(pairsOf(args).map(([keyword, item]) => [String(keyword), item]));
      return (known(valueOf(name, key)) as Thing).call(new Arguments([], named));
    });
  const rangeOf = (ends: List, key: string): Value => {
    if (ends.values.length !== 2)
      throw source.fault(written.get(key)?.path ?? [], "write a range as [lowest, highest].");
    return make(
      "Fittable",
      new Dict([
        ["minval", ends.values[0]],
        ["maxval", ends.values[1]],
      ]),
      key,
    );
  };
  for (const key of hasComponents ? componentKeys : [])
    if (given.has(key)) given.set(key, objectOf(given.get(key) ?? null, key));
  const parameters = given.get("parameters");
  if (parameters instanceof Dict)
    for (const [name, value] of pairsOf(parameters))
      if (!(value instanceof List)) parameters.setItem(name, objectOf(value, "parameters"));

  const names = ["parameters", "conditions"].flatMap((key) => {
    const value = given.get(key);
    return value instanceof Dict || value instanceof List ? value.items() : [];
  });
  for (const [slot, { special }] of Object.entries(slots)) {
    const text = given.get(slot);
    if (typeof text !== "string" || names.includes(text)) continue;
    const used = new Set(text.replaceAll(/"[^"]*"|'[^']*'/g, "").match(/(?<![\p{L}\p{N}_.])[\p{L}_][\p{L}\p{N}_]*/gu));
    const taken = [...used].filter((name) => [...names, ...special].includes(name));
    given.set(slot, valueOf(/^\s*lambda\b/.test(text) ? text : `lambda ${taken.join(", ")}: ${text}`, slot));
  }
  const loss = given.get("lossfunction");
  if (typeof loss === "string") given.set("lossfunction", valueOf(loss, "lossfunction"));

  const model = call("dialect", () => valueOf(maker, "dialect"), [], own) as Thing;
  const levels = given.get("conditions");
  if (model instanceof Model && levels instanceof Dict) model.noteLevels(levels);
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
