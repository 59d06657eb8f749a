import { expect, test } from "vitest";
import { cholesky, fromEigen, inverse, symmetricEigen } from "../src/matrix.ts";

const secondDifference = [
  [2, -1, 0],
  [-1, 2, -1],
  [0, -1, 2],
];

function expectMatrix(got, expected) {
  expected.forEach((row, i) => row.forEach((value, j) => expect(got[i][j]).toBeCloseTo(value, 12)));
}

test("inverts a positive definite matrix and refuses another", () => {
  expectMatrix(inverse(secondDifference), [
    [0.75, 0.5, 0.25],
    [0.5, 1, 0.5],
    [0.25, 0.5, 0.75],
  ]);
  expect(
    cholesky([
      [1, 2],
      [2, 1],
    ]),
  ).toBeUndefined();
  expect(inverse([[NaN]])).toBeUndefined();
});

test("finds eigenvalues in order, with vectors that rebuild the matrix", () => {
  const system = symmetricEigen(secondDifference);
  expectMatrix([system.values], [[2 - Math.SQRT2, 2, 2 + Math.SQRT2]]);
  expectMatrix(fromEigen(system), secondDifference);
});
