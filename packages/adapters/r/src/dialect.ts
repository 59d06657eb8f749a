// A YAML or JSON document whose keys are a package's own argument names, as R's writers save a list.
import { isInputError, suggest } from "@firstpass/core";
import type { Source } from "@firstpass/spec";
import { concatenate, entries } from "./coerce.ts";
import { dataFrame, stack } from "./frames.ts";
import type { Interpreter } from "./interpreter.ts";
import { characters, doubles, isVector, lengthOf, logicals, namedList, nil, type Entry, type Value } from "./values.ts";

const maxDepth = 8;

/** Single values of one type form a vector, records a data frame, and anything else a list. */
function toValue(plain: unknown, depth: number): Value {
  if (plain === null || plain === undefined || depth > maxDepth) return nil;
  if (typeof plain === "object" && Object.keys(plain).length === 0) return nil;
  if (typeof plain === "boolean") return logicals([plain]);
  if (typeof plain === "number") return doubles([plain]);
  if (typeof plain !== "object") {
    // jsonlite writes Inf and NA as text, and YAML 1.1 does so for 1e-3.
    const text = String(plain);
    if (/^(NA|\.na(\.\w+)?)$/.test(text)) return logicals([null]);
    return /^-?(Inf|[\d.]+e[-+]?\d+)$/.test(text)
      ? doubles([Number(text.replace("Inf", "Infinity"))])
      : characters([text]);
  }
  const isArray = Array.isArray(plain);
  const items = Object.entries(plain).map(([key, item]): Entry => [
    isArray ? "" : key,
    isArray && item === null ? logicals([null]) : toValue(item, depth + 1),
  ]);
  const isRecord = (item: unknown): boolean => typeof item === "object" && item !== null && !Array.isArray(item);
  if (isArray && plain.length > 0 && plain.every(isRecord))
    return stack(
      items.map(([, row]) => dataFrame(entries(row))),
      true,
    );
  const isFlat = items.every(([, item]) => isVector(item) && lengthOf(item) === 1 && !item.attributes);
  const isMixed = new Set(items.map(([, item]) => item.type === "character")).size > 1;
  return isFlat && !isMixed ? concatenate(items) : namedList(items);
}

function withTruth(value: Value): Value {
  if (value.type === "list") return { ...value, values: value.values.map(withTruth) };
  if (value.type !== "character" || !value.values.every((one) => one === "yes" || one === "no")) return value;
  return { ...logicals(value.values.map((one) => one === "yes")), attributes: value.attributes };
}

export class Dialect {
  private readonly r: Interpreter;
  private readonly source: Source;
  private readonly given: Map<string, Value>;
  private readonly valid = new Set(["dialect"]);

  constructor(r: Interpreter, document: object, source: Source) {
    this.r = r;
    this.source = source;
    this.given = new Map(Object.entries(document).map(([key, plain]) => [key, toValue(plain, 0)]));
  }

  /** A key's value, if it has one. From then on, faults are put at its line. */
  get(key: string): Value | undefined {
    this.valid.add(key);
    const value = this.given.get(key);
    if (!value || value.type === "null") return undefined;
    this.r.place = this.source.fault([key], "").place;
    return value;
  }

  /** Takes a key's yes and no, as R's YAML writer spells them, for truth values. */
  asTruth(key: string): void {
    const value = this.given.get(key);
    if (value) this.given.set(key, withTruth(value));
  }

  /** Replaces a key's value, such as a path by the data that it names. */
  set(key: string, value: Value): void {
    this.given.set(key, value);
  }

  /** Calls a function with `leading`, and with those of `keys` that the document has as named arguments. */
  call(name: string, leading: readonly (Value | Entry)[], keys: readonly string[] = []): Value {
    const named = keys.flatMap((key): Entry[] => (this.get(key) ? [[key, this.get(key) ?? nil]] : []));
    try {
      return this.r.call(name, [...leading, ...named]);
    } catch (error) {
      if (!isInputError(error)) throw error;
      const words = error.reason.toLowerCase().split(/[^\w.]+|\.(?!\w)/);
      const [key] =
        named.find(([one]) => words.some((word) => word.startsWith(one.toLowerCase()) && one.length > 1)) ?? [];
      throw key ? this.source.fault([key], error.reason) : error;
    }
  }

  /** Refuses a key that nothing has asked for. */
  finish(): void {
    const stray = [...this.given.keys()].find((key) => !this.valid.has(key));
    if (stray !== undefined)
      throw this.source.fault([stray], `there is no such argument here. ${suggest(stray, [...this.valid])}`);
  }
}
