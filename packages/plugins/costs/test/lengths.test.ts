import { expect, test } from "vitest";
import { summedLengths } from "../src/lengths.ts";

test("the residuals of summed lengths have that sum as their length, and keep their signs", () => {
  const cost = summedLengths(() => [[3, -4], [0, 0], [-2]]);
  const residuals = cost.residuals([]);
  expect(cost.evaluate([])).toBe(7);
  expect(Math.hypot(...residuals)).toBeCloseTo(7, 12);
  expect([...residuals].map(Math.sign)).toEqual([1, -1, 0, 0, -1]);
});
