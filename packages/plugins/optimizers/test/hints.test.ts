import { randomStream } from "@firstpass/numerics/random";
import { expect, test } from "vitest";
import { auto } from "../src/auto.ts";

async function minimize(cost, size, hints) {
  let spent = 0;
  const counted = (f) => async (points) => ((spent += points.length), points.map(f));
  const objective = {
    lower: new Float64Array(size).fill(-3),
    upper: new Float64Array(size).fill(3),
    evaluate: async (points) => Float64Array.from(await counted(cost)(points)),
    ...hints(counted),
  };
  const search = { starts: [new Float64Array(size).fill(-1)], options: {}, random: randomStream(1), progress() {} };
  const found = await auto.minimize(objective, search);
  return { ...found, spent };
}

test("residuals lead to the same minimum in fewer evaluations", async () => {
  const residuals = ([x, y, z]) => Float64Array.of(10 * (y - x * x), 1 - x, 3 * (z - x * y), 0.5);
  const cost = (point) => Math.hypot(...residuals(point));
  const plain = await minimize(cost, 3, () => ({}));
  const informed = await minimize(cost, 3, (counted) => ({ residuals: counted(residuals) }));
  expect(informed.converged).toBe(true);
  expect(informed.value).toBeCloseTo(0.5, 5);
  expect(informed.spent).toBeLessThan(plain.spent);
});

test("a search ends once a cost that creeps toward 0 has only negligible gains left", async () => {
  const cost = (point) => Math.exp(-1 / (0.05 + Math.max(...point.map((x, i) => Math.abs(x - 0.3 * i)))));
  const plain = await minimize(cost, 4, () => ({}));
  const told = await minimize(cost, 4, () => ({ negligible: 2e-4 }));
  expect(told.converged).toBe(true);
  expect(told.value).toBeLessThan(1e-3);
  expect(told.spent).toBeLessThan(plain.spent / 2);
});
