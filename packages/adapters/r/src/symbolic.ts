// Evaluating a user's function on symbolic parameters and a symbolic grid yields its formula. The grid is a real vector
// whose elements all hold one expression, so lengths, loops and sapply() work on it as they do in R.
import { call, name, number, printExpression, substitute, uses, type Node } from "@firstpass/spec";
import { asSequence, coerce } from "./coerce.ts";
import { evaluateNode, gridVariable } from "./elementary.ts";
import type { Interpreter } from "./interpreter.ts";
import { RError, unsupported } from "./signals.ts";
import { withNames, type Symbolic, type Term, type Value } from "./values.ts";

const maxNodes = 2000;
const maxPaths = 200;
const sizes = new WeakMap<Node, number>();
const keys = new WeakMap<Node, string>();
const conditions = ["==", "!=", "<", "<=", ">", ">=", "&", "|", "!"];

export const symbolic = (values: readonly Term[]): Symbolic => ({ type: "symbolic", values });
export const terms = (value: Value): readonly Term[] => (coerce(value, "symbolic") as Symbolic).values;
export const isCondition = (node: Node): boolean => node.kind === "call" && conditions.includes(node.name);

/** A named vector of these expressions. */
export const symbols = (nodes: readonly Node[], names?: readonly string[]): Symbolic =>
  withNames(symbolic(nodes.map((node) => ({ node }))), names);

/** A vector that holds `node`, by default the grid variable itself, at each point. */
export const onGrid = (grid: readonly number[], node: Node = name(gridVariable)): Symbolic =>
  symbolic(grid.map((at) => ({ node, at })));

function keyOf(node: Node): string {
  if (!keys.has(node)) keys.set(node, printExpression(node));
  return keys.get(node) as string;
}

export const sameNode = (a: Node | undefined, b: Node | undefined): boolean =>
  a === b || (a !== undefined && b !== undefined && keyOf(a) === keyOf(b));

/** A call whose size is watched, since a loop can double an expression in every round. */
export function build(called: string, ...args: Node[]): Node {
  const node = call(called, ...args);
  if (args.every((arg) => arg.kind === "number")) {
    const value = evaluateNode(node);
    if (value !== undefined) return number(value);
  }
  const size = args.reduce((total, arg) => total + (sizes.get(arg) ?? 1), 1);
  if (size > maxNodes) unsupported("This formula grows too large. Write it in closed form, without a running sum.");
  sizes.set(node, size);
  return node;
}

/** The term at its own grid point, and so no longer a function of the grid. */
export function pinned({ node, at }: Term): Term {
  if (at === undefined) return { node };
  const fixed = substitute(node, (variable) => (variable === gridVariable ? number(at) : undefined));
  sizes.set(fixed, sizes.get(node) ?? 1);
  return { node: fixed };
}

/** Applies `make` element by element, with recycling. */
export function combine(operands: readonly Value[], make: (...nodes: Node[]) => Node): Symbolic {
  const lists = operands.map(terms);
  const length = lists.some((one) => one.length === 0) ? 0 : Math.max(...lists.map((one) => one.length));
  const aligned = lists.map((one) => (one.length < length ? one.map(pinned) : one));
  const values: Term[] = [];
  let last: Node[] = [];
  let made: Node | undefined;
  for (let i = 0; i < length; i++) {
    let row = aligned.map((one) => one[i % one.length]);
    const placed = row.filter((term) => term.at !== undefined);
    const { at, mask } = placed[0] ?? {};
    if (placed.some((term) => !sameNode(term.mask, mask)))
      unsupported("Parts of a vector that were picked by different conditions cannot be combined. Use ifelse().");
    const together = placed.every((term) => term.at === at);
    if (!together) row = row.map(pinned);
    const nodes = row.map((term) => term.node);
    const repeats = nodes.every(
      (node, k) =>
        node === last[k] || (node.kind === "number" && last[k]?.kind === "number" && node.value === last[k].value),
    );
    if (!repeats || !made) made = make(...(last = nodes));
    values.push(together ? { node: made, at, mask } : { node: made });
  }
  return symbolic(values);
}

/** The one expression that all elements hold, if there is one. */
export function commonNode(value: Value): Node | undefined {
  const all = terms(value);
  return all.every((term) => sameNode(term.node, all[0].node)) ? all[0]?.node : undefined;
}

/** Whether any element depends on a parameter. */
export const isOpen = (value: Value): boolean =>
  value.type === "symbolic" &&
  value.values.some((term) => term.mask !== undefined || evaluateNode(term.node, term.at) === undefined);

/** A number computed from the whole grid, such as a sum. It may scale a density or guard a stop(), but no more. */
export const opaque = (what: string, value: Value): Symbolic =>
  symbols([call(`@${what}`, name(`@${keyOf(terms(value)[0].node)}`))]);

/** The decisions of one run through a function. A condition met for the first time is taken as false. */
export class Branches {
  readonly grid: readonly number[];
  readonly met: Map<string, { node: Node; points: Set<number | undefined> }> = new Map();
  private readonly decided: ReadonlyMap<string, boolean>;

  constructor(grid: readonly number[], decided: ReadonlyMap<string, boolean>) {
    this.grid = grid;
    this.decided = decided;
  }

  decide({ node, at }: Term): boolean {
    const key = keyOf(node);
    const decision = this.decided.get(key);
    if (decision !== undefined) return decision;
    if (!this.met.has(key)) this.met.set(key, { node, points: new Set() });
    this.met.get(key)?.points.add(at);
    return false;
  }
}

/**
 * Runs every path through `run` and joins the results by `if`. Paths that end in stop() are guards and drop out.
 * `read` turns one path's result into an expression.
 */
export function trace(r: Interpreter, grid: readonly number[], run: () => Value, read: (result: Value) => Node): Node {
  let paths = 0;
  let stopped: RError | undefined;
  const explore = (decided: ReadonlyMap<string, boolean>): Node | undefined => {
    if (++paths > maxPaths) unsupported("This function has too many branches that depend on parameters or time.");
    const branches = (r.branches = new Branches(grid, decided));
    let result: Node | undefined;
    try {
      result = read(asSequence(run()));
    } catch (error) {
      if (!(error instanceof RError && error.deliberate)) throw error;
      stopped ??= error;
    }
    const met = [...branches.met];
    for (let i = met.length - 1; i >= 0; i--) {
      const [key, { node, points }] = met[i];
      const other = explore(
        new Map([...decided, ...met.slice(0, i).map(([before]) => [before, false] as const), [key, true]]),
      );
      const condition =
        points.size === 1 && uses(node, gridVariable) ? pinned({ node, at: [...points][0] }).node : node;
      result = choose(condition, other, result);
    }
    return result;
  };
  const outer = r.branches;
  try {
    const node = explore(new Map());
    if (!node) throw stopped;
    return node;
  } finally {
    r.branches = outer;
  }
}

function choose(condition: Node, yes: Node | undefined, no: Node | undefined): Node | undefined {
  const decided = evaluateNode(condition);
  if (decided !== undefined) return decided ? yes : no;
  return !yes || !no || sameNode(yes, no) ? (yes ?? no) : call("if", condition, yes, no);
}
