import { expect, test } from "vitest";
import { kfe } from "../src/solver.ts";
import { conflict, solved, valuesAt } from "./support.ts";

test.each([0.05, 0.0544, 0.07])("a rough CDF rises where it is nearly flat, after a cut normal of SD %d", (sd) => {
  const times = Array.from({ length: 200 }, (_, i) => 0.6 + 0.004 * i);
  for (const horizon of [1.5, Infinity]) {
    const cdf = valuesAt(solved(kfe, conflict({ A: -0.1, sd }), { tolerance: 1e-3, horizon }), "cdf", 1, times);
    expect(Math.min(...cdf.slice(1).map((value, i) => value - cdf[i]))).toBeGreaterThan(-1e-11);
  }
});
