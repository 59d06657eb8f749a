import type { Distribution, Random } from "@firstpass/core";
import { normalCdf } from "@firstpass/numerics/normal";
import { randomStream } from "@firstpass/numerics/random";
import { expect, test } from "vitest";
import { type Draw, drawsOf, gridDraws } from "../src/simulate-draws.ts";

function distributionOf(cdfs: ((time: number) => number)[], densities = cdfs): Distribution {
  const over = (fs: typeof cdfs) => (response: number, times: Float64Array, out: Float64Array) =>
    out.set(times.map(fs[response]));
  return { responses: cdfs.length, error: 0, cdf: over(cdfs), density: over(densities) };
}

/** The time that is drawn for a share of the first response's probability. */
function timeAt(draw: Draw, share: number): number {
  const uniforms = [1e-9, share];
  const times = new Float64Array(1);
  draw({ uniform: () => uniforms.shift() } as Random, new Int32Array(1), times);
  return times[0];
}

function sample(draw: Draw, count: number) {
  const [responses, times] = [new Int32Array(count), new Float64Array(count)];
  draw(randomStream(1), responses, times);
  return { responses, times };
}

const shapes: [string, (time: number) => number][] = [
  ["a narrow peak midway between two nodes", (time) => normalCdf((time - 0.375) / 0.001)],
  ["a heavy tail after an onset", (time) => (time <= 0.3 ? 0 : 1 - 1 / (1 + (time - 0.3) ** 2))],
  ["negative times", (time) => normalCdf(time / 0.2)],
];

test.each(shapes)("inversion meets its tolerance on %s", (_, cdf) => {
  const draw = drawsOf(distributionOf([cdf]), 1e-5);
  for (let share = 0.00013; share < 1; share += 0.00071)
    expect(Math.abs(cdf(timeAt(draw, share)) - share)).toBeLessThan(1e-5);
  expect(cdf(timeAt(draw, 1e-9))).toBeGreaterThan(0);
});

test("point masses are drawn where they are, and what is left is undecided", () => {
  const steps = distributionOf([(time) => (time >= 0.4 ? 0.5 : 0), (time) => (time >= 0.7 ? 0.3 : 0)]);
  const { responses, times } = sample(drawsOf(steps, 1e-5), 5000);
  expect(new Set(Array.from(times, (time, i) => `${responses[i]} ${time.toFixed(8)}`))).toEqual(
    new Set(["0 0.40000000", "1 0.70000000", "-1 Infinity"]),
  );
  expect(responses.filter((response) => response < 0).length / 5000).toBeCloseTo(0.2, 1);
});

test("a grid is drawn in proportion to the densities on it", () => {
  const distribution = distributionOf(
    [() => 0, () => 0],
    [(time) => (time === 1 ? 0 : 1), (time) => (time === 1 ? 3 : 0)],
  );
  const { responses, times } = sample(gridDraws(distribution, Float64Array.of(1, 2)) as Draw, 8000);
  expect(times.every((time, i) => time === 2 - responses[i])).toBe(true);
  expect(Math.abs(responses.filter(Boolean).length - 6000)).toBeLessThan(150);
});
