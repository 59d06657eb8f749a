// R code as a tree. As in R itself, operators and control flow are calls.
import type { Place } from "@firstpass/core";
import type { Value } from "./values.ts";

export type Code =
  | { readonly kind: "constant"; readonly value: Value; readonly place?: Place }
  | { readonly kind: "name"; readonly name: string; readonly place?: Place }
  | { readonly kind: "empty"; readonly place?: Place }
  | CallCode
  | FunctionCode;

export interface CallCode {
  readonly kind: "call";
  readonly callee: Code;
  readonly args: readonly Tagged[];
  readonly place?: Place;
}

export interface FunctionCode {
  readonly kind: "function";
  /** Each with its default, or `empty`. */
  readonly parameters: readonly Required<Tagged>[];
  readonly body: Code;
  readonly place?: Place;
}

export interface Tagged {
  readonly name?: string;
  readonly code: Code;
}

export const empty: Code = { kind: "empty" };

export function callCode(name: string, args: readonly Code[], place?: Place): CallCode {
  return { kind: "call", callee: { kind: "name", name }, args: args.map((code) => ({ code })), place };
}

/** The name in `x` or `"x"`. */
export function nameOf(code: Code | undefined): string | undefined {
  if (code?.kind === "name") return code.name;
  return code?.kind === "constant" && code.value.type === "character" ? String(code.value.values[0]) : undefined;
}

/** The function that a call names, without its package. */
export function calledName(code: Code): string | undefined {
  if (code.kind !== "call") return undefined;
  const { callee } = code;
  return callee.kind === "call" && nameOf(callee.callee) === "::" ? nameOf(callee.args[1]?.code) : nameOf(callee);
}

export const isCall = (code: Code, ...names: string[]): boolean => names.includes(calledName(code) ?? "");

/** A call's arguments without their names; none for other code. */
export const operandsOf = (code: Code): Code[] => (code.kind === "call" ? code.args.map((arg) => arg.code) : []);

/** Visits a tree, except below a node for which `visit` returns false. */
export function walk(code: Code, visit: (code: Code) => unknown): void {
  if (visit(code) === false) return;
  if (code.kind === "function") walk(code.body, visit);
  if (code.kind !== "call") return;
  walk(code.callee, visit);
  for (const arg of code.args) walk(arg.code, visit);
}

/** The variable that `f(x)$a[1] <- ...` changes. */
export function targetOf(code: Code | undefined): string | undefined {
  return code?.kind === "call" ? targetOf(code.args[0]?.code) : nameOf(code);
}
