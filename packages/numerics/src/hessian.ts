import { type Box, withValue } from "./box.ts";
import { type Matrix, zeros } from "./matrix.ts";

/**
 * Second derivatives by central differences, from one batch of n² + n + 1 points. Near an end of the box the stencil
 * moves inside. An entry is not finite if one of its points is invalid.
 */
export async function hessian(
  evaluate: (points: Float64Array[]) => Promise<Float64Array>,
  box: Box,
  point: Float64Array,
  steps: Float64Array,
): Promise<Matrix> {
  const centre = point.map((value, i) => Math.min(box.upper[i] - steps[i], Math.max(box.lower[i] + steps[i], value)));
  const moved = (from: Float64Array, i: number, sign: number): Float64Array =>
    withValue(from, i, centre[i] + sign * steps[i]);
  const pairs = [...steps.keys()].flatMap((i) => Array.from({ length: i + 1 }, (_, j) => [i, j]));
  const points = pairs.flatMap(([i, j]) => [1, -1].map((sign) => moved(moved(centre, i, sign), j, sign)));
  const values = await evaluate([...points, centre]);

  // With D(v) = f(x + v) - 2 f(x) + f(x - v): D(a) = a'Ha, and D(a + b) - D(a) - D(b) = 2 a'Hb.
  const bends = zeros(steps.length);
  pairs.forEach(([i, j], k) => (bends[i][j] = values[2 * k] + values[2 * k + 1] - 2 * values[points.length]));
  const matrix = zeros(steps.length);
  for (const [i, j] of pairs) {
    const bend = i === j ? bends[i][i] : (bends[i][j] - bends[i][i] - bends[j][j]) / 2;
    matrix[i][j] = matrix[j][i] = bend / (steps[i] * steps[j]);
  }
  return matrix;
}
