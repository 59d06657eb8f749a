import type { Cell, Curve, Formula } from "@firstpass/core";
import { breaksOf, switchesOf } from "./breaks.ts";
import { derivative, linearSlope } from "./derivative.ts";
import { compileScalar, toNumber } from "./scalar.ts";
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
  const switches = switchesOf(node);
  const breaks = (cell: Cell, variable: string): number[] =>
    breaksOf(
      switches.map((one) => bind(one, cell)),
      variable,
    );
  const at = (tree: Node, variable: string, value: number): Node =>
    simplify(tree, (name) => (name === variable ? number(value) : undefined));
  const evidenceSlope = linearSlope(node, "x");

  /** A tree as a function of one variable. Most are constant, and then need no more than their value. */
  function compileCurve(tree: Node, variable: string): (cell: Cell) => Curve {
    if (!uses(tree, variable)) {
      const value = compileScalar<Cell>(tree, (name) =>
        factors.includes(name) ? (cell) => cell.levels[name] : (cell) => cell.values[name],
      );
      return (cell) => toNumber(value(cell));
    }
    let slope: Node | undefined;
    return (cell) => {
      const bound = bind(tree, cell);
      if (bound.kind === "number" || bound.kind === "text") return toNumber(bound.value);
      return {
        values: (points, out) => evaluateOver(bound, points, out),
        slopes: (points, out) => evaluateOver(bind((slope ??= derivative(tree, variable)), cell), points, out),
        breaks: switches.length > 0 ? breaks(cell, variable) : undefined,
      };
    };
  }
  const curves = { t: compileCurve(node, "t"), x: compileCurve(node, "x") };
  const linear = evidenceSlope && {
    intercept: compileCurve(at(node, "x", 0), "t"),
    slope: compileCurve(evidenceSlope, "t"),
  };

  return {
    parameters: [...namesIn(node)].filter((name) => !isVariable(name) && !factors.includes(name)),
    usesTime: uses(node, "t"),
    usesEvidence: uses(node, "x"),
    curve: (cell, variable = "t") => curves[variable](cell),
    affine: (cell) => linear && { intercept: linear.intercept(cell), slope: linear.slope(cell) },
    field(cell) {
      const bound = bind(node, cell);
      return {
        values: (positions, time, out) => evaluateOver(at(bound, "t", time), positions, out),
        breaks: breaks(cell, "t"),
      };
    },
  };
}
