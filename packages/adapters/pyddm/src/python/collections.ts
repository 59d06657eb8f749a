// Lists, tuples, dictionaries and the methods of text.
import {
  Arguments,
  asNumber,
  asText,
  isScalar,
  itemsOf,
  known,
  method,
  Native,
  oneOrMore,
  Slice,
  Thing,
  toText,
  Unknown,
  type Value,
} from "./values.ts";

const maxItems = 5_000_000;

export function checkLength(length: number): void {
  if (!(length <= maxItems)) throw new Unknown(`Lists and texts may be ${maxItems} long at most`);
}

/** Equal for values that Python calls equal. */
export function keyOf(value: Value, depth = 0): string {
  if (isScalar(value)) return typeof value === "string" ? `"${value}` : String(value === null ? null : Number(value));
  if (value instanceof List && depth < 3 && value.values.length < 100)
    return JSON.stringify(value.values.map((item) => keyOf(item, depth + 1)));
  throw new Unknown(`Comparing a ${known(value).type} is not supported`);
}

export function elementAt<T>(items: readonly T[], key: Value): T {
  const index = asNumber(key);
  const found = Number.isInteger(index) ? items.at(index) : undefined;
  if (found === undefined) throw new Unknown(`There is no item ${index}`);
  return found;
}

export class List extends Thing {
  readonly type: "list" | "tuple";
  readonly values: Value[];

  constructor(values: readonly Value[], type: "list" | "tuple" = "list") {
    super();
    checkLength(values.length);
    this.values = [...values];
    this.type = type;
  }
  override items(): readonly Value[] {
    return this.values;
  }
  override item(key: Value): Value {
    return key instanceof Slice ? new List(key.of(this.values), this.type) : elementAt(this.values, key);
  }
  override setItem(key: Value, value: Value): void {
    elementAt(this.values, key);
    this.values.splice(asNumber(key), 1, value);
  }
  override attribute(name: string): Value {
    return method(listMethods, this, name) ?? super.attribute(name);
  }
}

export const tuple = (...values: Value[]): List => new List(values, "tuple");

function extend(list: List, more: readonly Value[]): null {
  checkLength(list.values.length + more.length);
  for (const value of [...more]) list.values.push(value);
  return null;
}

const listMethods: Record<string, (list: List, args: Arguments) => Value> = {
  append: (list, { positional }) => extend(list, positional),
  extend: (list, { positional }) => extend(list, itemsOf(positional[0])),
  copy: (list) => new List(list.values),
  sort: (list, args) => extend(list, sorted(list.values.splice(0), args.bind(["reverse"]).reverse)),
};

export function sorted<T extends Value>(values: readonly T[], reverse?: Value): T[] {
  const keys = values.map((value) => {
    const first = value instanceof List ? value.values[0] : value;
    return { value, key: typeof first === "number" ? first : toText(first ?? null) };
  });
  const sign = known(reverse) ? -1 : 1;
  return keys.sort((a, b) => sign * (a.key < b.key ? -1 : Number(a.key > b.key))).map(({ value }) => value);
}

export function distinct<T extends Value>(values: readonly T[]): T[] {
  return values.every(isScalar)
    ? [...new Set(values)]
    : [...new Map(values.map((value) => [keyOf(value), value])).values()];
}

export class Dict extends Thing {
  readonly type: string = "dict";
  readonly pairs: Map<string, [key: Value, value: Value]> = new Map();

  constructor(pairs: Iterable<readonly [Value, Value]> = []) {
    super();
    for (const [key, value] of pairs) this.setItem(key, value);
  }
  get(key: Value): Value | undefined {
    return this.pairs.get(keyOf(key))?.[1];
  }
  override item(key: Value): Value {
    const value = this.get(key);
    if (value === undefined) throw new Unknown(`The dict has no key ${isScalar(key) ? toText(key) : "like this"}`);
    return value;
  }
  override setItem(key: Value, value: Value): void {
    this.pairs.set(keyOf(key), [key, value]);
  }
  override items(): readonly Value[] {
    return [...this.pairs.values()].map(([key]) => key);
  }
  override attribute(name: string): Value {
    return method(dictMethods, this, name) ?? super.attribute(name);
  }
}

/** The pairs of a dict, or of a list of pairs. */
export function pairsOf(value: Value | undefined): [Value, Value][] {
  if (known(value) instanceof Dict) return [...(value as Dict).pairs.values()];
  return itemsOf(value).map((pair) => [elementAt(itemsOf(pair), 0), elementAt(itemsOf(pair), 1)]);
}

export function dictOf({ positional, named }: Arguments): Dict {
  return new Dict([...positional.flatMap(pairsOf), ...named]);
}

const dictMethods: Record<string, (dict: Dict, args: Arguments) => Value> = {
  keys: (dict) => new List(dict.items()),
  values: (dict) => new List(pairsOf(dict).map(([, value]) => value)),
  items: (dict) => new List(pairsOf(dict).map((pair) => tuple(...pair))),
  get: (dict, { positional: [key = null, fallback = null] }) =>
    dict.get(key) === undefined ? fallback : dict.item(key),
  copy: (dict) => new Dict(pairsOf(dict)),
  update(dict, args) {
    for (const [key, value] of pairsOf(dictOf(args))) dict.setItem(key, value);
    return null;
  },
  pop(dict, { positional: [key = null, fallback = null] }) {
    const value = dict.get(key) ?? fallback;
    dict.pairs.delete(keyOf(key));
    return value;
  },
};

/** The common format specifications: a width, zero padding and fixed decimals. */
export function formatted(value: Value, format: string): string {
  const [matched, zero, width, decimals] = /^(0?)(\d{0,2})(?:\.(\d)f|[dis])?$/.exec(format) ?? [];
  if (matched === undefined) throw new Unknown(`The format ${format} is not supported`);
  return (decimals ? asNumber(value).toFixed(Number(decimals)) : toText(value)).padStart(Number(width), zero || " ");
}

/** Fills the fields of a template, within the limit on length. */
function filled(template: string, field: RegExp, fill: (...groups: string[]) => string): string {
  let length = template.length;
  return template.replaceAll(field, (_, ...groups: string[]) => {
    const text = fill(...groups);
    checkLength((length += text.length));
    return text;
  });
}

export function percentFormat(template: string, values: Value): string {
  const pending = values instanceof List && values.type === "tuple" ? [...values.values] : [values];
  return filled(template, /%([\d.]{0,6}[a-z%])/g, (format) =>
    format === "%" ? "%" : formatted(pending.shift() ?? null, format),
  );
}

export function joined(parts: readonly string[], separator = ""): string {
  checkLength(parts.reduce((length, part) => length + part.length + separator.length, 0));
  return parts.join(separator);
}

const textMethods: Record<string, (text: string, args: Arguments) => Value> = {
  lower: (text) => text.toLowerCase(),
  upper: (text) => text.toUpperCase(),
  strip: (text, args) => (args.bind([]), text.trim()),
  startswith: (text, { positional: [starts = null] }) =>
    oneOrMore(starts).some((start) => text.startsWith(asText(start))),
  endswith: (text, { positional: [ends = null] }) => oneOrMore(ends).some((end) => text.endsWith(asText(end))),
  zfill: (text, { positional }) => text.padStart(Math.min(asNumber(positional[0]), 100), "0"),
  join: (text, { positional }) => joined(itemsOf(positional[0]).map(asText), text),
  split(text, args) {
    const { sep } = args.bind(["sep"]);
    return new List(sep === undefined ? text.trim().split(/\s+/) : text.split(asText(sep)));
  },
  replace(text, args) {
    const { old, by } = args.bind(["old", "by"]);
    return joined(text.split(asText(old)), asText(by));
  },
  format(text, { positional, named }) {
    let next = 0;
    return filled(text, /\{(\w{0,40})(?::([^{}]{0,9}))?\}/g, (name, format = "") =>
      formatted(named.get(name) ?? elementAt(positional, name === "" ? next++ : Number(name)), format),
    );
  },
};

export function textMethod(text: string, name: string): Native {
  const found = method(textMethods, text, name);
  if (!found) throw new Unknown(`.${name} of a string is not supported`);
  return found;
}
