// Turns a dialect document into calls of a package's functions. A key is a function's name, holding its arguments, or
// else an argument itself, which goes to each call that takes it.
import { isInputError, suggest } from "@firstpass/core";
import type { Path, Source } from "@firstpass/spec";
import { asSequence, concatenate } from "./coerce.ts";
import { Dialect } from "./dialect.ts";
import type { Interpreter } from "./interpreter.ts";
import { argumentNames, documentData } from "./porting.ts";
import { lengthOf, list, matrix, namedList, nil, type Entry, type Value } from "./values.ts";

/** What the steps so far have made. The trials are under "data", or else a stand-in for them under "absent". */
export type Made = ReadonlyMap<string, Value>;

export interface Step {
  /** The name under which later steps find its result. */
  readonly role: string;
  /** The keys that ask for it, of which a document may have one. */
  readonly functions?: readonly string[];
  /** Keys that hold its result directly. */
  readonly variables?: readonly string[];
  /** Checks or changes such a value. */
  accept?(value: Value, made: Made, r: Interpreter): Value;
  /** The function to call if no key asks for the step, but the document's other keys need it. */
  implied?(has: (...keys: string[]) => boolean, made: Made): string | undefined;
  /** The method behind a generic function. */
  method?(name: string, made: Made): string;
  /** What arguments receive if the document leaves them out. Those that the function lacks are passed over. */
  links?(made: Made): Readonly<Record<string, Value | undefined>>;
  /** Arguments that the function takes through `...`. */
  readonly further?: readonly string[];
  /** With this key in the document, each data file is a set of its own, and the result is a list. */
  readonly eachFileWith?: string;
}

export interface Plan {
  readonly steps: readonly Step[];
  /** The arguments in which an array of rows is a matrix, not a list. */
  readonly matrices?: readonly string[];
  /** The arguments in which text is the path of a data file. */
  readonly paths?: readonly string[];
  /** For an argument that holds another call's arguments, that function. */
  constructorOf?(argument: string, keys: readonly string[]): string | undefined;
}

type Fields = Readonly<Record<string, unknown>>;

export const isRecord = (plain: unknown): plain is Fields =>
  typeof plain === "object" && plain !== null && !Array.isArray(plain);
const isEmpty = (plain: unknown): boolean => plain === null || (isRecord(plain) && Object.keys(plain).length === 0);
/** The keys by which a flat document may name a function outright. */
const selectors = ["model", "fit"];

class Calls {
  private readonly made = new Map<string, Value>();
  private readonly valid = new Set(["dialect", "data"]);
  private readonly r: Interpreter;
  private readonly plan: Plan;
  private readonly document: Fields;
  private readonly source: Source;
  private readonly callable: readonly string[];

  constructor(r: Interpreter, plan: Plan, document: Fields, source: Source) {
    this.r = r;
    this.plan = plan;
    this.document = document;
    this.source = source;
    this.callable = plan.steps.flatMap(({ functions = [] }) => functions);
    for (const name of this.callable) this.valid.add(name);
  }

  run(): void {
    const stated = this.states("data") ? this.at(["data"], () => this.read(this.document.data, ["data"])) : undefined;
    const data = stated ?? this.r.sources.supplied();
    if (data) this.r.assign(documentData, data, this.r.global);
    if (data) this.made.set("data", data);
    else
      this.made.set(
        "absent",
        this.r.unknown("data", "The document names no data. Add the key data, or pass the trials as DATA."),
      );
    for (const step of this.plan.steps) {
      const result = this.take(step);
      if (result) this.made.set(step.role, result);
      if (result) this.r.assign(step.role, result, this.r.global);
    }
    const stray = Object.keys(this.document).find((key) => !this.valid.has(key));
    if (stray !== undefined)
      throw this.source.fault(
        [stray],
        `there is no such function or argument here. ${suggest(stray, [...this.valid])}`,
      );
  }

  private states(key: string): boolean {
    return Object.hasOwn(this.document, key) && !isEmpty(this.document[key]);
  }

  private selected({ functions = [] }: Step): string | undefined {
    for (const key of selectors.filter((one) => this.states(one))) {
      const [name] = [this.document[key]].flat();
      if (typeof name !== "string" || !this.callable.includes(name))
        throw this.source.fault(
          [key],
          `it must name a function. ${suggest(typeof name === "string" ? name : "", this.callable)}`,
        );
      this.valid.add(key);
      if (functions.includes(name)) return name;
    }
    return undefined;
  }

  private take(step: Step): Value | undefined {
    const { functions = [], variables = [] } = step;
    for (const key of variables) this.valid.add(key);
    const [key, second] = [
      ...functions.filter((one) => Object.hasOwn(this.document, one)),
      ...variables.filter((one) => this.states(one)),
    ];
    if (second) throw this.source.fault([second], `a document may have only one of ${key} and ${second}.`);
    if (variables.includes(key)) {
      const value = this.value(this.document[key], [key]);
      return this.at([key], () => step.accept?.(value, this.made, this.r) ?? value);
    }
    const has = (...keys: string[]): boolean =>
      keys.some((one) => this.states(one) || (one === "data" && this.made.has(one)));
    const name = key ?? this.selected(step) ?? step.implied?.(has, this.made);
    if (name === undefined) return undefined;
    const call = (made: Made): Value =>
      this.call(step.method?.(name, made) ?? name, key ? this.document[key] : null, key ? [key] : [], step, made);
    const { eachFileWith: marker } = step;
    const isEach =
      marker && (this.states(marker) || Object.values(this.document).some((one) => isRecord(one) && marker in one));
    if (!isEach || !this.made.has("data")) return call(this.made);
    const given = this.r.sources.given();
    const paths = given.length > 0 ? given : [this.document.data].flat().map(String);
    return list(paths.map((path) => call(new Map(this.made).set("data", this.r.sources.read(path)))));
  }

  /** With a `step`, the call also gets the document's top-level arguments and the step's links. */
  private call(name: string, plain: unknown, path: Path, step?: Step, made: Made = this.made): Value {
    const callee = this.r.catalogue.find(name);
    if (!callee) throw this.source.fault(path, `this model has no ${name}().`);
    const isBare = isEmpty(plain) || (Array.isArray(plain) && plain.length === 0);
    if (!isBare && !isRecord(plain)) throw this.source.fault(path, `it must hold the arguments of ${name}() by name.`);
    const names = [...argumentNames(this.r, callee.definition), ...(step?.further ?? [])];
    const paths = new Map<string, Path>();
    const given = new Map<string, Value>();
    const add = (key: string, item: unknown, at: Path): void => {
      if (!isEmpty(item)) given.set(key, this.value(item, paths.set(key, at).get(key) as Path));
    };
    for (const [key, value] of Object.entries(step?.links?.(made) ?? {}))
      if (value && names.includes(key)) given.set(key, value);
    for (const key of step ? names.filter((one) => one !== "data" && !selectors.includes(one)) : []) {
      this.valid.add(key);
      if (this.states(key)) add(key, this.document[key], [key]);
    }
    for (const [key, item] of Object.entries(isRecord(plain) ? plain : {})) {
      if (!names.includes(key))
        throw this.source.fault([...path, key], `${name}() has no such argument. ${suggest(key, names)}`);
      add(key, item, [...path, key]);
    }
    this.r.place = this.source.fault(path.length > 0 ? path : ([...paths.values()][0] ?? ["dialect"]), "").place;
    try {
      return this.r.call(callee, [...given]);
    } catch (error) {
      if (!isInputError(error)) throw error;
      const words = error.reason.split(/[^\w.]+|\.(?!\w)/);
      const blamed = words.map((word) => (word.length > 1 ? paths.get(word) : undefined)).find(Boolean);
      throw blamed ? this.source.fault(blamed, error.reason) : error;
    }
  }

  private at<T>(path: Path, work: () => T): T {
    this.r.place = this.source.fault(path, "").place;
    return this.source.at(path, work);
  }

  private read(plain: unknown, path: Path): Value {
    const paths = [plain].flat();
    if (paths.length === 0 || !paths.every((one) => typeof one === "string")) return this.plain(plain, path, "data");
    const frames =
      this.r.sources.given().length > 0
        ? []
        : paths.flatMap((one) => this.matches(one)).map((one) => this.r.sources.read(one));
    return (
      this.r.sources.supplied() ?? frames.find(({ type }) => type === "unknown") ?? this.r.call("bind_rows", frames)
    );
  }

  private matches(pattern: string): string[] {
    const { sources, request } = this.r;
    const found = /[*?]/.test(pattern) ? request.files.match(sources.resolve(pattern)) : [];
    return found.length > 0 ? found.map((path) => sources.listed(path, path)) : [pattern];
  }

  private value(plain: unknown, path: Path): Value {
    const key = String(path.findLast((step) => typeof step === "string"));
    if (this.plan.paths?.includes(key) && typeof [plain].flat()[0] === "string")
      return this.at(path, () => this.read(plain, path));
    if (isRecord(plain)) {
      const keys = Object.keys(plain);
      if (keys.length === 1 && this.callable.includes(keys[0]))
        return this.call(keys[0], plain[keys[0]], [...path, keys[0]]);
      const implied = this.plan.constructorOf?.(key, keys);
      if (implied) return this.call(implied, plain, path);
    }
    if (this.holdsCall(plain, key, 0)) {
      const isArray = Array.isArray(plain);
      return namedList(
        Object.entries(plain as object).map(([name, item], i): Entry => [
          isArray ? "" : name,
          this.value(item, [...path, isArray ? i : name]),
        ]),
      );
    }
    return this.plain(plain, path, key);
  }

  private holdsCall(plain: unknown, key: string, depth: number): boolean {
    if (typeof plain !== "object" || plain === null || depth > 2) return false;
    const keys = Object.keys(plain);
    if (isRecord(plain) && (this.callable.includes(keys[0]) || this.plan.constructorOf?.(key, keys))) return true;
    return Object.entries(plain).some(([name, item]) => this.holdsCall(item, isRecord(plain) ? name : key, depth + 1));
  }

  private plain(plain: unknown, path: Path, key: string): Value {
    const convert = (item: unknown): Value =>
      this.at(path, () => new Dialect(this.r, { item }, this.source).get("item") ?? nil);
    if (!this.plan.matrices?.includes(key) || !Array.isArray(plain) || !Array.isArray(plain[0])) return convert(plain);
    const rows = plain.map(convert);
    if (rows.some((row) => row.type === "list" || lengthOf(row) !== lengthOf(rows[0])))
      throw this.source.fault(path, "the rows of a matrix must be plain values, and equally many in each.");
    const cells = asSequence(concatenate(rows.map((row) => ["", row])));
    return this.r.call("t", [matrix(cells, [lengthOf(rows[0]), rows.length])]);
  }
}

/** An `RPackage.dialect` for this document. */
export function following(plan: Plan, document: object, source: Source): (reader: Dialect, r: Interpreter) => void {
  return (reader, r) => {
    new Calls(r, plan, document as Fields, source).run();
    // The keys have been checked, with the arguments inside them.
    for (const key of Object.keys(document)) reader.get(key);
  };
}

/**
 * For a dialect that has only the flat form: moves the arguments under each function's name to the top level.
 * `functions` gives the further keys that each stands for, and `aliases` other names of keys.
 */
export function flattened(
  document: object,
  source: Source,
  functions: Readonly<Record<string, Fields>>,
  aliases: Readonly<Record<string, string>>,
): Fields {
  const flat = new Map<string, unknown>();
  const implied: [string, unknown][] = [];
  const put = (written: string, item: unknown, path: Path): void => {
    const key = Object.hasOwn(aliases, written) ? aliases[written] : written.replace(/<-$/, "");
    if (flat.has(key) && JSON.stringify(flat.get(key)) !== JSON.stringify(item))
      throw source.fault(path, `${key} is given twice, with different values. Give it once, or use a script.`);
    const { line = 1, column = 1 } = source.fault(path, "").place;
    source.mark([key], line, column);
    flat.set(key, item);
  };
  for (const [key, item] of Object.entries(document)) {
    if (!Object.hasOwn(functions, key)) put(key, item, [key]);
    else {
      if (!isRecord(item) && String(item ?? "") !== "")
        throw source.fault([key], `it must hold the arguments of ${key}() by name.`);
      for (const [name, argument] of Object.entries(item ?? {})) put(name, argument, [key, name]);
      for (const [name, argument] of Object.entries(functions[key]))
        if (name === "model") put(name, argument, [key]);
        else implied.push([name, argument]);
    }
  }
  return Object.fromEntries([...implied, ...flat]);
}
