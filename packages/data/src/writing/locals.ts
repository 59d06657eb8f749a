// The named quantities of a model, each with its expression of the free coefficients in every design cell.
import { InputError } from "@firstpass/core";
import { number, parseExpression, simplify, substitute, type Node } from "@firstpass/spec";
import type { ExportRequest } from "../adapter.ts";
import { allSame, tidy, valueOf } from "./algebra.ts";

/** What a package cannot express, and what to do about it. */
export function inexpressible(target: string, what: string, advice: string): InputError {
  return new InputError(`${target} cannot express ${what}. ${advice}`);
}

/** A formula in which the names of `parts` stand for them. */
export function formula(text: string, parts: Readonly<Record<string, Node>> = {}): Node {
  return simplify(substitute(parseExpression(text), (name) => (Object.hasOwn(parts, name) ? parts[name] : undefined)));
}

/** `formula`, with like terms collected. */
export const tidied = (text: string, parts: Readonly<Record<string, Node>>): Node => tidy(formula(text, parts));

export class Locals {
  readonly table: Map<string, readonly Node[]> = new Map();
  /** The free coefficients' values. */
  readonly values: ReadonlyMap<string, number>;
  private readonly request: ExportRequest;

  constructor(request: ExportRequest) {
    this.request = request;
    this.values = new Map(request.free.map(({ name, value }) => [name, value]));
  }

  /** Names a quantity. One that is 0, 1 or -1 everywhere needs no name, and comes back as that number. */
  add(wanted: string, nodes: readonly Node[]): Node {
    const [first] = nodes;
    if (first.kind === "number" && [0, 1, -1].includes(first.value) && allSame(nodes)) return number(first.value);
    let name = wanted;
    while (this.table.has(name) || name === "t" || name === "x") name += "_";
    this.table.set(name, nodes);
    return { kind: "name", name };
  }

  /** A formula of locals, as one of the free coefficients for each cell. */
  perCell(node: Node): Node[] {
    return this.request.cells.map((_, i) => simplify(node, (name) => this.table.get(name)?.[i]));
  }

  /** Its value in each cell at the coefficients' values, and at the decision time `t`. */
  at(node: Node, t = 0): number[] {
    return this.perCell(node).map((one) => valueOf(one, new Map([...this.values, ["t", t]])));
  }

  /** Whether it has this value in every cell, whatever the coefficients are. */
  isAlways(node: Node, value: number): boolean {
    return this.perCell(node)
      .map(tidy)
      .every((one) => one.kind === "number" && one.value === value);
  }
}
