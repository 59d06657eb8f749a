// The values that a script computes with.
import type { Place } from "@firstpass/core";
import { number, text, type Node } from "@firstpass/spec";

export type Scalar = number | string | boolean | null;
export type Value = Scalar | Thing | Unknown;

/**
 * What could not be followed. It spreads to whatever is computed from it, and matters only if it reaches a model or its
 * data. Throwing it gives up on the expression at hand.
 */
export class Unknown {
  readonly reason: string;
  /** The script is fine, but this value is not at hand: a file that is absent, or a result that PyDDM would compute. */
  readonly absent: boolean;
  place?: Place;

  constructor(reason: string, absent = false) {
    this.reason = reason;
    this.absent = absent;
  }
}

/** Anything but a scalar. Each operation is unsupported until a subclass says otherwise. */
export abstract class Thing {
  abstract readonly type: string;
  /** Set when something that could not be followed may have changed it. */
  spoiled?: Unknown;

  attribute(name: string): Value {
    throw new Unknown(`.${name} of a ${this.type} is not supported`);
  }
  setAttribute(name: string, value: Value): void {
    throw value instanceof Unknown ? value : new Unknown(`Setting .${name} of a ${this.type} is not supported`);
  }
  item(key: Value): Value {
    throw new Unknown(`Indexing a ${this.type} by a ${typeOf(known(key))} is not supported`);
  }
  setItem(key: Value, value: Value): void {
    throw value instanceof Unknown
      ? value
      : new Unknown(`Assigning to a ${typeOf(key)} index of a ${this.type} is not supported`);
  }
  items(): readonly Value[] {
    throw new Unknown(`Looping over a ${this.type} is not supported`);
  }
  length(): Value {
    return this.items().length;
  }
  call(args: Arguments): Value {
    throw new Unknown(`A ${this.type} cannot be called${args.positional.length > 0 ? " with arguments" : ""}`);
  }
}

export function typeOf(value: Value): string {
  if (value instanceof Thing) return value.type;
  return value === null ? "None" : value instanceof Unknown ? "result" : typeof value;
}

export const isScalar = (value: Value): value is Scalar => value === null || typeof value !== "object";

export function known<T>(value: T): Exclude<T, Unknown> {
  if (value instanceof Unknown) throw value;
  if (value instanceof Thing && value.spoiled) throw value.spoiled;
  return value as Exclude<T, Unknown>;
}

export function expected(what: string, value: Value | undefined): Unknown {
  return new Unknown(`Expected ${what}, but got ${value === undefined ? "nothing" : `a ${typeOf(known(value))}`}`);
}

export function asNumber(value: Value | undefined): number {
  if (typeof value === "number" || typeof value === "boolean") return Number(value);
  throw expected("a number", value);
}

export function asText(value: Value | undefined): string {
  if (typeof value === "string") return value;
  throw expected("text", value);
}

export function asScalar(value: Value | undefined): Scalar {
  if (value !== undefined && isScalar(value)) return value;
  throw expected("a number or text", value);
}

export function itemsOf(value: Value | undefined): readonly Value[] {
  if (typeof value === "string") return [...value];
  const thing = known(value);
  if (thing instanceof Thing) return thing.items();
  throw expected("a list", value);
}

/** One item as a list of one. */
export function oneOrMore(value: Value): readonly Value[] {
  return isScalar(value) ? [value] : itemsOf(value);
}

export function toText(value: Value): string {
  if (value instanceof Thing && value.type === "path") return String(value);
  const scalar = asScalar(value);
  if (typeof scalar === "boolean") return scalar ? "True" : "False";
  return scalar === null ? "None" : Number.isNaN(scalar) ? "nan" : String(scalar);
}

export class Arguments {
  readonly positional: readonly Value[];
  readonly named: ReadonlyMap<string, Value>;
  /** What messages call the function. */
  readonly callee: string;

  constructor(positional: readonly Value[], named: ReadonlyMap<string, Value> = new Map(), callee = "The function") {
    this.positional = positional;
    this.named = named;
    this.callee = callee;
  }

  /** Matches them to `names` as Python does. Keywords in `ignored` make no difference; any other is refused. */
  bind<const Name extends string>(
    names: readonly Name[],
    ignored: readonly string[] = [],
  ): Partial<Record<Name, Value>> {
    if (this.positional.length > names.length)
      throw new Unknown(`${this.callee} is supported with ${names.length} arguments at most`);
    const odd = [...this.named.keys()].find((name) => !names.includes(name as Name) && !ignored.includes(name));
    if (odd !== undefined) throw new Unknown(`The argument ${odd} of ${this.callee} is not supported`);
    const entries = names.map((name, i) => [
      name,
      i < this.positional.length ? this.positional[i] : this.named.get(name),
    ]);
    return Object.fromEntries(entries) as Partial<Record<Name, Value>>;
  }
}

export type Run = (args: Arguments) => Value;

export class Native extends Thing {
  readonly type: string = "function";
  readonly name: string;
  private readonly run: Run;

  constructor(name: string, run: Run) {
    super();
    this.name = name;
    this.run = run;
  }
  override call({ positional, named }: Arguments): Value {
    return this.run(new Arguments(positional, named, this.name));
  }
}

/** A method from a table of them, bound to `self`. */
export function method<Self>(
  table: Readonly<Record<string, (self: Self, args: Arguments) => Value>>,
  self: Self,
  name: string,
): Native | undefined {
  return Object.hasOwn(table, name) ? new Native(name, (args) => table[name](self, args)) : undefined;
}

export function callValue(callee: Value | undefined, ...positional: Value[]): Value {
  const thing = known(callee);
  if (thing instanceof Thing) return thing.call(new Arguments(positional));
  throw expected("a function", callee);
}

/** A formula of parameters, conditions, time and position. */
export class Symbolic extends Thing {
  readonly type: string = "formula";
  readonly node: Node;

  constructor(node: Node) {
    super();
    this.node = node;
    // Nodes are shared, so a loop could otherwise double the printed formula at each turn.
    const pending = [node];
    for (let size = 0, next; (next = pending.pop()); size++) {
      if (size > 1500) throw new Unknown("This formula is too long; write it without a loop");
      if (next.kind === "call") pending.push(...next.args);
    }
  }
}

export function toNode(value: Value | undefined): Node {
  if (value instanceof Symbolic) return value.node;
  return typeof value === "string" ? text(value) : number(asNumber(value));
}

export class Slice extends Thing {
  readonly type: string = "slice";
  readonly ends: readonly Value[];

  constructor(ends: readonly Value[]) {
    super();
    this.ends = ends;
  }
  get whole(): boolean {
    return this.ends.every((end) => end === null);
  }
  of<T>(items: readonly T[]): T[] {
    const [from, to, step = 1] = this.ends.map((end) => (end === null ? undefined : asNumber(end)));
    if (step === -1 && from === undefined && to === undefined) return items.toReversed();
    if (!(step >= 1)) throw new Unknown("A slice that runs backwards is not supported");
    return items.slice(from, to).filter((_, i) => i % step === 0);
  }
}
