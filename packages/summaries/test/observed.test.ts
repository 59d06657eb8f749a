import { expect, test } from "vitest";
import { observedSummary } from "../src/observed.ts";
import { sampleQuantile } from "../src/samples.ts";
import { combineSummaries, conventions } from "../src/summary.ts";

const trials = {
  times: [Float64Array.of(0.1, 0.3, 0.3, 0.6), Float64Array.of(0.3)],
  rows: [Int32Array.of(0, 1, 4, 2), Int32Array.of(3)],
  timeouts: Float64Array.of(1),
  trimmed: [0, 2],
};

test("sample quantiles are R's, of all nine types", () => {
  // sapply(1:9, function(type) quantile(c(1, 2, 4, 8, 16, 32), c(0.1, 0.25, 0.5, 0.9), type = type))
  const expected = [
    [1, 2, 4, 32],
    [1, 2, 6, 32],
    [1, 2, 4, 16],
    [1, 1.5, 4, 22.4],
    [1.1, 2, 6, 30.4],
    [1, 1.75, 6, 32],
    [1.5, 2.5, 6, 24],
    [1, 1.916666667, 6, 32],
    [1, 1.9375, 6, 32],
  ];
  const found = expected.map((_, i) =>
    [0.1, 0.25, 0.5, 0.9].map((p) => sampleQuantile([1, 2, 4, 8, 16, 32], p, i + 1)),
  );
  expect(found).toEqual(expected.map((row) => row.map((value) => expect.closeTo(value, 8))));
});

test("DMCfun's bins split ties in row order and its shares count trimmed trials; dRiftDM's do neither", () => {
  const [ranked, cut] = ["dmcfun", "driftdm"].map((name) =>
    observedSummary(trials, 0, { ...conventions[name], bins: 2 }),
  );
  expect(ranked.accuracy).toEqual([2 / 3, 1]);
  expect(cut.accuracy).toEqual([3 / 4, 1]);
  expect(ranked.responses.map(({ p }) => p)).toEqual([4 / 8, 3 / 8]);
  expect(cut.responses.map(({ p }) => p)).toEqual([4 / 6, 1 / 6]);
});

test("an average skips the subjects who lack a value", () => {
  const errorless = { ...trials, times: [Float64Array.of(0.5), new Float64Array()] };
  const { responses } = combineSummaries(
    [trials, errorless].map((one) => observedSummary(one, 0, conventions.driftdm)),
  );
  expect(responses.map(({ mean }) => mean)).toEqual([expect.closeTo((0.325 + 0.5) / 2, 12), 0.3]);
});
