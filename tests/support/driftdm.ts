import { readFileSync } from "node:fs";
import { expect } from "vitest";
import { check } from "../../packages/cli/src/node.ts";

export const readJson = (path) => JSON.parse(readFileSync(path, "utf8"));
export const near = (got, expected, tolerance) => expect(Math.abs(got - expected)).toBeLessThanOrEqual(tolerance);

export async function expectFree(script, expected) {
  const { free } = await check(script);
  expect(Object.keys(free)).toEqual(Object.keys(expected));
  for (const [name, value] of Object.entries(expected)) near(free[name], value, 1e-6);
}
