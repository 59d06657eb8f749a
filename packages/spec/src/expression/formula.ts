import type { Cell, Curve, Formula } from "@firstpass/core";
import { breaksOf, switchesOf } from "./breaks.ts";
import { derivative, linearSlope } from "./derivative.ts";
import { toNumber } from "./scalar.ts";
import { simplify } from "./simplify.ts";
import { namesIn, number, text, uses, type Node } from "./tree.ts";
import { evaluateOver } from "./vector.ts";

const isVariable = (name: string): boolean => name === "t" || name === "x";

/** An expression in a model's options. A name is `t`, `x`, one of `factors`, or else a parameter of the model. */
export function compileFormula(node: Node, factors: readonly string[]): Formula {
  const bind = (tree: Node, cell: Cell): Node =>
    simplify(tree, (name) => {
      if (isVariable(name)) return undefined;
      return factors.includes(name) ? text(cell.levels[name]) : number(cell.values[name]);
    });
  const slopes = new Map<string, Node>();
  const slopeIn = (variable: string): Node => {
    if (!slopes.has(variable)) slopes.set(variable, derivative(node, variable));
    return slopes.get(variable) as Node;
  };
  const switches = switchesOf(node);
  const breaks = (cell: Cell, variable: string): number[] =>
    breaksOf(
      switches.map((one) => bind(one, cell)),
      variable,
    );
  const at = (tree: Node, variable: string, value: number): Node =>
    simplify(tree, (name) => (name === variable ? number(value) : undefined));
  const evidenceSlope = linearSlope(node, "x");
  const intercept = at(node, "x", 0);

  function curveOf(tree: Node, cell: Cell, variable: string, slope: () => Node): Curve {
    const bound = bind(tree, cell);
    if (bound.kind === "number" || bound.kind === "text") return toNumber(bound.value);
    return {
      values: (points, out) => evaluateOver(bound, points, out),
      slopes: (points, out) => evaluateOver(bind(slope(), cell), points, out),
      breaks: switches.length > 0 ? breaks(cell, variable) : undefined,
    };
  }
  const overTime = (tree: Node, cell: Cell): Curve => curveOf(tree, cell, "t", () => derivative(tree, "t"));

  return {
    parameters: [...namesIn(node)].filter((name) => !isVariable(name) && !factors.includes(name)),
    usesTime: uses(node, "t"),
    usesEvidence: uses(node, "x"),
    curve: (cell, variable = "t") => curveOf(node, cell, variable, () => slopeIn(variable)),
    affine: (cell) => evidenceSlope && { intercept: overTime(intercept, cell), slope: overTime(evidenceSlope, cell) },
    field(cell) {
      const bound = bind(node, cell);
      return {
        values: (positions, time, out) => evaluateOver(at(bound, "t", time), positions, out),
        breaks: breaks(cell, "t"),
      };
    },
  };
}
