import { call, number, simplify, substitute, uses, type Node } from "@firstpass/spec";

const at = (bound: Node, seconds: number): Node =>
  simplify(substitute(bound, (name) => (name === "t" ? number(seconds) : undefined)));

/** PyDDM's grid spans the largest bound up to T_dur, and a relative start is a share of that. */
export function largestBound(bound: Node, horizon: number, differences: string[]): Node {
  if (!uses(bound, "t")) return bound;
  differences.push(
    "PyDDM measures the start against the largest bound. Here that is the larger of the bounds at 0 and at T_dur, which differs if the bound peaks in between.",
  );
  return simplify(call("max", at(bound, 0), at(bound, horizon)));
}
