import { expect, test } from "vitest";
import { gaussSum, integrate } from "../src/quadrature.ts";
import { drawGamma, RandomStream, randomStream } from "../src/random.ts";
import { findRoot } from "../src/roots.ts";

test("the generator gives xoshiro128**'s published sequence", () => {
  const random = new RandomStream([1, 2, 3, 4]);
  expect(Array.from({ length: 5 }, () => random.bits())).toEqual([11520, 0, 5927040, 70819200, 2031721883]);
});

test("a stream depends on its seed and path alone, and resumes from its state", () => {
  const first = randomStream(1, "fit", 2);
  expect(first.uniform()).toBe(randomStream(1, "fit", 2).uniform());
  expect(new RandomStream(first.state).normal()).toBe(first.normal());
  expect(randomStream(1, "fit", 3).state).not.toEqual(randomStream(1, "fit", 2).state);
});

test.each([0.4, 3])("gamma draws of shape %d have that mean and variance", (shape) => {
  const random = randomStream(1);
  const draws = Array.from({ length: 100_000 }, () => drawGamma(random, shape));
  const mean = (f) => draws.reduce((sum, x) => sum + f(x), 0) / draws.length;
  expect(mean((x) => x) / shape).toBeCloseTo(1, 1);
  expect(mean((x) => (x - shape) ** 2) / shape).toBeCloseTo(1, 1);
});

test("n Gauss-Legendre points integrate a polynomial of degree 2n - 1", () => {
  for (const n of [1, 2, 7, 60]) expect(gaussSum((x) => x ** (2 * n - 1), 0, 1, n)).toBeCloseTo(1 / (2 * n), 14);
});

test("adaptive integration copes with a pole at an end", () => {
  expect(integrate((x) => 1 / Math.sqrt(x), [0, 1])).toBeCloseTo(2, 8);
});

test("a root is found where there is one", () => {
  expect(findRoot((x) => x ** 3 - 2, 0, 50)).toBeCloseTo(Math.cbrt(2), 12);
  expect(findRoot((x) => x * x + 1, -1, 1)).toBeNaN();
});
