import { builtins, type Node } from "@firstpass/spec";

/** Stands for time or evidence in a traced expression. No R name collides with it. */
export const gridVariable = "@grid";

/** An expression's value at a grid point; undefined if it needs a name that `values` lacks. */
export function evaluateNode(node: Node, at?: number, values?: ReadonlyMap<string, number>): number | undefined {
  if (node.kind === "number") return node.value;
  if (node.kind === "name") return node.name === gridVariable ? at : values?.get(node.name);
  if (node.kind === "text") return undefined;
  const args = node.args.map((arg) => evaluateNode(arg, at, values));
  return args.includes(undefined) ? undefined : builtins.get(node.name)?.run(...(args as number[]));
}
