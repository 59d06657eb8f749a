// What code that is not followed might have done.
import type { Environment, Lazy } from "./environment.ts";
import type { Interpreter } from "./interpreter.ts";
import { refusal } from "./journal.ts";
import { calledName, isCall, nameOf, targetOf, walk, type Code } from "./syntax.ts";
import type { Unknown } from "./values.ts";

export interface Effects {
  readonly assigned: Set<string>;
  /** By `<<-`, also in the functions that it calls. */
  readonly assignedOutside: Set<string>;
  /** Whether it may call a function that defines a model or a fit. */
  models: boolean;
  /** Whether it may return, break or skip to the next round. */
  jumps: boolean;
}

export const changesInPlace: RegExp = /^set(names|order|key|nafill|attr)?v?$/;

/** The variable that a call assigns to. data.table's `x[, a := b]` and setters change x in place. */
function assignedBy(code: Code): string | undefined {
  if (code.kind !== "call") return undefined;
  const called = calledName(code) ?? "";
  const inPlace = called === "[" ? code.args.some((arg) => isCall(arg.code, ":=")) : changesInPlace.test(called);
  return inPlace || ["<-", "for", "%<>%", "assign"].includes(called) ? targetOf(code.args[0]?.code) : undefined;
}

export function effectsOf(r: Interpreter, code: Code, scope: Environment): Effects {
  const effects: Effects = { assigned: new Set(), assignedOutside: new Set(), models: false, jumps: false };
  const seen = new Set<Code>();
  const queue = [code];
  const visit = (node: Code, local: boolean): boolean => {
    r.spend(1);
    const variable = node.kind === "name" ? scope.holder(node.name)?.variables.get(node.name) : undefined;
    const defined = node.kind === "function" ? node : variable?.type === "closure" ? variable.code : undefined;
    if (defined && !seen.has(defined)) queue.push(defined.body);
    if (defined) seen.add(defined);
    if (node.kind !== "call") return false;
    const called = calledName(node) ?? "";
    const [first] = node.args;
    const replaced = called === "<-" && first ? `${calledName(first.code)}<-` : "";
    // A package's getters share their names with its replacement functions, and define nothing.
    const isGetter = r.catalogue.find(`${called}<-`) !== undefined;
    if ((!isGetter && r.catalogue.find(called)?.modelling) || r.catalogue.find(replaced)?.modelling)
      effects.models = true;
    const outside =
      called === "<<-" ? targetOf(first?.code) : !local && called === "assign" ? nameOf(first?.code) : undefined;
    if (outside) effects.assignedOutside.add(outside);
    const assigned = local && assignedBy(node);
    if (assigned) effects.assigned.add(assigned);
    if (local && ["return", "break", "next"].includes(called)) effects.jumps = true;
    return true;
  };
  for (const one of queue) walk(one, (node) => visit(node, one === code));
  return effects;
}

/** Makes unknown whatever the code might assign. A model or fit that it might define is an error, unless it needs results. */
export function giveUp(r: Interpreter, code: Code, scope: Environment, unknown: Unknown): Effects {
  const effects = effectsOf(r, code, scope);
  if (effects.models && unknown.cause !== "result") throw refusal(unknown, code.place ?? r.place);
  for (const name of effects.assigned) r.assign(name, unknown, scope);
  for (const name of effects.assignedOutside) r.assign(name, unknown, scope.holder(name) ?? r.global);
  return effects;
}

/** For a call that was given up: it might have evaluated any of its arguments, and called those that are functions. */
export function giveUpArguments(r: Interpreter, args: readonly Lazy[], unknown: Unknown): Unknown {
  for (const { code, scope, value } of args) {
    if (!value) giveUp(r, code, scope, unknown);
    else if (value.type === "closure" || value.type === "language") giveUp(r, value.code, value.scope, unknown);
  }
  return unknown;
}
