// Follows a script statement by statement. It reaches nothing outside the values that its library hands it.
import { InputError, type Place } from "@firstpass/core";
import { printExpression } from "@firstpass/spec";
import { budget, spend, stepCost } from "./budget.ts";
import { List } from "./collections.ts";
import { changesReceiver, evaluate } from "./expressions.ts";
import { Frame } from "./frame.ts";
import { Class, Scope, spoilAll } from "./objects.ts";
import { choose, isTrue } from "./operators.ts";
import { Accessor, Series } from "./series.ts";
import { within, type Expression, type Statement } from "./tree.ts";
import { expected, isScalar, itemsOf, known, Symbolic, Thing, toText, Unknown, type Value } from "./values.ts";

/** How a statement ends, if not by going on to the next. */
type Exit = "break" | "continue" | { readonly value: Value } | undefined;

/** The script's own exception. */
class Raised {
  readonly place: Place;
  constructor(place: Place) {
    this.place = place;
  }
}

export interface Hooks {
  importModule(name: string): Value;
  /** Told of each assignment to a plain name. */
  named(name: string, value: Value): void;
  /** Whether these statements would build or fit a model, so that they cannot be passed over. */
  matters(text: string): boolean;
  /** Counts what has been taken from the script. A statement that adds to it is not listed as skipped. */
  progress(): number;
}

const maxCallDepth = 40;
const maxBranches = 200;

export class Evaluator {
  readonly skipped: Map<Statement, string> = new Map();
  /** The values of the loops' variables, outermost first. */
  readonly labels: string[] = [];
  /** The call being made, and the scope of the statement being run. */
  place: Place = {};
  scope: Scope = new Scope();
  private readonly hooks: Hooks;
  private depth = 0;
  private nesting = 0;
  private branch?: { taken: Map<string, boolean>; open: Symbolic[] };

  constructor(hooks: Hooks) {
    this.hooks = hooks;
  }

  runScript(statements: readonly Statement[], scope: Scope): void {
    try {
      this.runBlock(statements, scope);
    } catch (error) {
      if (error instanceof Raised)
        throw new InputError("The script raises an exception here. Mend its cause.", error.place);
      throw error;
    }
  }

  runFunction(definition: Expression & { kind: "function" }, scope: Scope): Value {
    if (this.depth >= maxCallDepth)
      throw new InputError(
        `Calls may nest ${maxCallDepth} deep at most. Does ${definition.name} call itself for ever?`,
        definition.place,
      );
    this.depth++;
    try {
      const exit = this.runBlock(definition.body, scope);
      return typeof exit === "object" ? exit.value : null;
    } finally {
      this.depth--;
    }
  }

  /** Runs `work`, and turns its giving up into a value that knows its place. */
  attempt<T>(place: Place, work: () => T): T | Unknown {
    if (this.nesting > 500) throw new InputError("The script nests too deeply to follow.", place);
    this.nesting++;
    try {
      return work();
    } catch (error) {
      if (!(error instanceof Unknown)) throw error;
      error.place ??= place;
      return error;
    } finally {
      this.nesting--;
    }
  }

  calling(place: Place, work: () => Value): Value {
    const outer = this.place;
    this.place = place;
    try {
      return known(work());
    } finally {
      this.place = outer;
    }
  }

  /** The truth of a test. One that depends on a formula is answered both ways in turn, by `explore`. */
  decide(test: Value): boolean {
    if (!(test instanceof Symbolic) || !this.branch) return isTrue(test);
    const key = printExpression(test.node);
    if (!this.branch.taken.has(key)) {
      this.branch.taken.set(key, true);
      this.branch.open.push(test);
    }
    return this.branch.taken.get(key) as boolean;
  }

  raise(): never {
    throw new Raised(budget.place);
  }

  /** Runs `work` once for each way through its tests on formulas, and joins the results into one formula. */
  explore(work: () => Value): Value {
    let runs = 0;
    const follow = (given: ReadonlyMap<string, boolean>): Value => {
      if (++runs > maxBranches) throw new Unknown(`This function has more than ${maxBranches} branches`);
      const branch = (this.branch = { taken: new Map(given), open: [] as Symbolic[] });
      let result: Value = NaN;
      try {
        result = known(work());
      } catch (error) {
        if (!(error instanceof Raised)) throw error;
      } finally {
        this.branch = undefined;
      }
      for (const test of branch.open.toReversed()) {
        const key = printExpression(test.node);
        result = choose(test, result ?? NaN, follow(new Map(branch.taken).set(key, false)));
        branch.taken.delete(key);
      }
      return result;
    };
    return follow(new Map());
  }

  /** Runs `turn` for each item until it returns false. Over what is unknown it runs once, to see the models, then gives up. */
  each(target: Expression, over: Value, scope: Scope, turn: () => boolean): void {
    const items = this.attempt(target.place, () => [...itemsOf(over)]);
    for (const item of items instanceof Unknown ? [items] : items) {
      spend(stepCost);
      this.assign(target, item, scope);
      const parts = (item instanceof List ? item.values.slice(0, 9) : [item]).flatMap((part) =>
        part instanceof List ? part.values.slice(0, 9) : [part],
      );
      const labels = parts.filter((part) => isScalar(part) || (part as Thing).type === "path");
      this.labels.push(labels.map((label) => toText(label).slice(0, 200)).join("."));
      try {
        if (!turn()) break;
      } finally {
        this.labels.pop();
      }
    }
    if (items instanceof Unknown) throw items;
  }

  /** Marks what an assignment to `target` would have changed. */
  spoil(target: Expression, cause: Unknown, scope: Scope = this.scope): void {
    if (target.kind === "list" || target.kind === "tuple")
      for (const { value } of target.items) this.spoil(value, cause, scope);
    else if (target.kind === "name") scope.set(target.name, cause);
    else if (target.kind === "item" || target.kind === "attribute") this.spoilHolders(target.of, cause, scope);
  }

  private spoilHolders(holder: Expression, cause: Unknown, scope: Scope): void {
    if (holder.kind === "name") spoilAll([scope.get(holder.name)], cause);
    else if (holder.kind === "item" || holder.kind === "attribute") this.spoilHolders(holder.of, cause, scope);
  }

  private runBlock(statements: readonly Statement[], scope: Scope): Exit {
    for (const statement of statements) {
      const outer = this.scope;
      this.scope = scope;
      budget.place = statement.place;
      spend(stepCost);
      const progress = this.hooks.progress();
      try {
        const exit = this.attempt(statement.place, () => this.run(statement, scope));
        const ending = exit instanceof Unknown ? this.passOver(statement, exit, scope, progress) : exit;
        if (ending) return ending;
      } finally {
        this.scope = outer;
      }
    }
    return undefined;
  }

  /** Forgets all that a statement which could not be followed might have changed. */
  private passOver(statement: Statement, cause: Unknown, scope: Scope, progress: number): Exit {
    const compound = "body" in statement && statement.kind !== "class";
    if (this.hooks.progress() === progress) {
      if (compound && statement.kind !== "for" && !cause.absent && this.hooks.matters(statement.text))
        throw stopAt(cause, statement.place);
      this.skipped.set(statement, cause.reason);
    }
    const inner = within(statement);
    spend(inner.length * stepCost);
    for (const one of inner) {
      if ("targets" in one && compound) for (const target of one.targets) this.spoil(target, cause, scope);
      else if (one.kind === "class") scope.set(one.name, cause);
      else if (one.kind === "expression" && one.value.kind === "call" && compound && statement.kind !== "for") {
        // A helper of the script's own may change what it is given.
        const { callee, args } = one.value;
        const own = callee.kind === "name" && "definition" in Object(scope.get(callee.name));
        if (own && !cause.absent) for (const { value } of args) this.spoilHolders(value, cause, scope);
      }
      if (one.kind === "expression" && one.value.kind === "call" && compound && changesReceiver(one.value))
        this.spoil(one.value.callee, cause, scope);
    }
    if (!compound) return undefined;
    if (inner.some(({ kind }) => kind === "return")) return { value: cause };
    // Which turns of the loop around it are made is now unknown too. Without the data that changes nothing.
    if (statement.kind === "if" && !cause.absent && inner.some(({ kind }) => kind === "break" || kind === "continue"))
      throw cause;
    return undefined;
  }

  private run(statement: Statement, scope: Scope): Exit {
    const valueOf = (expression: Expression): Value => evaluate(expression, scope, this);
    switch (statement.kind) {
      case "expression":
        return void known(valueOf(statement.value));
      case "return":
        return { value: valueOf(statement.value) };
      case "assign": {
        const value = valueOf(statement.value);
        for (const target of statement.targets) this.assign(target, value, scope);
        return void known(value);
      }
      case "delete":
        for (const target of statement.targets) {
          const frame = target.kind === "item" ? valueOf(target.of) : null;
          if (frame instanceof Frame && target.kind === "item") frame.columns.delete(toText(valueOf(target.key)));
          else this.spoil(target, Object.assign(new Unknown("It is deleted"), { place: statement.place }), scope);
        }
        return undefined;
      case "import":
        for (const { name, path } of statement.bindings) {
          const steps = path.slice(1).filter((step) => step !== "*");
          const value = steps.reduce(
            (owner, step) => (owner instanceof Thing ? owner.attribute(step) : owner),
            this.hooks.importModule(path[0]),
          );
          if (name !== "*") scope.set(name, value);
          else if (value instanceof Thing && !scope.starred.includes(value)) scope.starred.push(value);
        }
        return undefined;
      case "if":
        return this.runBlock(this.decide(valueOf(statement.test)) ? statement.body : statement.otherwise, scope);
      case "for":
      case "while":
        return this.loop(statement, scope);
      case "try":
        try {
          return this.runBlock(statement.body, scope) ?? this.runBlock(statement.otherwise, scope);
        } catch (error) {
          if (!(error instanceof Raised)) throw error;
          return this.runBlock(statement.handler, scope);
        }
      case "class": {
        const bases = statement.bases.map(valueOf).map((base) => {
          if (base instanceof Class && base.lineage.length < 50) return base;
          throw expected("a class", base);
        });
        const members = new Scope(scope);
        this.runBlock(statement.body, members);
        return void scope.set(statement.name, new Class(statement.name, bases, members.names));
      }
      case "global":
        return void statement.names.forEach((name) => scope.outer.add(name));
      case "block":
        return this.runBlock(statement.body, scope);
      case "raise":
        return this.raise();
      case "break":
      case "continue":
        return statement.kind;
      case "other":
        throw new Unknown("This kind of statement is not supported");
    }
  }

  private loop(statement: Statement & { kind: "for" | "while" }, scope: Scope): Exit {
    let exit: Exit;
    const progress = this.hooks.progress();
    const turn = (): boolean => {
      const ending = this.attempt(statement.place, () => this.runBlock(statement.body, scope));
      if (ending instanceof Unknown) {
        if (this.hooks.progress() !== progress || this.hooks.matters(statement.text))
          throw stopAt(ending, statement.place);
        throw ending;
      }
      exit = ending === "continue" ? undefined : ending;
      return exit === undefined;
    };
    if (statement.kind === "for") this.each(statement.target, evaluate(statement.over, scope, this), scope, turn);
    else while (this.decide(evaluate(statement.test, scope, this)) && turn());
    return exit === "break" ? undefined : (exit ?? this.runBlock(statement.otherwise, scope));
  }

  private assign(target: Expression, value: Value, scope: Scope): void {
    if (target.kind === "name") {
      this.hooks.named(target.name, value);
      return scope.set(target.name, value);
    }
    const failure = this.attempt(target.place, () => {
      if (target.kind === "list" || target.kind === "tuple") {
        const items = itemsOf(value);
        if (items.length !== target.items.length || target.items.some(({ star }) => star))
          throw new Unknown(`Expected ${target.items.length} values to unpack`);
        return target.items.forEach((part, i) => this.assign(part.value, items[i], scope));
      }
      if (target.kind !== "item" && target.kind !== "attribute") throw new Unknown("This cannot be assigned to");
      const owner = known(evaluate(target.of, scope, this));
      // df[mask]["rt"] = 0 changes a copy or the original, as pandas sees fit.
      const chained =
        (owner instanceof Frame || owner instanceof Series || owner instanceof Accessor) && target.of.kind === "item";
      if (!(owner instanceof Thing) || (chained && !(owner instanceof Frame)))
        throw new Unknown("A chained assignment is not supported; use .loc");
      if (target.kind === "attribute") return owner.setAttribute(target.name, value);
      const key = known(evaluate(target.key, scope, this));
      // bound[t < onset] = 0 on a formula is a choice.
      if (owner instanceof Symbolic && key instanceof Symbolic && target.of.kind === "name" && owner.type === "formula")
        return scope.set(target.of.name, choose(key, value, owner));
      return owner.setItem(key, value);
    });
    if (!(failure instanceof Unknown)) return;
    this.spoil(target, failure, scope);
    if (target.kind === "item" && target.of.kind === "name" && scope.get(target.of.name) instanceof Symbolic)
      scope.set(target.of.name, failure);
  }
}

/** The error for something that a model or its data depend on, and that could not be followed. */
export function stopAt(
  cause: Unknown,
  user: Place,
  advice = "Write its value out, or compute it with arithmetic and NumPy's functions.",
): InputError {
  const place = cause.place ?? user;
  const needed = place.line === user.line ? "" : ` Line ${user.line} depends on it.`;
  return new InputError(`${cause.reason.replace(/[.?]$/, "")}.${needed} ${advice}`.trim(), place);
}
