// Least squares on the quadratic terms of whitened coordinates.
import { addOuter, cholesky, solveCholesky, zeros } from "@firstpass/numerics/matrix";

/** 1, then the first `size` coordinates, then their products, scaled like Hermite polynomials so one ridge suits all. */
export function quadraticTerms(whitened: ArrayLike<number>, size: number): number[] {
  const terms = [1];
  for (let j = 0; j < size; j++) terms.push(whitened[j]);
  for (let j = 0; j < size; j++) {
    for (let k = 0; k < j; k++) terms.push(whitened[j] * whitened[k]);
    terms.push(Math.SQRT1_2 * (whitened[j] ** 2 - 1));
  }
  return terms;
}

/** The sum of those terms times their coefficients, without listing them; 0 if there are no coefficients. */
export function quadraticAt(coefficients: readonly number[], whitened: readonly number[], size: number): number {
  if (coefficients.length === 0) return 0;
  let sum = coefficients[0];
  for (let j = 0, at = size + 1; j < size; j++) {
    sum += coefficients[1 + j] * whitened[j];
    for (let k = 0; k < j; k++) sum += coefficients[at++] * whitened[j] * whitened[k];
    sum += coefficients[at++] * Math.SQRT1_2 * (whitened[j] ** 2 - 1);
  }
  return sum;
}

/** The coefficients of the terms, pulled towards zero as by `ridge` further points; the constant is free. */
export function regress(
  rows: readonly number[][],
  values: readonly number[],
  ridge: number,
  weights?: readonly number[],
): Float64Array | undefined {
  const normal = zeros(rows[0].length);
  const right = new Float64Array(normal.length);
  rows.forEach((row, i) => {
    const weight = weights?.[i] ?? 1;
    addOuter(normal, weight, row, row);
    for (let j = 0; j < row.length; j++) right[j] += weight * row[j] * values[i];
  });
  for (let j = 1; j < normal.length; j++) normal[j][j] += ridge;
  const factor = cholesky(normal);
  const fit = factor && solveCholesky(factor, right);
  return fit?.every(Number.isFinite) ? fit : undefined;
}
