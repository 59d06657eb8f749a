// Small dense symmetric matrices, as arrays of rows.

export type Matrix = Float64Array[];
type Rows = readonly ArrayLike<number>[];

export function zeros(size: number): Matrix {
  const matrix: Matrix = [];
  for (let i = 0; i < size; i++) matrix.push(new Float64Array(size));
  return matrix;
}

export function identity(size: number): Matrix {
  const matrix = zeros(size);
  matrix.forEach((row, i) => (row[i] = 1));
  return matrix;
}

export function dot(a: ArrayLike<number>, b: ArrayLike<number>): number {
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += a[i] * b[i];
  return sum;
}

/** The matrix times a vector. */
export function multiply(matrix: Rows, vector: ArrayLike<number>): Float64Array {
  const product = new Float64Array(matrix.length);
  for (let i = 0; i < product.length; i++) product[i] = dot(matrix[i], vector);
  return product;
}

/** The rows and columns that `indices` names. */
export function submatrix(matrix: Rows, indices: readonly number[]): Matrix {
  const part = zeros(indices.length);
  for (let i = 0; i < part.length; i++)
    for (let k = 0; k < part.length; k++) part[i][k] = matrix[indices[i]][indices[k]];
  return part;
}

/** The lower triangular L with L L' = matrix, or undefined if the matrix is not positive definite. */
export function cholesky(matrix: Rows): Matrix | undefined {
  const factor = zeros(matrix.length);
  for (let i = 0; i < matrix.length; i++) {
    for (let j = 0; j <= i; j++) {
      let rest = matrix[i][j];
      for (let k = 0; k < j; k++) rest -= factor[i][k] * factor[j][k];
      if (j < i) factor[i][j] = rest / factor[j][j];
      else if (rest > 0 && rest < Infinity) factor[i][i] = Math.sqrt(rest);
      else return undefined;
    }
  }
  return factor;
}

/** Solves L x = vector for a lower triangular L. */
export function solveLower(factor: Rows, vector: ArrayLike<number>): Float64Array {
  const x = new Float64Array(vector);
  for (let i = 0; i < x.length; i++) {
    for (let k = 0; k < i; k++) x[i] -= factor[i][k] * x[k];
    x[i] /= factor[i][i];
  }
  return x;
}

/** Solves L L' x = vector, given the Cholesky factor L. */
export function solveCholesky(factor: Rows, vector: ArrayLike<number>): Float64Array {
  const x = solveLower(factor, vector);
  for (let i = x.length - 1; i >= 0; i--) {
    for (let k = i + 1; k < x.length; k++) x[i] -= factor[k][i] * x[k];
    x[i] /= factor[i][i];
  }
  return x;
}

/** The inverse of a symmetric matrix, or undefined if it is not positive definite. */
export function inverse(matrix: Rows): Matrix | undefined {
  const factor = cholesky(matrix);
  return factor && identity(matrix.length).map((unit) => solveCholesky(factor, unit));
}

export interface Eigensystem {
  /** Ascending. */
  readonly values: number[];
  /** Row i is the unit eigenvector of value i. */
  readonly vectors: Matrix;
}

/** The eigenvalues and eigenvectors of a symmetric matrix, by cyclic Jacobi rotations. */
export function symmetricEigen(matrix: Rows): Eigensystem {
  const a = matrix.map((row) => new Float64Array(row));
  const vectors = identity(a.length);
  for (let sweep = 0; sweep < 60; sweep++) if (!sweepOnce(a, vectors)) break;
  const order = a.map((_, i) => i).sort((i, j) => a[i][i] - a[j][j]);
  return { values: order.map((i) => a[i][i]), vectors: order.map((i) => vectors[i]) };
}

/** Clears each entry off the diagonal in turn, and says whether any needed it. */
function sweepOnce(a: Matrix, vectors: Matrix): boolean {
  let rotated = false;
  for (let p = 0; p < a.length; p++) {
    for (let q = p + 1; q < a.length; q++) {
      if (!(Math.abs(a[p][q]) > 1e-16 * Math.sqrt(Math.abs(a[p][p] * a[q][q])))) continue;
      rotated = true;
      // The rotation that clears a[p][q] has tangent t = sign(z) / (|z| + sqrt(z² + 1)).
      const z = (a[q][q] - a[p][p]) / (2 * a[p][q]);
      const t = (z < 0 ? -1 : 1) / (Math.abs(z) + Math.hypot(z, 1));
      const cos = 1 / Math.sqrt(t * t + 1);
      const sin = t * cos;
      rotate(a[p], a[q], cos, sin);
      rotateColumns(a, p, q, cos, sin);
      a[p][q] = a[q][p] = 0;
      rotate(vectors[p], vectors[q], cos, sin);
    }
  }
  return rotated;
}

function rotateColumns(matrix: Matrix, p: number, q: number, cos: number, sin: number): void {
  for (let k = 0; k < matrix.length; k++) {
    const row = matrix[k];
    const kept = row[p];
    row[p] = cos * kept - sin * row[q];
    row[q] = sin * kept + cos * row[q];
  }
}

function rotate(first: Float64Array, second: Float64Array, cos: number, sin: number): void {
  for (let k = 0; k < first.length; k++) {
    const kept = first[k];
    first[k] = cos * kept - sin * second[k];
    second[k] = sin * kept + cos * second[k];
  }
}

/** The matrix with these eigenvectors (rows) and eigenvalues. */
export function fromEigen({ values, vectors }: Eigensystem): Matrix {
  const matrix = zeros(vectors[0]?.length ?? 0);
  vectors.forEach((vector, k) => addOuter(matrix, values[k], vector, vector));
  return matrix;
}

/** Adds weight × a b' to the matrix, in place. */
export function addOuter(matrix: Matrix, weight: number, a: ArrayLike<number>, b: ArrayLike<number>): void {
  for (let i = 0; i < matrix.length; i++) {
    const row = matrix[i];
    const scale = weight * a[i];
    for (let j = 0; j < row.length; j++) row[j] += scale * b[j];
  }
}
