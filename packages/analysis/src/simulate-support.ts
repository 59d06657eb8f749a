// A data section may read columns that no model yields: those in its filters, and those that it derives factors from.
// For each cell, a small search finds values for them under which the trials read back as they were drawn.
import { codeKey } from "@firstpass/data/values";
import {
  compileScalar,
  namesIn,
  parseExpression,
  toNumber,
  type DataSpec,
  type Node,
  type Scalar,
} from "@firstpass/spec";
import type { FieldOf } from "./simulate-columns.ts";
import type { SimulatedSubject, Simulation } from "./simulate.ts";

type Row = Map<string, Scalar>;

const mostSweeps = 3;

/** The constants in an expression, and the numbers beside them. */
function candidatesIn(node: Node): Scalar[] {
  if (node.kind === "call") return node.args.flatMap(candidatesIn);
  if (node.kind === "name") return [];
  return node.kind === "text" ? [node.value] : [node.value, node.value + 1, node.value - 1];
}

function compiled(source: string): { node: Node; of: (row: Row) => Scalar } {
  const node = parseExpression(source);
  return { node, of: compileScalar<Row>(node, (name) => (row) => row.get(name) ?? NaN) };
}

/** Adds such columns to `columns`. Returns the parts of the data section that it found no values for. */
export function supportingColumns(data: DataSpec, simulation: Simulation, columns: Map<string, FieldOf>): string[] {
  const derived = Object.entries(data.derive ?? {}).map(([name, source]) => ({ name, ...compiled(source) }));
  const filters = (data.filter ?? []).map(compiled);
  const nodes = [...derived, ...filters].map(({ node }) => node);
  const isDerived = (name: string): boolean => derived.some((one) => one.name === name);
  const written = new Map(columns);
  const added = [...new Set(nodes.flatMap((node) => [...namesIn(node)]))].filter(
    (name) => !written.has(name) && !isDerived(name),
  );
  if (nodes.length === 0) return [];

  /** The rules that a row breaks. A filter on written columns alone leaves trials out, as it is meant to. */
  const broken = (values: Row): string[] => {
    const row = new Map(values);
    const changed = derived.filter(({ name, of }) => {
      row.set(name, of(row));
      return written.has(name) && codeKey(row.get(name) ?? "") !== codeKey(values.get(name) ?? "");
    });
    const failed = filters.filter(
      ({ node, of }) => [...namesIn(node)].some((name) => !written.has(name)) && !toNumber(of(row)),
    );
    return [...changed.map(({ name }) => `data.derive.${name}`), ...failed.map(() => "data.filter")];
  };

  const constants = [0, 1, ...nodes.flatMap(candidatesIn)];
  const solve = (subject: SimulatedSubject, trial: number): Row => {
    const row: Row = new Map();
    for (const [name, field] of written) {
      const value = String(field(subject, trial) ?? NaN);
      row.set(name, value === "NaN" || !Number.isNaN(Number(value)) ? Number(value) : value);
    }
    const candidates = [...new Set([...constants, ...derived.flatMap(({ name }) => row.get(name) ?? [])])];
    for (const name of added) row.set(name, 0);
    for (let sweep = 0; sweep < mostSweeps && broken(row).length > 0; sweep++)
      for (const name of added) {
        const faults = candidates.map((value) => broken(row.set(name, value)).length);
        // On a tie, later sweeps take a later candidate, which gets past rules that need two columns changed at once.
        const fewest = Math.min(...faults);
        row.set(name, candidates[sweep === 1 ? faults.lastIndexOf(fewest) : faults.indexOf(fewest)]);
      }
    return row;
  };

  const unmet = new Set<string>();
  const rows = new Map<number, Row>();
  const keyOf = ({ cells, responses }: SimulatedSubject, trial: number): number =>
    cells[trial] + simulation.cells.length * (responses[trial] + 1);
  const checks = new Map<number, number>();
  for (const subject of simulation.subjects)
    for (let trial = 0; trial < subject.times.length; trial++) {
      const key = keyOf(subject, trial);
      const seen = checks.get(key) ?? 0;
      if (seen >= 2) continue;
      checks.set(key, seen + 1);
      const row = solve(subject, trial);
      const first = rows.get(key) ?? row;
      rows.set(key, first);
      // The first trial's values must serve the next one too, which they do not where times are derived.
      for (const name of added) row.set(name, first.get(name) as Scalar);
      for (const rule of broken(row)) unmet.add(rule);
    }
  for (const name of added) columns.set(name, (subject, trial) => rows.get(keyOf(subject, trial))?.get(name) ?? null);
  return [...unmet];
}
