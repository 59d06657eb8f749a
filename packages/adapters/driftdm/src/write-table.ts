// Expressions of the free coefficients, as dRiftDM's parameters and instructions.
import { literal, named, rCode } from "@firstpass/adapter-r/write";
import type { ExportCoefficient } from "@firstpass/data";
import { affineOf, rounded, tidy, valueOf } from "@firstpass/data/writing/algebra";
import { asCoefficient } from "@firstpass/data/writing/design";
import { formula } from "@firstpass/data/writing/locals";
import type { Namer } from "@firstpass/data/writing/names";
import { name as nameNode, namesIn, number, printExpression, substitute, type Node } from "@firstpass/spec";

/** For each of dRiftDM's parameters, its expression in each condition. */
export type Rows = ReadonlyMap<string, readonly Node[]>;

/** The cells that share a free coefficient. */
interface Home {
  readonly parameter: string;
  readonly cells: readonly number[];
  readonly coefficient: ExportCoefficient;
}

export interface WrittenTable {
  readonly values: string;
  readonly instructions: readonly string[];
  /** The lower and the upper bounds, if anything is free. */
  readonly bounds?: readonly string[];
}

/** Where a parameter is a coefficient in other units, as b is a / 2, that parameter becomes the coefficient. */
function rescaled(rows: Rows, free: readonly ExportCoefficient[]): { rows: Rows; free: ExportCoefficient[] } {
  const nodes = [...rows.values()].flat();
  const settled = new Set(nodes.flatMap((node) => (node.kind === "name" ? [node.name] : [])));
  const inverses = new Map<string, Node>();
  const changed = new Map(free.map((one) => [one.name, one]));
  for (const node of nodes) {
    const line = affineOf(node);
    if (!line || settled.has(line.name)) continue;
    settled.add(line.name);
    changed.set(line.name, asCoefficient(line.name, node, free));
    const parts = { own: nameNode(line.name), offset: number(line.offset), slope: number(line.slope) };
    inverses.set(line.name, formula("(own - offset) / slope", parts));
  }
  const rewrite = (node: Node): Node => exact(tidy(substitute(node, (name) => inverses.get(name))));
  return { rows: new Map([...rows].map(([name, row]) => [name, row.map(rewrite)])), free: [...changed.values()] };
}

/** Rounding may leave a scale a hair from 1 or -1. */
function exact(node: Node): Node {
  const line = affineOf(node);
  if (!line || Math.abs(Math.abs(line.slope) - 1) > 1e-12 || Math.abs(line.offset) > 1e-12) return node;
  return formula(line.slope > 0 ? "own" : "-own", { own: nameNode(line.name) });
}

function groupsOf(row: readonly Node[]): number[][] {
  const groups = new Map<string, number[]>();
  row.forEach((node, i) => groups.set(printExpression(node), [...(groups.get(printExpression(node)) ?? []), i]));
  return [...groups.values()];
}

function boundsOf(homes: readonly Home[], conditions: readonly string[], end: number): string {
  const limit = ({ coefficient }: Home): string => literal(coefficient.range[end]);
  const firsts = new Map(
    homes.filter((home, i) => home.parameter !== homes[i - 1]?.parameter).map((home) => [home.parameter, limit(home)]),
  );
  const usual = named("c", firsts);
  const special = conditions.flatMap((condition, i) => {
    const own = homes.filter((home) => home.cells[0] === i && limit(home) !== firsts.get(home.parameter));
    return own.length > 0
      ? [
          [
            condition,
            named(
              "c",
              own.map((home) => [home.parameter, limit(home)]),
            ),
          ] as const,
        ]
      : [];
  });
  return special.length === 0 ? usual : named("list", [["default_values", usual], ...special]);
}

/** A coefficient that no parameter takes as it is becomes a further parameter, on which those depend. */
export function tableOf(
  given: Rows,
  coefficients: readonly ExportCoefficient[],
  conditions: readonly string[],
  namer: Namer,
): WrittenTable {
  const { rows: own, free } = rescaled(given, coefficients);
  const nodes = [...own.values()].flat();
  const further = free.filter(
    ({ name }) =>
      nodes.some((node) => namesIn(node).has(name)) &&
      !nodes.some((node) => node.kind === "name" && node.name === name),
  );
  const rows: Rows = new Map([
    ...own,
    ...further.map(({ name }) => [namer.fresh(name), conditions.map(() => nameNode(name))] as const),
  ]);
  const homes = new Map<string, Home>();
  for (const [parameter, row] of rows)
    for (const cells of groupsOf(row)) {
      const node = row[cells[0]];
      const coefficient = free.find(({ name }) => node.kind === "name" && node.name === name);
      if (coefficient && !homes.has(coefficient.name)) homes.set(coefficient.name, { parameter, cells, coefficient });
    }

  const values = new Map(free.map(({ name, value }) => [name, value]));
  const at = (node: Node): number => rounded(valueOf(node, values));
  const reference = (name: string): string => {
    const { parameter, cells } = homes.get(name) as Home;
    return `(${parameter} ~ ${conditions[cells[0]]})`;
  };
  const [settings, ties]: string[][] = [[], []];
  for (const [parameter, row] of rows)
    for (const cells of groupsOf(row)) {
      const node = row[cells[0]];
      const where = cells.map((i) => conditions[i]).join(" + ");
      const isWhole = cells.length === row.length;
      const isFree = node.kind === "name" && homes.get(node.name)?.parameter === parameter;
      if (!isFree && node.kind !== "number") {
        ties.push(`${parameter} ~ ${where} == ${rCode(node, reference)}`);
        continue;
      }
      if (!isFree) settings.push(`${parameter} <!>${isWhole ? "" : ` ${where}`}`);
      else if (!isWhole) settings.push(`${parameter} ${cells.length > 1 ? "~!" : "~"} ${where}`);
      if (at(node) !== at(row[0])) settings.push(`${parameter} ~ ${where} => ${at(node)}`);
    }
  return {
    values: named(
      "c",
      [...rows].map(([parameter, [first]]) => [parameter, literal(at(first))]),
    ),
    instructions: [...settings, ...ties],
    bounds: homes.size > 0 ? [0, 1].map((end) => boundsOf([...homes.values()], conditions, end)) : undefined,
  };
}
