import { expect, test } from "vitest";
import { diagnose } from "../src/sample/diagnostics.ts";

/** Autoregressive chains from the Lehmer generator, which R repeats exactly. Later chains are shifted and wider. */
function series(length, chains, correlation, shift, resolution) {
  let state = 12345;
  return Array.from({ length: chains }, (_, c) => {
    let x = 0;
    return Float64Array.from({ length }, () => {
      state = (state * 16807) % 2147483647;
      x = correlation * x + state / 2147483647 - 0.5;
      return Math.floor((x * (1 + shift * c) + shift * c) * resolution) / resolution;
    });
  });
}

// rhat, ess_bulk and ess_tail of R's posterior 1.4.0, for odd lengths, antithetic chains, ties and a lone chain too.
test.each([
  [
    [500, 4, 0.5, 0, 1e9],
    [1.00671893098, 666.083922112, 1082.8614846],
  ],
  [
    [301, 3, 0.95, 0.3, 1e9],
    [1.05342244337, 31.3137290766, 67.1393185403],
  ],
  [
    [400, 2, -0.6, 0, 1e9],
    [1.00008053808, 2322.47198959, 788.547602888],
  ],
  [
    [200, 4, 0.7, 0, 4],
    [1.02037190157, 118.289929565, 246.531673427],
  ],
  [
    [250, 1, 0.2, 0, 1e9],
    [0.998849818649, 177.85835508, 176.251871834],
  ],
  [
    [20, 4, 0.9, 2, 1e9],
    [1.55719600688, 10.3811839697, 15.9151193634],
  ],
])("diagnostics of series %j match R's posterior package", (settings, expected) => {
  const { rhat, essBulk, essTail } = diagnose(series(...settings));
  [rhat, essBulk, essTail].forEach((value, k) => expect(value / expected[k]).toBeCloseTo(1, 9));
});

test("chains that never move have no diagnostics", () => {
  expect(diagnose([1, 2].map(() => new Float64Array(50).fill(3)))).toEqual({ rhat: NaN, essBulk: NaN, essTail: NaN });
});
