// Evaluates R code: names, calls, dispatch and limits. Control flow and all other functions are in base/.
import { InputError, isInputError, suggest, type Place } from "@firstpass/core";
import type { PortRequest } from "@firstpass/data";
import { Args, matchArguments } from "./arguments.ts";
import { constants } from "./base/index.ts";
import { absentFunction } from "./base/output.ts";
import { Catalogue } from "./catalogue.ts";
import { giveUp, giveUpArguments } from "./effects.ts";
import { Environment, type Frame, type Lazy } from "./environment.ts";
import { rowCount } from "./frames.ts";
import { Journal, refusal } from "./journal.ts";
import type { RPackage } from "./package.ts";
import type { Parse } from "./parse.ts";
import { Draws } from "./random.ts";
import {
  Abandoned,
  fail,
  Jump,
  LimitReached,
  NeedsResult,
  NeedsUnknown,
  RError,
  sentence,
  Unsupported,
} from "./signals.ts";
import { DataSources } from "./sources.ts";
import type { Branches } from "./symbolic.ts";
import { nameOf, type CallCode, type Code, type FunctionCode } from "./syntax.ts";
import {
  classOf,
  isFrame,
  isFunction,
  lengthOf,
  nil,
  type Builtin,
  type Closure,
  type Entry,
  type RFunction,
  type Unknown,
  type Value,
} from "./values.ts";

const maxDepth = 600;
const maxStatementSteps = 4_000_000;
const maxSteps = 20_000_000;
const stepsPerCell = 20;

const definitions = new WeakMap<RFunction, FunctionCode>();

export class Interpreter {
  readonly request: PortRequest;
  readonly parse: Parse;
  readonly catalogue: Catalogue;
  readonly journal: Journal = new Journal();
  readonly sources: DataSources;
  readonly draws: Draws = new Draws();
  readonly base: Environment = new Environment(undefined, constants());
  readonly global: Environment = new Environment(this.base);
  /** The line being evaluated. */
  place: Place;
  /** Collects what is printed, if that is wanted. */
  output: string[] | undefined;
  /** Whether R would print the last value. */
  visible = true;
  /** Set while a function is evaluated on symbolic values. */
  branches: Branches | undefined;
  /** Where the script called load(), which may have defined any name. */
  loading: Place | undefined;
  /** A file that source() could not read. */
  unread: string | undefined;
  private depth = 0;
  private steps = 0;
  private allowance = 0;
  private stepLimit = maxStatementSteps;

  constructor(request: PortRequest, packages: readonly RPackage[], parse: Parse) {
    this.request = request;
    this.parse = parse;
    this.catalogue = new Catalogue(packages, request.functions);
    this.sources = new DataSources(this);
    this.place = { file: request.file, line: 1 };
  }

  /** An unknown value that arises on the present line. */
  unknown(cause: Unknown["cause"], reason: string): Unknown {
    const unknown: Unknown = { type: "unknown", cause, reason, place: this.place };
    if (cause === "unfollowed") this.journal.firstUnfollowed ??= unknown;
    return unknown;
  }

  spend(steps: number): void {
    if ((this.steps += steps) <= this.stepLimit) return;
    if (this.steps > maxSteps + this.allowance)
      throw new InputError(
        "The script computes too much to be followed. Remove the parts that the model does not need.",
        this.place,
      );
    this.renewSteps();
    throw new LimitReached("This takes too many steps to be followed. Write down its result instead.");
  }

  /** Large data take more steps to prepare. */
  allowFor(cells: number): void {
    this.allowance += stepsPerCell * cells;
    this.stepLimit += stepsPerCell * cells;
  }

  renewSteps(): void {
    this.stepLimit = Math.min(this.steps + maxStatementSteps, maxSteps) + this.allowance;
  }

  evaluate(code: Code, scope: Environment): Value {
    this.spend(1);
    this.visible = true;
    if (code.kind === "constant") return code.value;
    if (code.kind === "function") return { type: "closure", code, scope };
    if (code.kind === "empty") return fail("an argument is missing, with no default");
    const outer = this.place;
    this.place = code.place ?? outer;
    try {
      if (++this.depth > maxDepth) throw new LimitReached("Calls nest too deeply to be followed.");
      return code.kind === "name" ? this.lookUp(code.name, scope) : this.evaluateCall(code, scope);
    } catch (error) {
      if (error instanceof RError) error.place ??= this.place;
      throw error;
    } finally {
      this.depth--;
      this.place = outer;
    }
  }

  force(value: Value | Lazy): Value {
    return value.type === "lazy" ? (value.value ??= this.evaluate(value.code, value.scope)) : value;
  }

  lookUp(name: string, scope: Environment): Value {
    const variable = scope.holder(name)?.variables.get(name);
    if (variable?.type === "lazy" && variable.code.kind === "empty")
      fail(`the argument ${name} is missing, with no default`);
    if (variable) return this.force(variable);
    if (/^\.\.\d+$/.test(name))
      return this.force(scope.dots()[Number(name.slice(2)) - 1] ?? fail(`there is no ${name}`));
    const builtin = this.catalogue.find(name) ?? this.sources.shipped(name) ?? this.sources.loaded(name);
    if (builtin) return builtin;
    const near = suggest(name, [...scope.variables.keys(), ...this.global.variables.keys()]);
    return this.unknown(
      "unfollowed",
      `${name} is not defined.${near.startsWith("Did") ? ` ${near}` : this.unreadHint()}`,
    );
  }

  unreadHint(): string {
    return this.unread === undefined ? "" : ` It may come from "${this.unread}", which cannot be read.`;
  }

  assign(name: string, value: Value, scope: Environment): void {
    if (scope === this.global) this.journal.noteGlobal(name, value, this.place);
    if (value.type === "closure") this.catalogue.noteMethod(name);
    this.journal.changes++;
    scope.variables.set(name, value);
  }

  /** Like R, passes over variables that are not functions. */
  findFunction(name: string, scope: Environment): Value | undefined {
    let unknown: Value | undefined;
    for (let holder = scope.holder(name); holder; holder = holder.parent?.holder(name)) {
      const variable = holder.variables.get(name) as Value | Lazy;
      const value = variable.type === "lazy" && variable.code.kind === "empty" ? nil : this.force(variable);
      if (isFunction(value)) return value;
      if (value.type === "unknown") unknown ??= value;
    }
    return this.catalogue.find(name) ?? unknown;
  }

  /** Stands for a function that the reader does not have. Methods for it are still found. */
  absent(name: string): Builtin {
    return { type: "builtin", name, definition: absentFunction };
  }

  /** Calls a function, or the one of that name, with values. */
  call(callee: Value | string, args: readonly (Value | Entry)[], scope: Environment = this.global): Value {
    const target = typeof callee === "string" ? (this.findFunction(callee, this.base) ?? this.absent(callee)) : callee;
    return this.apply(
      target,
      args.map((arg) => ("type" in arg ? this.ready(arg) : this.ready(arg[1], arg[0]))),
      scope,
    );
  }

  /** A value as an argument. */
  ready(value: Value, name?: string): Lazy {
    return { type: "lazy", name: name || undefined, code: { kind: "constant", value }, scope: this.base, value };
  }

  delay(args: CallCode["args"], scope: Environment): Lazy[] {
    const delayed: Lazy[] = [];
    for (const { name, code } of args) {
      if (code.kind === "name" && code.name === "...") for (const dot of scope.dots()) delayed.push(dot);
      else delayed.push({ type: "lazy", name, code, scope });
    }
    return delayed;
  }

  apply(callee: Value, args: readonly Lazy[], scope: Environment, name = "the function"): Value {
    this.spend(1 + args.length);
    if (callee.type === "closure") return this.applyClosure(callee, args, scope, name);
    if (callee.type === "unknown") return callee;
    if (callee.type !== "builtin") return fail("this is not a function");
    const first = this.catalogue.generics.has(callee.name) && args[0]?.code.kind !== "empty" && args[0];
    const classes = first && this.force(first).attributes?.has("class") && classOf(this.force(first));
    return (classes && this.dispatch(callee.name, classes, args, scope)) || this.applyBuiltin(callee, args, scope);
  }

  /** Calls the first S3 method that exists for these classes. */
  dispatch(generic: string, classes: readonly string[], args: readonly Lazy[], scope: Environment): Value | undefined {
    for (const [i, name] of classes.entries()) {
      const method = this.findFunction(`${generic}.${name}`, scope);
      if (method?.type === "builtin" && method.modelling) return this.applyBuiltin(method, args, scope);
      if (method?.type === "closure")
        return this.applyClosure(method, args, scope, generic, { generic, classes: classes.slice(i + 1) });
    }
    return undefined;
  }

  /** A scope that holds each parameter's argument or default. */
  bind(parameters: FunctionCode["parameters"], supplied: ReadonlyMap<string, Lazy>, parent: Environment): Environment {
    const scope = new Environment(parent);
    for (const { name, code } of parameters)
      scope.variables.set(name, supplied.get(name) ?? { type: "lazy", code, scope });
    return scope;
  }

  applyBuiltin(builtin: Builtin, args: readonly Lazy[], scope: Environment): Value {
    const { definition, name, modelling } = builtin;
    try {
      const code = this.codeOf(definition);
      const result =
        typeof definition.body === "string"
          ? this.applyClosure({ type: "closure", code, scope: this.base }, args, scope, name)
          : definition.body(new Args(this, builtin, code.parameters, args, scope), this);
      this.spend(workOf(name, result));
      if (modelling) this.journal.noteCall(this.catalogue.owner(definition) as RPackage, result, this.place);
      return result;
    } catch (error) {
      const unknown = this.unknownFor(error);
      if (unknown && modelling && unknown.cause !== "result") throw refusal(unknown, this.place);
      if (unknown) return giveUpArguments(this, args, unknown);
      if (modelling && error instanceof RError)
        throw new InputError(sentence(error.message), error.place ?? this.place);
      throw isInputError(error) && !error.place.file ? new InputError(error.reason, this.place) : error;
    } finally {
      for (const { value } of args) this.steps += value ? workOf(name, value) : 0;
    }
  }

  /** Lists an object for `port` that an adapter's function makes but does not return. */
  note(args: Args, object: Value): void {
    this.journal.noteCall(this.catalogue.owner(args.called.definition) as RPackage, object, this.place);
  }

  /** The value of whatever needs the model to have been run. */
  result(): Unknown {
    return this.unknown("result", "It only shows or uses results.");
  }

  private unknownFor(error: unknown): Unknown | undefined {
    if (error instanceof NeedsUnknown) return error.unknown;
    if (error instanceof NeedsResult) return this.result();
    return error instanceof Unsupported ? this.unknown("unfollowed", error.message) : undefined;
  }

  private codeOf(definition: RFunction): FunctionCode {
    let code = definitions.get(definition);
    if (!code) {
      const body = typeof definition.body === "string" ? definition.body : "";
      code = this.parse(`function(${definition.signature}) {${body}}`)[0] as FunctionCode;
      definitions.set(definition, code);
    }
    return code;
  }

  private evaluateCall(code: CallCode, scope: Environment): Value {
    const name = nameOf(code.callee);
    const callee =
      name === undefined ? this.evaluate(code.callee, scope) : (this.findFunction(name, scope) ?? this.absent(name));
    return this.apply(callee, this.delay(code.args, scope), scope, name);
  }

  private applyClosure(
    closure: Closure,
    args: readonly Lazy[],
    caller: Environment,
    name: string,
    dispatch?: Frame["dispatch"],
  ): Value {
    const { parameters, body } = closure.code;
    const { supplied, dots } = matchArguments(parameters, args, name);
    const scope = this.bind(parameters, supplied, closure.scope);
    scope.frame = { closure, args, caller, supplied, dots, dispatch };
    try {
      return this.evaluate(body, scope);
    } catch (error) {
      if (error instanceof Jump && error.kind === "return" && error.scope === scope) return error.value;
      if (!(error instanceof Abandoned)) throw error;
      giveUp(this, body, scope, error.unknown);
      return error.unknown;
    }
  }
}

/** These hand values on, look at a part of them, or count their own work. */
const light = /^([[$@{(]|<?<-|if$|for$|return$|length$|dim$|nrow$|ncol$|names$|is[.](null|list|data))/;

/** These do little for each element, unlike those that hash, sort or write text. */
const quick = /^(\W{1,2}|sum|mean|min|max|any|all|which|c|abs|is[.]na)$/;

/** The steps that it costs a function to go over a value once. */
function workOf(name: string, value: Value): number {
  const size = isFrame(value) ? rowCount(value) * lengthOf(value) : lengthOf(value);
  return size < 32 || light.test(name) ? 0 : size >> (quick.test(name) ? 5 : 2);
}
