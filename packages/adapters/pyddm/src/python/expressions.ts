// Evaluates expressions. Nothing here fails on what it cannot follow: that becomes an Unknown value.
import { call } from "@firstpass/spec";
import { itemCost, spend, stepCost } from "./budget.ts";
import { Dict, elementAt, formatted, joined, List, pairsOf, textMethod, tuple } from "./collections.ts";
import type { Evaluator } from "./evaluator.ts";
import { Scope, spoilAll } from "./objects.ts";
import { binary, choose, isTruthValue, unary } from "./operators.ts";
import { Series } from "./series.ts";
import type { Argument, Clause, Expression, Parameter } from "./tree.ts";
import {
  Arguments,
  asText,
  expected,
  isScalar,
  itemsOf,
  known,
  Slice,
  Symbolic,
  Thing,
  toNode,
  Unknown,
  type Value,
} from "./values.ts";

type Of<Kind extends string> = Expression & { kind: Kind };

/** Methods that change the thing they are called on. */
const mutators =
  /^(append|extend|insert|remove|pop|clear|sort|reverse|update|setdefault|fill|add|set_model_parameters)$/;

export function changesReceiver({ callee, args }: Of<"call">): boolean {
  return callee.kind === "attribute" && (mutators.test(callee.name) || args.some(({ name }) => name === "inplace"));
}

/** A function that the script defines. */
export class Closure extends Thing {
  readonly type: string = "function";
  readonly definition: Of<"function">;
  private readonly fallbacks: ReadonlyMap<string, Value>;
  private readonly scope: Scope;
  private readonly evaluator: Evaluator;

  constructor(definition: Of<"function">, scope: Scope, evaluator: Evaluator) {
    super();
    this.definition = definition;
    this.scope = scope;
    this.evaluator = evaluator;
    this.fallbacks = new Map(
      definition.parameters.flatMap(({ name, fallback }) =>
        fallback ? [[name, evaluate(fallback, scope, evaluator)]] : [],
      ),
    );
  }
  get parameters(): readonly Parameter[] {
    return this.definition.parameters;
  }
  override call({ positional, named }: Arguments): Value {
    const scope = new Scope(this.scope);
    const [rest, keywords] = [[...positional], new Map(named)];
    for (const { name, star } of this.parameters) {
      let value: Value | undefined;
      if (star) value = star === "*" ? new List(rest.splice(0), "tuple") : new Dict(keywords);
      else value = rest.length > 0 ? rest.shift() : keywords.has(name) ? keywords.get(name) : this.fallbacks.get(name);
      if (value === undefined) throw new Unknown(`${this.definition.name} needs a value for ${name}`);
      if (star === "**") keywords.clear();
      keywords.delete(name);
      scope.set(name, value);
    }
    if (rest.length + keywords.size > 0) throw new Unknown(`${this.definition.name} got more arguments than it takes`);
    return this.evaluator.runFunction(this.definition, scope);
  }
}

export function evaluate(expression: Expression, scope: Scope, evaluator: Evaluator): Value {
  spend(stepCost);
  return evaluator.attempt(expression.place, () => known(compute(expression, scope, evaluator)));
}

function compute(node: Expression, scope: Scope, evaluator: Evaluator): Value {
  const valueOf = (inner: Expression): Value => evaluate(inner, scope, evaluator);
  switch (node.kind) {
    case "constant":
      return node.value;
    case "name": {
      const value = scope.get(node.name);
      return value === undefined
        ? new Unknown(`${node.name} is not defined in the script, or is not supported`)
        : value;
    }
    case "attribute":
      return attributeOf(valueOf(node.of), node.name);
    case "item":
      return itemOf(valueOf(node.of), valueOf(node.key), evaluator);
    case "slice":
      return new Slice(node.ends.map((end) => (end ? valueOf(end) : null)));
    case "call":
      return callOf(node, valueOf, evaluator);
    case "unary":
      return unary(node.operator, valueOf(node.operand));
    case "binary": {
      if (node.operator === "and" || node.operator === "or") return logical(node, valueOf, evaluator);
      const result = binary(node.operator, valueOf(node.left), valueOf(node.right));
      spend(typeof result === "string" ? result.length : result instanceof List ? itemCost * result.values.length : 0);
      return result;
    }
    case "choice": {
      const test = valueOf(node.test);
      if (!(test instanceof Symbolic)) return valueOf(evaluator.decide(test) ? node.yes : node.no);
      const [yes, no] = [valueOf(node.yes), valueOf(node.no)];
      const plain = [yes, no].every((value) => isScalar(value) || value instanceof Symbolic);
      return plain ? choose(test, yes, no) : evaluator.decide(test) ? yes : no;
    }
    case "function":
      return new Closure(node, scope, evaluator);
    case "list":
    case "tuple":
      return new List(argumentsOf(node.items, valueOf).positional, node.kind);
    case "dict":
      return new Dict(node.items.flatMap(({ star, value }) => pairsOf(star ? valueOf(value) : tuple(valueOf(value)))));
    case "comprehension": {
      const values: Value[] = [];
      const inner = new Scope(scope);
      gather(node.clauses, inner, evaluator, () => values.push(evaluate(node.element, inner, evaluator)));
      return node.dict ? new Dict(pairsOf(new List(values))) : new List(values);
    }
    case "format":
      return joined(node.parts.map(({ value, format }) => formatted(valueOf(value), format)));
    case "other":
      return new Unknown(`${node.text.slice(0, 60)} is not supported`);
  }
}

function attributeOf(value: Value, name: string): Value {
  const owner = known(value);
  if (owner instanceof Thing) return owner.attribute(name);
  return textMethod(asText(owner), name);
}

function itemOf(value: Value, key: Value, evaluator: Evaluator): Value {
  const owner = known(value);
  if (typeof owner === "string") return key instanceof Slice ? key.of([...owner]).join("") : elementAt([...owner], key);
  if (!(owner instanceof Thing)) throw expected("a list, dict or table", owner);
  if (!(key instanceof Symbolic) || !(owner instanceof Dict || owner instanceof List || owner instanceof Series))
    return owner.item(known(key));
  // Looking up by a condition is a choice among the keys.
  const keys = owner instanceof Dict ? owner.items() : [...owner.values.keys()];
  const found = keys.find((one) => evaluator.decide(new Symbolic(call("==", key.node, toNode(one)))));
  return found === undefined ? evaluator.raise() : owner.item(found);
}

function argumentsOf(args: readonly Argument[], valueOf: (inner: Expression) => Value): Arguments {
  const positional: (readonly Value[])[] = [];
  const named = new Map<string, Value>();
  for (const { name, star, value } of args) {
    if (star === "**") for (const [key, item] of pairsOf(valueOf(value))) named.set(asText(key), item);
    else if (name) named.set(name, valueOf(value));
    else positional.push(star ? itemsOf(valueOf(value)) : [valueOf(value)]);
  }
  spend(itemCost * positional.reduce((count, some) => count + some.length, 0));
  return new Arguments(positional.flat(), named);
}

function callOf(node: Of<"call">, valueOf: (inner: Expression) => Value, evaluator: Evaluator): Value {
  const { callee, place } = node;
  const receiver = callee.kind === "attribute" ? valueOf(callee.of) : null;
  const result = evaluator.attempt(place, () => {
    const target =
      callee.kind === "attribute"
        ? evaluator.attempt(place, () => attributeOf(receiver, callee.name))
        : valueOf(callee);
    const args = argumentsOf(node.args, valueOf);
    if (args.positional.length > 10_000) throw new Unknown("A call may have 10000 arguments at most");
    if (target instanceof Unknown && callee.kind === "name")
      spoilAll([...args.positional, ...args.named.values()], target);
    if (!(known(target) instanceof Thing)) throw expected("a function", target);
    return evaluator.calling(place, () => (target as Thing).call(args));
  });
  spend(typeof result === "string" ? result.length : result instanceof List ? itemCost * result.values.length : 0);
  if (result instanceof Unknown && changesReceiver(node) && callee.kind === "attribute") {
    spoilAll([receiver], result);
    // df["rt"].fillna(0, inplace=True) changes df.
    if (receiver instanceof Series) evaluator.spoil(callee.of, result);
  }
  return result;
}

function logical(node: Of<"binary">, valueOf: (inner: Expression) => Value, evaluator: Evaluator): Value {
  const isAnd = node.operator === "and";
  const left = valueOf(node.left);
  if (left instanceof Series) return binary(isAnd ? "&" : "|", left, valueOf(node.right));
  if (!(left instanceof Symbolic)) return evaluator.decide(left) === isAnd ? valueOf(node.right) : left;
  const right = valueOf(node.right);
  if (isTruthValue(left.node) && right instanceof Symbolic && isTruthValue(right.node))
    return binary(isAnd ? "&" : "|", left, right);
  return isAnd ? choose(left, right, 0) : choose(left, left, right);
}

function gather([clause, ...rest]: readonly Clause[], scope: Scope, evaluator: Evaluator, emit: () => void): void {
  if (!clause) emit();
  else if ("test" in clause) {
    if (evaluator.decide(evaluate(clause.test, scope, evaluator))) gather(rest, scope, evaluator, emit);
  } else
    evaluator.each(clause.target, evaluate(clause.over, scope, evaluator), scope, () => {
      gather(rest, scope, evaluator, emit);
      return true;
    });
}
