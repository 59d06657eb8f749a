import { cdfAt, densityAt, survivalAt } from "@firstpass/numerics/distribution";
import { normalCdf } from "@firstpass/numerics/normal";
import { drawBeta, randomStream } from "@firstpass/numerics/random";
import fc from "fast-check";
import { expect, test } from "vitest";
import { dmcfun } from "../src/dmcfun.ts";
import { processOf, solveWalk } from "./support.ts";

const solve = (options, values, cell?, request?) => solveWalk(processOf(dmcfun, options, values, cell), request);

/** Checks drawn trials against the CDFs, to four standard errors. */
function expectToFollow(distribution, trials) {
  for (const response of [0, 1])
    for (const time of [-0.0195, 0.0015, 0.0105, 0.0405, 0.1005, Infinity]) {
      const p = cdfAt(distribution, response, time);
      const share = trials.filter((trial) => trial.response === response && trial.time <= time).length / trials.length;
      expect(Math.abs(share - p)).toBeLessThanOrEqual(4 * Math.sqrt((p * (1 - p)) / trials.length) + 1e-9);
    }
}

test("follows a simulation with every option at once, as do its own draws", () => {
  const values = { amp: 9, tau: 12, aaShape: 1.4, bnds: 30, bndsRate: 0.5, bndsSaturation: 20, sigm: 3, drOnset: 25 };
  const spread = {
    spLower: -35,
    spUpper: 20,
    spBias: 2,
    spShape: 1.5,
    drLower: 0,
    drUpper: 0.8,
    resMean: 10,
    resSD: 12,
  };
  const distribution = solve({ spDist: 1, drDist: 2, tmax: 70 }, { ...values, ...spread });
  const random = randomStream(1, "walk");
  const simulated = Array.from({ length: 20000 }, () => {
    let x = 2 - 35 + 55 * drawBeta(random, 1.5, 1.5);
    const drift = 0.8 * random.uniform();
    for (let k = 1; k <= 70; k++) {
      const pulse = 9 * Math.exp(-k / 12) * ((Math.E * k) / (0.4 * 12)) ** 0.4 * (0.4 / k - 1 / 12);
      x += -pulse + (k > 25 ? drift : 0) + 3 * random.normal();
      if (Math.abs(x) > 30 * (1 - (0.5 * (k - 1)) / (k - 1 + 20)))
        return { response: x > 0 ? 0 : 1, time: (k - 25 + Math.max(0, 10 + 12 * random.normal())) / 1000 };
    }
    return { response: -1, time: Infinity };
  });
  expectToFollow(distribution, simulated);
  expect(survivalAt(distribution, Infinity)).toBeGreaterThan(0.01);

  const [responses, times] = [new Int32Array(20000), new Float64Array(20000)];
  distribution.draw(random, responses, times);
  expectToFollow(
    distribution,
    Array.from(responses, (response, i) => ({ response, time: times[i] })),
  );
});

test.each([
  [300, 30],
  [300, 5],
  [300, 1.5],
  [40, 60],
])("adds a normal residual of mean %d and SD %d as the plain sum does", (resMean, resSD) => {
  const [options, values] = [{ tmax: 200, spDist: 2 }, { drc: 0.2 }];
  const bare = solve({ ...options, resDist: 0 }, values);
  const full = solve(options, { ...values, resMean, resSD });
  for (let ms = 0.3; ms < 800; ms += 7.713) {
    let sum = 0;
    for (let k = 1; k <= Math.min(ms, 200); k++)
      sum += (cdfAt(bare, 0, k / 1000) - cdfAt(bare, 0, (k - 1) / 1000)) * normalCdf((ms - k - resMean) / resSD);
    expect(Math.abs(cdfAt(full, 0, ms / 1000) - sum)).toBeLessThan(5e-9);
  }
});

test.each([1, 2])("has the CDF's slope as its density under resDist %d", (resDist) => {
  const distribution = solve({ resDist }, {});
  for (const time of [0.2503, 0.3507, 0.4502, 0.9009]) {
    const slope = (cdfAt(distribution, 0, time + 1e-6) - cdfAt(distribution, 0, time - 1e-6)) / 2e-6;
    expect(densityAt(distribution, 0, time)).toBeCloseTo(slope, 5);
  }
});

test("keeps its mass, its mirror symmetry and its tolerance anywhere in DMCfun's box", () => {
  const within = (min, max) => fc.double({ min, max, noNaN: true });
  const box = {
    amp: within(0, 40),
    tau: within(5, 300),
    drc: within(0.4, 1),
    bnds: within(20, 150),
    sigm: within(1, 10),
  };
  fc.assert(
    fc.property(
      fc.record({ ...box, aaShape: within(1, 3), spShape: within(2, 4), spBias: within(-20, 20) }),
      (values) => {
        const options = { spDist: 1, tmax: 8000 };
        const distribution = solve(options, values);
        const mirrored = solve(options, values, { correct: 1 }, { tolerance: 1e-10 });
        expect(Math.abs(1 - cdfAt(distribution, 0, Infinity) - cdfAt(distribution, 1, Infinity))).toBeLessThan(1e-5);
        expect(distribution.error).toBeLessThan(1e-5);
        for (const time of [0.3, 0.5, Infinity])
          expect(Math.abs(cdfAt(distribution, 0, time) - cdfAt(mirrored, 1, time))).toBeLessThan(distribution.error);
      },
    ),
    { numRuns: 10 },
  );
});

test("gives the same CDF up to a horizon as without one", () => {
  const values = { drOnset: 80, resMean: 20 };
  expect(cdfAt(solve({}, values, {}, { horizon: 0.2 }), 0, 0.2)).toBeCloseTo(cdfAt(solve({}, values), 0, 0.2), 9);
});

test("ends every trial when the bound collapses at once, and refuses a walk too wide to hold", () => {
  expect(survivalAt(solve({ tmax: 1 }, { bndsRate: 1 }), Infinity)).toBeLessThan(1e-9);
  expect(solve({}, { sigm: 0.01 }).invalid).toMatch(/600 times the noise/);
});

test.each([
  [{}, {}],
  [{ spDist: 1 }, { amp: 15.5, tau: 300, drc: 0.57, bnds: 55.3, aaShape: 1.55, resSD: 21 }],
  [{ drDist: 1 }, { drOnset: 50 }],
  [{}, { bndsRate: 0.6, bndsSaturation: 180 }],
])("has a stand-in for searches that is within their tolerance, for %j and %j", (options, values) => {
  const walk = processOf(dmcfun, options, values);
  const [exact, rough] = [solveWalk(walk), solveWalk(walk.approximation, { tolerance: 1e-3 })];
  expect(walk.approximation.steps).toBe(250);
  for (let time = 0.2; time < 1.4; time += 0.02)
    for (const response of [0, 1])
      expect(Math.abs(cdfAt(exact, response, time) - cdfAt(rough, response, time))).toBeLessThan(1e-3);
});
