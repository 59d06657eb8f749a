// A PyDDM model, in the terms that gddm and Model share.
import type { Place } from "@firstpass/core";
import { call, name, number, type Node } from "@firstpass/spec";
import type { Evaluator } from "./python/evaluator.ts";
import { gridSize, gridStep, GridArray } from "./python/numpy.ts";
import { asNumber, known, Symbolic, Thing, toNode, Unknown, type Arguments, type Value } from "./python/values.ts";

/** A free parameter. One object used twice is one parameter. */
export class Fittable extends Thing {
  readonly type: string = "Fittable";
  readonly range: readonly [number, number];
  readonly value?: number;

  constructor(range: readonly [number, number], value?: number) {
    super();
    this.range = range;
    this.value = value;
  }
}

export function fittable(args: Arguments, fitted: boolean): Fittable {
  const {
    val,
    minval = -Infinity,
    maxval = Infinity,
    default: start,
  } = args.bind(["val", "minval", "maxval", "default"]);
  const value = fitted ? val : start;
  return new Fittable(
    [asNumber(minval), asNumber(maxval)],
    value === undefined || value === null ? undefined : asNumber(value),
  );
}

export type Spread =
  | Node
  | { readonly uniform: [Node, Node] }
  | { readonly normal: [Node, Node]; readonly range?: [Node, Node] }
  | { readonly density: Node; readonly range: [Node, Node] };

export interface Parts {
  readonly drift: Node;
  readonly noise: Node;
  readonly bound: Node;
  /** The bound is known to be largest at time 0. */
  readonly collapses?: boolean;
  readonly start: Spread;
  /** The start is a share of the bound. */
  readonly relative: boolean;
  readonly nonDecision: Spread;
  readonly lapse?: { readonly share: Node; readonly rate?: Node; readonly window?: [number, number] };
  readonly differences: readonly string[];
}

export const cutAtZero =
  "The non-decision density is cut at 0 and scaled to a total of 1; PyDDM lets it reach below 0.";

export interface Definition {
  readonly title?: string;
  readonly place: Place;
  /** By their names in the spec, in PyDDM's order. */
  readonly parameters: ReadonlyMap<string, Fittable | number>;
  readonly conditions: readonly string[];
  readonly responses: readonly string[];
  /** T_dur */
  readonly horizon: number;
  /** Runs the script's functions. PyDDM calls them when it solves, so they see the variables of that moment. */
  parts(): Parts;
}

/** In formulas, conditions and parameters go under these names, which cannot clash with time `t` and position `x`. */
export const conditionNode = (condition: string): Node => name(`condition:${condition}`);
export const parameterNode = (parameter: string): Node => name(`parameter:${parameter}`);
export const time: Node = name("t");
export const position: Node = name("x");

export function mapCalls(node: Node, change: (node: Node & { kind: "call" }) => Node): Node {
  return node.kind === "call" ? change({ ...node, args: node.args.map((arg) => mapCalls(arg, change)) }) : node;
}

function some(node: Node, holds: (node: Node) => boolean): boolean {
  return holds(node) || (node.kind === "call" && node.args.some((arg) => some(arg, holds)));
}

export const isCall = (node: Node, called: string): node is Node & { kind: "call" } =>
  node.kind === "call" && node.name === called;
const gridCalls = /^(sum|point|placed|slice|steps|convolve)$/;
const onGrid = (node: Node): boolean =>
  some(node, (one) => one.kind === "name" && (one.name === gridSize || one.name === gridStep));

/** The formula that a function of the script gives. */
export function formulaOf(
  evaluator: Evaluator,
  place: Place,
  work: () => Value,
  finish: (node: Node) => Node = (node) => node,
): Node {
  return known(
    evaluator.attempt(place, () => {
      const result = evaluator.explore(() => {
        const value = work();
        if (value instanceof GridArray && value.placed) return new Symbolic(value.placed);
        return value instanceof GridArray && value.point ? new Symbolic(call("point", value.point)) : value;
      });
      if (typeof result === "string" || result === null) throw new Unknown("This function must return a number");
      const node = finish(toNode(result));
      if (onGrid(node) || some(node, (one) => one.kind === "call" && gridCalls.test(one.name)))
        throw new Unknown("This function depends on PyDDM's grid, which has no counterpart here");
      return new Symbolic(
        mapCalls(node, (one) =>
          one.name === "int" ? call("*", call("sign", one.args[0]), call("floor", call("abs", one.args[0]))) : one,
        ),
      );
    }),
  ).node;
}

/** Densities are normalised here in any case, so the script's division by a sum, or its factor dx, can go. */
export function withoutScale(node: Node): Node {
  const isScale = (one: Node): boolean => isCall(one, "sum") || (one.kind === "name" && onGrid(one));
  if (isCall(node, "if")) return call("if", node.args[0], ...node.args.slice(1).map(withoutScale));
  if ((isCall(node, "/") || isCall(node, "*")) && isScale(node.args[1])) return withoutScale(node.args[0]);
  return isCall(node, "*") && isScale(node.args[0]) ? withoutScale(node.args[1]) : node;
}

/**
 * A start that is given as a mass on each point of the grid from -bound to bound. All of it on the point with index i
 * is a start at i dx - bound, in the limit of a small dx.
 */
export function startOnGrid(evaluator: Evaluator, place: Place, bound: Node, work: () => Value): Spread {
  const timesStep = (node: Node): Node => {
    if (!onGrid(node)) return number(0);
    if (node.kind !== "call")
      return node.kind === "name" && node.name === gridSize ? call("*", number(2), bound) : node;
    const [a, b, c] = node.args;
    if (/^(int|floor|ceiling)$/.test(node.name) || node.name === "round") return timesStep(a);
    if (/^([-+]|neg|min|max|abs)$/.test(node.name)) return call(node.name, ...node.args.map(timesStep));
    if (node.name === "if" && !onGrid(a)) return call("if", a, timesStep(b), timesStep(c));
    if (node.name === "/" && !onGrid(a) && b.kind === "name" && b.name === gridStep) return a;
    if ((node.name === "*" || node.name === "/") && !onGrid(b)) return call(node.name, timesStep(a), b);
    return node.name === "*" && !onGrid(a) ? call("*", a, timesStep(b)) : node;
  };
  const isPoint = (node: Node): boolean =>
    isCall(node, "point") || (isCall(node, "if") && node.args.slice(1).every(isPoint));
  let point = false;
  const node = formulaOf(evaluator, place, work, (mass) => {
    point = isPoint(mass);
    return point
      ? mapCalls(mass, (one) => (one.name === "point" ? call("-", timesStep(one.args[0]), bound) : one))
      : withoutScale(mass);
  });
  return point ? node : { density: node, range: [call("neg", bound), bound] };
}
