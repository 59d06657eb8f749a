// R's matching of arguments to parameters, and the view of them that a built-in function gets.
import { flags, numbers, strings } from "./coerce.ts";
import type { Environment, Lazy } from "./environment.ts";
import type { Interpreter } from "./interpreter.ts";
import { fail, known } from "./signals.ts";
import { empty, type Code, type FunctionCode } from "./syntax.ts";
import { lengthOf, type Builtin, type Entry, type Value } from "./values.ts";

export interface Matched {
  readonly supplied: Map<string, Lazy>;
  readonly dots: Lazy[] | undefined;
}

/** By exact name, then by unique prefix (only before `...`), then by position. */
export function matchArguments(parameters: FunctionCode["parameters"], args: readonly Lazy[], called: string): Matched {
  const names = parameters.map(({ name }) => name);
  const dotsAt = names.indexOf("...");
  const leading = dotsAt < 0 ? names : names.slice(0, dotsAt);
  const supplied = new Map<string, Lazy>();
  if (dotsAt < 0 && args.length <= names.length && args.every((arg) => !arg.name && arg.code.kind !== "empty")) {
    args.forEach((arg, i) => supplied.set(names[i], arg));
    return { supplied, dots: undefined };
  }
  const bind = (name: string | undefined, arg: Lazy): boolean => {
    if (name === undefined) return false;
    if (supplied.has(name)) fail(`${called}() got the argument ${name} twice`);
    supplied.set(name, arg);
    return true;
  };
  const inexact = args.filter((arg) => !(arg.name && names.includes(arg.name) && bind(arg.name, arg)));
  const open = leading.filter((name) => !supplied.has(name));
  const unmatched = inexact.filter((arg) => {
    const { name: prefix } = arg;
    const candidates = prefix ? open.filter((name) => name.startsWith(prefix)) : [];
    if (candidates.length > 1) fail(`the argument ${prefix} of ${called}() could be any of ${candidates.join(", ")}`);
    return !bind(candidates[0], arg);
  });
  const rest = unmatched.filter(
    (arg) =>
      arg.name ||
      !bind(
        leading.find((name) => !supplied.has(name)),
        arg,
      ),
  );
  const unused = dotsAt < 0 && rest.find((arg) => arg.code.kind !== "empty");
  if (unused)
    fail(
      `${called}() has no ${unused.name ? `argument ${unused.name}` : "further argument"}; it takes ${names.join(", ") || "none"}`,
    );
  for (const [name, arg] of supplied) if (arg.code.kind === "empty") supplied.delete(name);
  return { supplied, dots: dotsAt < 0 ? undefined : rest };
}

/** Arguments are evaluated when first asked for. All getters but `raw` give up the call if the value is unknown. */
export class Args {
  readonly called: Builtin;
  /** Where the call was written. */
  readonly scope: Environment;
  /** The arguments in `...`, not yet evaluated. */
  readonly lazyDots: readonly Lazy[];
  private readonly r: Interpreter;
  private readonly parameters: FunctionCode["parameters"];
  private readonly supplied: Map<string, Lazy>;
  private defaults: Environment | undefined;

  constructor(
    r: Interpreter,
    called: Builtin,
    parameters: FunctionCode["parameters"],
    args: readonly Lazy[],
    scope: Environment,
  ) {
    const { supplied, dots = [] } = matchArguments(parameters, args, called.name);
    this.r = r;
    this.called = called;
    this.parameters = parameters;
    this.scope = scope;
    this.supplied = supplied;
    this.lazyDots = dots;
  }

  /** Whether the caller supplied it. */
  has(name: string): boolean {
    return this.supplied.has(name);
  }

  lazy(name: string): Lazy {
    return this.supplied.get(name) ?? fail(`${this.called.name}() needs the argument ${name}`);
  }

  code(name: string): Code {
    return this.supplied.get(name)?.code ?? empty;
  }

  /** The value or the default, which may be unknown. */
  raw(name: string): Value {
    if (this.has(name) || !this.hasDefault(name)) return this.r.force(this.lazy(name));
    this.defaults ??= this.r.bind(this.parameters, this.supplied, this.r.base);
    return this.r.force(this.defaults.variables.get(name) as Lazy);
  }

  get(name: string): Value {
    return known(this.raw(name));
  }

  /** Undefined if it is NULL, or missing without a default. */
  optional(name: string): Value | undefined {
    const value = this.has(name) || this.hasDefault(name) ? this.get(name) : undefined;
    return value?.type === "null" ? undefined : value;
  }

  numbers(name: string): number[] {
    return numbers(this.get(name));
  }

  strings(name: string): string[] {
    return strings(this.get(name));
  }

  number(name: string): number {
    const [value] = numbers(this.single(name, "one number"));
    return Number.isNaN(value) ? this.reject(name, "one number") : value;
  }

  string(name: string): string {
    return strings(this.single(name, "one string"))[0];
  }

  flag(name: string): boolean {
    const value = this.single(name, "TRUE or FALSE");
    // As R's YAML writer spells them in a dialect's document.
    const spelled = value.type === "character" ? ["no", "yes"].indexOf(strings(value)[0]) : -1;
    return spelled >= 0 ? spelled === 1 : Boolean(flags(value)[0] ?? this.reject(name, "TRUE or FALSE"));
  }

  /** The values in `...` with their names, or "". They may be unknown. */
  rawDots(): Entry[] {
    return this.lazyDots.filter(({ code }) => code.kind !== "empty").map((arg) => [arg.name ?? "", this.r.force(arg)]);
  }

  dots(): Entry[] {
    return this.rawDots().map(([name, value]) => [name, known(value)]);
  }

  /** The value of this exact name in `...`; undefined if it is absent or NULL. */
  dot(name: string): Value | undefined {
    const arg = this.lazyDots.find((one) => one.name === name);
    const value = arg && known(this.r.force(arg));
    return value?.type === "null" ? undefined : value;
  }

  private hasDefault(name: string): boolean {
    return this.parameters.some((one) => one.name === name && one.code.kind !== "empty");
  }

  private single(name: string, expected: string): Value {
    const value = this.get(name);
    return lengthOf(value) === 1 ? value : this.reject(name, expected);
  }

  private reject(name: string, expected: string): never {
    return fail(`the argument ${name} of ${this.called.name}() must be ${expected}`);
  }
}
