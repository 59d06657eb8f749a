import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import * as beta from "../src/beta.ts";
import * as gamma from "../src/gamma.ts";
import * as normal from "../src/normal.ts";

// Each row is the arguments and then the value, from mpmath at 400 digits.
const values: Record<string, number[][]> = JSON.parse(
  readFileSync(new URL("special-values.json", import.meta.url), "utf8"),
);
const functions = { ...normal, ...gamma, ...beta } as unknown as Record<string, (...x: number[]) => number>;

function expectRelative(actual: number, expected: number, tolerance: number) {
  expect(Math.abs(actual / expected - 1), `${actual} for ${expected}`).toBeLessThan(tolerance);
}

test.each(Object.keys(values))("%s agrees with mpmath", (name) => {
  for (const row of values[name]) expectRelative(functions[name](...row.slice(0, -1)), row[row.length - 1], 2e-13);
});

test("quantiles invert their CDFs, far into the tails", () => {
  for (const p of [1e-100, 1e-12, 0.01, 0.3, 0.49, 0.5, 0.53, 0.9, 0.9999]) {
    expectRelative(normal.normalCdf(normal.normalQuantile(p)), p, 2e-13);
    expectRelative(normal.normalCdf(normal.normalQuantileOfLog(Math.log(p))), p, 2e-13);
    for (const shape of [0.5, 3, 400]) {
      expectRelative(gamma.gammaCdf(gamma.gammaQuantile(p, shape), shape), p, 1e-11);
      expectRelative(beta.betaCdf(beta.betaQuantile(p, shape, 2.5), shape, 2.5), p, 1e-11);
    }
  }
  expectRelative(normal.normalLogCdf(normal.normalQuantileOfLog(-1e6)), -1e6, 1e-15);
});

test("the ends of each range are exact", () => {
  expect([-Infinity, Infinity, NaN].map(normal.normalCdf)).toEqual([0, 1, NaN]);
  expect([0, 0.5, 1, 2].map(normal.normalQuantile)).toEqual([-Infinity, 0, Infinity, NaN]);
  expect(normal.normalLogMass(-Infinity, Infinity) + 0).toBe(0);
  expect([0, Infinity, NaN].map((x) => gamma.gammaCdf(x, 2))).toEqual([0, 1, NaN]);
  expect([0, 1, NaN].map((x) => beta.betaCdf(x, 2, 3))).toEqual([0, 1, NaN]);
});
