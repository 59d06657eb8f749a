import { InputError, isInvalid, type Random, suggest } from "@firstpass/core";
import { along, finitePart, latinHypercube, lowest, withValue } from "@firstpass/numerics/box";
import type { FitSpec, Path } from "@firstpass/spec";
import type { Study } from "../study.ts";
import { impossibleTrials } from "./fast-trials.ts";
import { guessedPoint, statedPoint } from "./guess.ts";
import type { Problem } from "./problem.ts";

type Starts = NonNullable<FitSpec["starts"]>;

const maxGridPoints = 100_000;
const keptStarts = 8;

/** Refuses names and sizes in `fit.starts` that no subject could use. */
export function checkStarts(study: Study): void {
  const { grid, table = [] } = study.spec.fit?.starts ?? {};
  const path = ["fit", "starts"];
  if (grid && grid.points ** gridAxes(study, grid).length > maxGridPoints)
    throw study.source.fault(
      [...path, "grid"],
      `it has more than ${maxGridPoints} points. Use fewer parameters or points.`,
    );
  table.forEach((row, k) => {
    for (const [name, value] of Object.entries(row)) {
      if (name === "subject") continue;
      coefficientsOf(study, name, [...path, "table", k, name]);
      if (typeof value !== "number" || !Number.isFinite(value))
        throw study.source.fault([...path, "table", k, name], `"${value}" is not a finite number.`);
    }
  });
}

/** The positions of a free coefficient, or of all those of a parameter. */
function coefficientsOf({ table, source }: Study, name: string, path: Path): number[] {
  const found = table.free.flatMap((free, i) => (free.name === name || free.parameter === name ? [i] : []));
  if (found.length > 0) return found;
  const names = table.free.map((free) => free.name);
  throw source.fault(path, `"${name}" is not a free parameter. ${suggest(name, names)}`);
}

function gridAxes(study: Study, grid: NonNullable<Starts["grid"]>): number[][] {
  return grid.parameters.map((name) => coefficientsOf(study, name, ["fit", "starts", "grid", "parameters"]));
}

/** The rows of the table of starts that apply to these trials. What a row leaves out has the spec's value. */
export function tableStarts(problem: Problem): Float64Array[] {
  const { study, group, lower, upper, names } = problem;
  return (study.spec.fit?.starts?.table ?? []).flatMap(({ subject = group.name, ...row }, k) => {
    if (String(subject) !== group.name) return [];
    const point = statedPoint(problem);
    // A coefficient's own name overrides its parameter's.
    for (const [name, value] of Object.entries(row).sort(([a], [b]) => a.length - b.length)) {
      const path = ["fit", "starts", "table", k, name];
      for (const i of coefficientsOf(study, name, path)) {
        point[i] = Number(value);
        if (point[i] < lower[i] || point[i] > upper[i])
          throw study.source.fault(path, `${value} is outside the range of ${names[i]}, ${lower[i]} to ${upper[i]}.`);
      }
    }
    return [point];
  });
}

/** Valid points to search from, the best first: the guess, the spec's values, the grid's best and a hypercube's. */
export async function findStarts(problem: Problem, random: Random): Promise<Float64Array[]> {
  const { guess = true, hypercube = 2, grid } = problem.study.spec.fit?.starts ?? {};
  const stated = statedPoint(problem);
  const guessed = guess ? guessedPoint(problem, stated) : undefined;
  const centre = guessed ?? stated;
  const region = finitePart(problem, centre);
  const rough = problem.objective().near(centre, true);
  const ranked = async (points: Float64Array[]): Promise<Float64Array[]> => {
    const costs = await rough.evaluate(points);
    const order = [...points.keys()].filter((k) => costs[k] < Infinity).sort((a, b) => costs[a] - costs[b]);
    return order.slice(0, keptStarts).map((k) => points[k]);
  };
  // Most of a box is far from the data, so every other point lies halfway to the centre.
  const spread = (count: number): Float64Array[] =>
    latinHypercube(region, count, random).map((point, k) =>
      k % 2 ? along(centre, 0.5, along(point, -1, centre)) : point,
    );

  const candidates = [...(guessed ? [guessed] : []), stated, ...spread(hypercube * stated.length)];
  if (grid) {
    let points = [centre];
    for (const axis of gridAxes(problem.study, grid)) {
      const at = (i: number, k: number): number =>
        region.lower[i] + ((region.upper[i] - region.lower[i]) * k) / (grid.points - 1);
      points = points.flatMap((point) =>
        Array.from({ length: grid.points }, (_, k) =>
          axis.reduce((moved, i) => withValue(moved, i, Math.min(at(i, k), region.upper[i])), point),
        ),
      );
    }
    candidates.push(points[lowest(await rough.evaluate(points))]);
  }
  let starts = await ranked(candidates);
  if (starts.length === 0) starts = await ranked(towardLimits(centre, region));
  for (let round = 0; round < 10 && starts.length === 0; round++) starts = await ranked(spread(200));
  if (starts.length > 0) return starts;
  throw new InputError(`No values in the ranges give a finite cost. ${whyInvalid(problem, centre)}`);
}

/** The point with one coordinate moved near an end. That is what a non-decision time above the fastest trial needs. */
function towardLimits(point: Float64Array, { lower, upper }: Pick<Problem, "lower" | "upper">): Float64Array[] {
  return [...point].flatMap((value, i) =>
    [lower[i], upper[i]].flatMap((end) =>
      [0.3, 0.7, 0.99].map((share) => withValue(point, i, value + share * (end - value))),
    ),
  );
}

export function whyInvalid(problem: Problem, point: Float64Array): string {
  const [solved] = problem.scorer.predictor.solve([point]);
  if (isInvalid(solved))
    return `At the start, ${solved.invalid.replace(/\.$/, "")}. Change the ranges or the fixed values.`;
  return impossibleTrials(problem, solved) ?? "Check the ranges, the fixed values and the unit of the times.";
}
