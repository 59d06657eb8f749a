import { randomStream } from "@firstpass/numerics/random";
import { describe, expect, test } from "vitest";
import plugin from "../src/index.ts";

function problem(cost, lower, upper) {
  const objective = {
    lower: Float64Array.from(lower),
    upper: Float64Array.from(upper),
    spent: 0,
    async evaluate(points) {
      objective.spent += points.length;
      if (points.some((point) => point.some((value, i) => !(value >= lower[i] && value <= upper[i]))))
        throw new Error("A point lies outside the box.");
      return Float64Array.from(points, cost);
    },
  };
  return objective;
}

function minimize(name, objective, start, options = {}, seed = 1) {
  const optimizer = plugin.optimizers.find((one) => one.name === name);
  const search = { starts: [Float64Array.from(start)], options, random: randomStream(seed), progress() {} };
  return optimizer.minimize(objective, search);
}

function expectPoint(found, expected, digits = 2) {
  expected.forEach((value, i) => expect(found.point[i]).toBeCloseTo(value, digits));
}

const rosenbrock = ([x, y]) => 1 + 100 * (y - x * x) ** 2 + (1 - x) ** 2;

describe.each(plugin.optimizers.map(({ name }) => name))("%s", (name) => {
  test.each([5, Infinity])("follows Rosenbrock's valley in a box of half-width %d", async (end) => {
    const found = await minimize(name, problem(rosenbrock, [-end, -end], [end, end]), [-1.2, 1]);
    expectPoint(found, [1, 1]);
    expect(found.converged).toBe(true);
  });

  test("ends on a limit", async () => {
    expectPoint(await minimize(name, problem(rosenbrock, [-2, -2], [0.5, 2]), [-1, 1]), [0.5, 0.25]);
  });

  test("goes on past invalid points", async () => {
    const barrier = ([x, y]) => (x + y >= 1 ? Infinity : -100 * x - Math.log(1 - x - y) + 500 * y * y - 100 * y);
    expectPoint(await minimize(name, problem(barrier, [-3, -3], [3, 3]), [-1, 0.5], {}), [0.99, 0]);
  });

  test("searches one parameter", async () => {
    expectPoint(
      await minimize(
        name,
        problem(([x]) => Math.cosh(x - 2), [0], [7]),
        [6],
      ),
      [2],
    );
  });

  test("does not claim a minimum where nothing is valid", async () => {
    const found = await minimize(
      name,
      problem(() => Infinity, [0, 0], [1, 1]),
      [0.5, 0.5],
    );
    expect(found).toMatchObject({ value: Infinity, converged: false });
  });
});

test.each([
  ["nelder-mead", { maxit: 10 }],
  ["nmkb", { maxfeval: 10 }],
  ["bfgs", { maxit: 2 }],
  ["l-bfgs-b", { maxit: 2 }],
  ["de", { itermax: 2 }],
])("%s names the limit that stopped it", async (name, options) => {
  const found = await minimize(name, problem(rosenbrock, [-5, -5], [5, 5]), [-1.2, 1], options);
  expect(found.converged).toBe(false);
  expect(found.message).toContain(Object.keys(options)[0]);
});

describe("de", () => {
  const bowl = () => problem(rosenbrock, [-5, -5], [5, 5]);

  test.each([1, 2, 3, 4, 5, 6].map((strategy) => ({ strategy })).concat({ c: 0.1 }, { bs: true }))(
    "finds the minimum with %o",
    async (options) => expectPoint(await minimize("de", bowl(), [-4, 4], { CR: 0.9, NP: 30, ...options }), [1, 1]),
  );

  test("spends NP evaluations a generation, stops at VTR and follows its seed", async () => {
    const counted = bowl();
    const first = await minimize("de", counted, [0, 0], { NP: 12, itermax: 9 });
    expect(counted.spent).toBe(120);
    expect(await minimize("de", bowl(), [0, 0], { NP: 12, itermax: 9 })).toEqual(first);
    expect(await minimize("de", bowl(), [0, 0], { NP: 12, itermax: 9 }, 2)).not.toEqual(first);
    const early = await minimize("de", bowl(), [0, 0], { VTR: 1.5 });
    expect(early.value).toBeLessThanOrEqual(1.5);
    expect(early.value).toBeGreaterThan(1.0001);
  });
});

describe("auto", () => {
  test("leaves the basin of its start for a deeper one", async () => {
    const wells = ([x, y]) => 10 + (x * x - 1) ** 2 + 0.3 * x + 50 * y * y;
    expect((await minimize("auto", problem(wells, [-2, -2], [2, 2]), [1, 0.3])).point[0]).toBeLessThan(-1);
  });

  test("minimises a cost with kinks", async () => {
    const kinked = ([x, y, z]) => 1 + Math.max(Math.abs(x + y - 1), 3 * Math.abs(x - y), Math.abs(z - x));
    expectPoint(await minimize("auto", problem(kinked, [-2, -2, -2], [2, 2, 2]), [-1, 1.5, 0]), [0.5, 0.5, 0.5]);
  });

  test("minimises a cost made of steps", async () => {
    const stepped = ([x, y]) => 1 + Math.floor(1000 * Math.hypot(x - 1, y + 1)) / 1000;
    expectPoint(await minimize("auto", problem(stepped, [-2, -2], [2, 2]), [-1.01, 1.5]), [1, -1]);
  });

  test("leaves a limit where the slope is 0 but the cost falls further in", async () => {
    const ridge = ([spread, y]) => 5 + (spread ** 2 - 1) ** 2 + y * y;
    expectPoint(await minimize("auto", problem(ridge, [0, -1], [3, 1]), [0, 0.5], { searches: 1 }), [1, 0]);
  });

  test("finds a normal sample's mean and SD from its trials' terms", async () => {
    const sample = [2, 4, 4, 4, 5, 5, 7, 9];
    const terms = ([mean, sd]) => Float64Array.from(sample, (x) => Math.log(sd) + ((x - mean) / sd) ** 2 / 2);
    const objective = problem((point) => terms(point).reduce((a, b) => a + b), [-50, 0.01], [50, 20]);
    const found = await minimize("auto", { ...objective, terms: async (points) => points.map(terms) }, [-30, 0.1]);
    expectPoint(found, [5, 2], 1);
    expect(found.value).toBeCloseTo(8 * Math.log(2) + 4, 3);
  });
});
