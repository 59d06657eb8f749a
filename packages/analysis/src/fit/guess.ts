import { clamp, finitePart, scales, withValue } from "@firstpass/numerics/box";
import { namesIn } from "@firstpass/spec";
import { trialCount } from "@firstpass/summaries/observed";
import { pooledCells } from "./groups.ts";
import type { Problem } from "./problem.ts";

/** The spec's values, and the middle of its range for a coefficient without one. */
export function statedPoint(problem: Problem): Float64Array {
  const { lower, upper } = problem;
  const point = Float64Array.from(problem.study.table.free, ({ value }, i) => {
    if (value !== undefined) return value;
    if (upper[i] - lower[i] < Infinity) return (lower[i] + upper[i]) / 2;
    return Math.min(upper[i] - 0.1, Math.max(lower[i] + 0.1, 0.1));
  });
  return clamp(problem, point);
}

/**
 * The model guesses its own parameters cell by cell, but a spec's coefficients may be shared, negated or combined. So
 * each guess proposes the shortest move that would meet it, and the moves are averaged by trials, a few times over.
 */
export function guessedPoint(problem: Problem, from: Float64Array): Float64Array | undefined {
  const { table, definition } = problem.study;
  const index = new Map(problem.names.map((name, i) => [name, i]));
  const trials = pooledCells(problem.scorer.subjects);
  const targets = problem.scorer.cells.flatMap((cell, k) => {
    const guess = definition.guess?.(trials[k], cell) ?? {};
    return table.inputs(cell).flatMap((nodes) =>
      Object.entries(nodes)
        .filter(([name, node]) => Number.isFinite(guess[name]) && node.kind !== "number")
        .map(([name, node]) => ({
          wanted: guess[name],
          read: table.compile(node),
          uses: [...namesIn(node)].map((used) => index.get(used) as number),
          weight: trialCount(trials[k]),
        })),
    );
  });
  if (targets.length === 0) return undefined;

  const scale = scales(problem, from);
  let point = from;
  for (let sweep = 0; sweep < (targets.some(({ uses }) => uses.length > 1) ? 30 : 2); sweep++) {
    const [moves, weights] = [new Float64Array(point.length), new Float64Array(point.length)];
    for (const { wanted, read, uses, weight } of targets) {
      const now = read(point);
      const slopes = uses.map((i) => (read(withValue(point, i, point[i] + 1e-6 * scale[i])) - now) / 1e-6);
      const length = (wanted - now) / slopes.reduce((sum, slope) => sum + slope * slope, 0);
      if (!Number.isFinite(length)) continue;
      uses.forEach((i, k) => {
        moves[i] += weight * length * slopes[k] * scale[i];
        weights[i] += weight;
      });
    }
    point = point.map((value, i) => inside(problem, point, i, weights[i] > 0 ? value + moves[i] / weights[i] : value));
  }
  return point;
}

/** A little inside the range, since a limit itself is often invalid or flat. */
function inside(problem: Problem, point: Float64Array, i: number, value: number): number {
  if (value > problem.lower[i] && value < problem.upper[i]) return value;
  const { lower, upper } = finitePart(problem, point);
  const margin = 0.025 * (upper[i] - lower[i]);
  return value <= problem.lower[i] ? problem.lower[i] + margin : problem.upper[i] - margin;
}
