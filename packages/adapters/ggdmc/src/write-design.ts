// A design in ggdmc's terms: labels that it accepts, a stimulus factor, and a parameter map.
import type { ExportCoefficient, ExportRequest } from "@firstpass/data";
import { rounded, valueOf } from "@firstpass/data/writing/algebra";
import { asCoefficient, determines, neededFactors } from "@firstpass/data/writing/design";
import { inexpressible } from "@firstpass/data/writing/locals";
import { Namer, renamed } from "@firstpass/data/writing/names";
import { cross, levelKey, namesIn, printExpression, type Factors, type Levels, type Node } from "@firstpass/spec";

export const target = "ggdmc";

export interface Layout {
  readonly factors: Factors;
  /** In the spec's order. */
  readonly responses: readonly string[];
  /** The correct response at each level of the stimulus factor. */
  readonly matches: readonly (readonly [string, string])[];
  /** The levels of each of the spec's cells. */
  readonly cells: readonly Levels[];
  readonly notes: readonly string[];
}

/** ggdmc finds a level by searching for its text, so none may be part of another, or of true or false. */
function distinct(wanted: readonly string[]): string[] {
  const plain = wanted.map((text) => new Namer().fresh(text, "L").replaceAll("_", ""));
  const marked = plain.map((label, i) => `${label}_${String(i + 1).padStart(String(plain.length).length, "0")}`);
  const clashes = (all: readonly string[], i: number): boolean =>
    all[i] === "NA" || [...all, "true", "false"].some((other, k) => k !== i && other.includes(all[i]));
  const once = plain.map((label, i) => (clashes(plain, i) ? marked[i] : label));
  return once.some((_, i) => clashes(once, i)) ? marked : once;
}

/** Every response must be the correct one at some level of one factor. Where no factor has that, one is added. */
export function layoutOf({ factors, responses, cells }: ExportRequest): Layout {
  const correct = cells.map((cell) => cell.correct);
  const rows = cells.map(({ levels }) => levels);
  const stated = Object.keys(factors);
  const isStimulus = (factor: string): boolean =>
    determines([factor], rows, correct) && factors[factor].every((level) => rows.some((row) => row[factor] === level));
  const stimulus = new Set(correct).size === responses.length ? stated.findIndex(isStimulus) : -1;
  const own = [...Object.values(factors), ...(stimulus < 0 ? [responses.map((_, i) => `s${i + 1}`)] : [])];
  const isUpperCased = responses.some((response) => own.flat().some((level) => level.includes(response)));
  const labels = distinct([
    ...own.flat(),
    ...responses.map((response) => (isUpperCased ? response.toUpperCase() : response)),
  ]);
  const levels = own.map(({ length }) => labels.splice(0, length));
  const namer = new Namer(["s", "R", "M", "RT", "N"]);
  const names = own.map((_, k) => namer.fresh(stated[k] ?? "S", "F"));
  const positions = cells.map((cell) =>
    own.map((all, k) => (k < stated.length ? all.indexOf(cell.levels[stated[k]]) : cell.correct)),
  );
  const correctAt = (level: number): number =>
    stimulus < 0 ? level : correct[positions.findIndex((one) => one[stimulus] === level)];
  return {
    factors: Object.fromEntries(names.map((name, k) => [name, levels[k]])),
    responses: labels,
    matches: (levels.at(stimulus) as string[]).map((level, i) => [level, labels[correctAt(i)]]),
    cells: positions.map((position) => Object.fromEntries(names.map((name, k) => [name, levels[k][position[k]]]))),
    notes: [
      ...(stimulus < 0
        ? [
            `ggdmc needs a stimulus for each response, so the factor ${names.at(-1)} is added. It says which response is correct.`,
          ]
        : []),
      ...renamed("factors", stated, names),
      ...renamed("levels", Object.values(factors).flat(), levels.flat()),
      ...renamed("responses", responses, labels),
    ],
  };
}

export interface ParameterMap {
  /** The factors of each parameter. */
  readonly by: ReadonlyMap<string, readonly string[]>;
  readonly constants: ReadonlyMap<string, number>;
  readonly free: readonly ExportCoefficient[];
  /** The free parameters that combine several of the spec's. */
  readonly combined: readonly string[];
}

/**
 * `rows` are the cells, or in a race each cell's accumulators with their R and M; `columns` has each parameter's
 * expression in every row. Each distinct expression becomes a free parameter, so there must be no ties among them.
 */
export function parameterMap(
  request: ExportRequest,
  layout: Layout,
  rows: readonly Levels[],
  columns: ReadonlyMap<string, readonly Node[]>,
): ParameterMap {
  const all: Factors = { ...layout.factors, M: ["true", "false"], R: layout.responses };
  const design = Object.keys(layout.factors);
  const by = new Map<string, string[]>();
  const constants = new Map<string, number>();
  const expressions = new Map<string, Node>();
  for (const [parameter, nodes] of columns) {
    const keys = nodes.map((node) => printExpression(node));
    const choices = ("R" in rows[0] ? [["M"], ["R"]] : [[]])
      .map((own: string[]) => [...design, ...own])
      .filter((factors) => determines(factors, rows, keys))
      .map((factors) => neededFactors(factors, rows, nodes));
    const [factors] = choices.sort((a, b) => a.length - b.length);
    by.set(parameter, factors);
    for (const levels of cross(Object.fromEntries(factors.map((factor) => [factor, all[factor]])))) {
      const key = levelKey(factors, levels);
      const name = factors.length > 0 ? `${parameter}.${key}` : parameter;
      const node = nodes[rows.findIndex((row) => levelKey(factors, row) === key)];
      // A combination that the design lacks needs some valid value.
      const value = valueOf(node ?? nodes[0], new Map(request.free.map((one) => [one.name, one.value])));
      if (node && namesIn(node).size > 0) expressions.set(name, node);
      else constants.set(name, rounded(value));
    }
  }
  if (!request.times) refuseTies(expressions);
  const free = [...expressions].map(([name, node]) => asCoefficient(name, node, request.free));
  return {
    by,
    constants,
    free,
    combined: [...expressions].filter(([, node]) => namesIn(node).size > 1).map(([name]) => name),
  };
}

/** Each expression needs a coefficient of its own, which is found by augmenting paths. */
function refuseTies(expressions: ReadonlyMap<string, Node>): void {
  const owners = new Map<string, string>();
  const assign = (name: string, seen: Set<string>): boolean =>
    [...namesIn(expressions.get(name) as Node)].some((coefficient) => {
      if (seen.has(coefficient)) return false;
      seen.add(coefficient);
      const owner = owners.get(coefficient);
      return (owner === undefined || assign(owner, seen)) && Boolean(owners.set(coefficient, name));
    });
  for (const name of expressions.keys()) {
    const seen = new Set<string>();
    if (!assign(name, seen))
      throw inexpressible(
        target,
        `the tie between ${[...[...seen].map((coefficient) => owners.get(coefficient)), name].join(", ")}`,
        `Each of its parameters is free or constant. Free them separately, fix ${[...seen].join(", ")}, or export to rtdists.`,
      );
  }
}
