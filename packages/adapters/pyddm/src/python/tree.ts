// The part of Python's syntax that the evaluator follows. Anything else parses to "other".
import type { Place } from "@firstpass/core";

export interface Argument {
  readonly value: Expression;
  readonly name?: string;
  readonly star?: "*" | "**";
}

export interface Parameter {
  readonly name: string;
  readonly star?: "*" | "**";
  readonly fallback?: Expression;
}

export type Clause = { readonly target: Expression; readonly over: Expression } | { readonly test: Expression };

export type ExpressionForm =
  | { kind: "constant"; value: number | string | boolean | null }
  | { kind: "name"; name: string }
  | { kind: "attribute"; of: Expression; name: string }
  | { kind: "item"; of: Expression; key: Expression }
  | { kind: "slice"; ends: (Expression | undefined)[] }
  | { kind: "call"; callee: Expression; args: Argument[] }
  | { kind: "binary"; operator: string; left: Expression; right: Expression }
  | { kind: "unary"; operator: string; operand: Expression }
  | { kind: "choice"; test: Expression; yes: Expression; no: Expression }
  | { kind: "function"; name: string; parameters: Parameter[]; body: Statement[] }
  | { kind: "list" | "tuple"; items: Argument[] }
  /** Its items are (key, value) tuples, or dictionaries behind "**". */
  | { kind: "dict"; items: Argument[] }
  | { kind: "comprehension"; dict: boolean; element: Expression; clauses: Clause[] }
  | { kind: "format"; parts: { value: Expression; format: string }[] }
  | { kind: "other"; text: string };

export type Expression = Readonly<ExpressionForm> & { readonly place: Place };

export type StatementForm =
  | { kind: "expression" | "return"; value: Expression }
  | { kind: "assign"; targets: Expression[]; value: Expression }
  | { kind: "delete"; targets: Expression[] }
  /** `path` is bound to `name`; "*" binds all that it holds. */
  | { kind: "import"; bindings: { name: string; path: string[] }[] }
  | { kind: "if"; test: Expression; body: Statement[]; otherwise: Statement[] }
  | { kind: "for"; target: Expression; over: Expression; body: Statement[]; otherwise: Statement[] }
  | { kind: "while"; test: Expression; body: Statement[]; otherwise: Statement[] }
  | { kind: "try"; body: Statement[]; handler: Statement[]; otherwise: Statement[] }
  | { kind: "class"; name: string; bases: Expression[]; body: Statement[] }
  | { kind: "global"; names: string[] }
  | { kind: "block" | "other"; body: Statement[] }
  | { kind: "break" | "continue" | "raise" };

export type Statement = Readonly<StatementForm> & { readonly place: Place; readonly text: string };

/** A statement and all those inside it, except the bodies of functions and classes. */
export function within(statement: Statement): Statement[] {
  if (statement.kind === "class" || !("body" in statement)) return [statement];
  const inner = [statement.body, "otherwise" in statement ? statement.otherwise : []];
  if (statement.kind === "try") inner.push(statement.handler);
  return [statement, ...inner.flat().flatMap(within)];
}
