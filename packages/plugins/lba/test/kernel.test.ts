import { randomStream } from "@firstpass/numerics/random";
import { expect, test } from "vitest";
import { Contest } from "../src/contest.ts";
import { kernelRunners } from "../src/kernel.ts";
import type { Race, Runner } from "../src/race.ts";

const random = randomStream(1);
const between = (low: number, high: number) => low * (high / low) ** random.uniform();
const onset = () => 0.2 * random.uniform();

const makers: Record<string, () => Runner> = {
  ballistic: () => ({
    kind: "ballistic",
    onset: onset(),
    startRange: random.uniform() < 0.2 ? 0 : between(1e-5, 5),
    gap: between(0.01, 5),
    drift: { kind: "normal", mean: 1 + 3 * random.normal(), sd: between(0.4, 3), positive: random.uniform() < 0.5 },
  }),
  lognormal: () => ({
    kind: "ballistic",
    onset: onset(),
    startRange: 0,
    gap: between(0.1, 5),
    drift: { kind: "lognormal", meanLog: random.normal(), sdLog: between(0.05, 3) },
  }),
  wald: () => ({
    kind: "wald",
    onset: onset(),
    startRange: 0,
    gap: between(0.001, 5),
    drift: 3 * random.normal(),
    noise: between(0.5, 2),
  }),
  exGaussian: () => ({
    kind: "exgaussian",
    onset: onset(),
    mu: between(0.1, 1),
    sigma: between(0.003, 0.3),
    tau: between(0.003, 0.5),
  }),
};

// The scalar formulas, in logarithms, are held to mpmath in race.test.ts.
test.each(Object.keys(makers))("the %s kernel agrees with the scalar formulas", (kind) => {
  const make = makers[kind];
  for (let round = 0; round < 100; round++) {
    const stop = kind === "exGaussian" ? { runner: make(), failure: 0.1 } : undefined;
    const race: Race = { kind: "race", runners: [make(), make()], delayRange: 0, stop, goFailure: stop && 0.05 };
    expect(kernelRunners(race)).toBeDefined();
    const contest = new Contest(race);
    const times = Float64Array.from({ length: 41 }, (_, i) => (i === 0 ? Infinity : between(0.05, i < 30 ? 3 : 300)));
    const out = new Float64Array(times.length);
    const winner = round % (stop ? 3 : 2);
    contest.density(winner, times, out);
    const errors = times.map((time, i) => {
      const expected = Math.exp(contest.logDensity(winner, time));
      return Math.abs(out[i] - expected) / (expected + 1e-250);
    });
    expect(Math.max(...errors), JSON.stringify(race)).toBeLessThan(1e-8);
  }
});
