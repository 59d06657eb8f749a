/** An expression. Operators are calls by their symbol; unary minus is "neg". */
export type Node =
  | { readonly kind: "number"; readonly value: number }
  | { readonly kind: "text"; readonly value: string }
  | { readonly kind: "name"; readonly name: string }
  | { readonly kind: "call"; readonly name: string; readonly args: readonly Node[] };

export const number = (value: number): Node => ({ kind: "number", value });
export const text = (value: string): Node => ({ kind: "text", value });
export const name = (name: string): Node => ({ kind: "name", name });
export const call = (name: string, ...args: Node[]): Node => ({ kind: "call", name, args });

/** The names that an expression uses, in order of first appearance. */
export function namesIn(node: Node, found: Set<string> = new Set()): Set<string> {
  if (node.kind === "name") found.add(node.name);
  else if (node.kind === "call") for (const arg of node.args) namesIn(arg, found);
  return found;
}

export function uses(node: Node, variable: string): boolean {
  return node.kind === "name"
    ? node.name === variable
    : node.kind === "call" && node.args.some((a) => uses(a, variable));
}

/** Replaces each name for which `replacement` gives a node. */
export function substitute(node: Node, replacement: (name: string) => Node | undefined): Node {
  if (node.kind === "name") return replacement(node.name) ?? node;
  return node.kind === "call" ? { ...node, args: node.args.map((arg) => substitute(arg, replacement)) } : node;
}
