import fc from "fast-check";
import { describe, expect, test } from "vitest";
import plugin from "../src/index.ts";
import { cell, evenly, exponentials, prepare, uniforms } from "./support.ts";

const sum = (values) => values.reduce((total, value) => total + value, 0);

describe("neg_log_like", () => {
  const model = exponentials([0.75, 0.25], [0.5, 0.2]);
  const term = (response, t) => (response === 0 ? 2 * t - Math.log(1.5) : 5 * t - Math.log(1.25));

  test("sums its trials' terms, whatever their ties and however small their densities", () => {
    const times = fc.array(fc.oneof(fc.constant(0.4), fc.double({ min: 0, max: 150, noNaN: true }), fc.constant(900)), {
      size: "medium",
    });
    fc.assert(
      fc.property(times, times, (upper, lower) => {
        const cost = prepare("neg_log_like", [[cell([[0.1, ...upper], []])], [cell([upper, lower])]]);
        const expected = term(0, 0.1) + 2 * sum(upper.map((t) => term(0, t))) + sum(lower.map((t) => term(1, t)));
        expect(cost.evaluate([model])).toBeCloseTo(expected, 7);
        expect(cost.horizon).toBe(Math.max(0.1, ...upper, ...lower));
      }),
    );
  });

  test("censors timeouts, and lists terms by subject, response and timeouts", () => {
    const cost = prepare("neg_log_like", [[cell([[0.3], [0.2]], [1])], [cell([[0.1], []])]]);
    const terms = [term(0, 0.3), term(1, 0.2), -Math.log(0.75 * Math.exp(-2) + 0.25 * Math.exp(-5)), term(0, 0.1)];
    expect([...cost.terms([model])]).toEqual(terms.map((one) => expect.closeTo(one, 12)));
    expect(cost.evaluate([model])).toBeCloseTo(sum(terms), 12);
    expect(cost.horizon).toBe(1);
  });

  test("is infinite for a trial that cannot happen", () => {
    expect(prepare("neg_log_like", [[cell([[0.5, 2], []])]]).evaluate([uniforms(1, 0)])).toBe(Infinity);
  });
});

describe("the RMSE family", () => {
  // The median is 0.6 s for a predicted 0.5 s, and the accuracies are 1 and 0.5 for a predicted 0.8.
  const trials = cell([[0.2, 0.6, 0.7], [0.9]]);
  const expected = 0.1 / 3 + 1.5 * (2 / 3) * Math.sqrt((0.2 ** 2 + 0.3 ** 2) / 2);
  const model = uniforms(0.8, 0.2);

  test("weighs times and accuracies by their numbers", () => {
    expect(prepare("rmse", [[trials]], { probs: 0.5, bins: 2 }).evaluate([model])).toBeCloseTo(expected, 9);
    expect(prepare("dmcfun_rmse", [[trials]], { pDelta: 50, nCAF: 2 }).evaluate([model])).toBeCloseTo(
      1000 * expected,
      6,
    );
    const spe = 2 * (0.1 / 0.6) ** 2 + 0.2 ** 2 + (0.3 / 0.5) ** 2;
    expect(prepare("dmcfun_spe", [[trials]], { nDelta: 1, nCAF: 2 }).evaluate([model])).toBeCloseTo(spe, 9);
  });

  test("adds data sets, and skips subjects and cells without trials", () => {
    const none = cell([[], []]);
    const subjects = [
      [trials, none, none],
      [none, trials, none],
    ];
    const cost = prepare("dmcfun_rmse", subjects, { nDelta: 1, nCAF: 2, sumOver: "Cond" });
    expect(cost.evaluate([model, model, model])).toBeCloseTo(2000 * expected, 6);
    expect(() => prepare("dmcfun_rmse", subjects, { sumOver: "Cnd" })).toThrow(/"Cnd", which is not a factor.*Cond/);
  });

  test("is infinite where the correct response is never made", () => {
    expect(prepare("rmse", [[trials]], { bins: 2 }).evaluate([uniforms(0, 1)])).toBe(Infinity);
  });
});

describe("statistics on bins", () => {
  // The median cuts the 10 correct trials into 5 and 5; 4 errors have one bin; 6 trials are past the deadline of 0.8 s.
  const trials = cell([evenly(10, 0.6), [0.1, 0.2, 0.3, 0.4, 0.9]], Array(5).fill(0.8));
  const observed = [5, 5, 4, 6];
  const expected = [0.75 * 0.3, 0.75 * 0.5, 0.25 * 0.8, 0.2].map((p) => 20 * p);
  const value = (name) => prepare(name, [[trials]], { probs: [0.5] }).evaluate([uniforms(0.75, 0.25)]);

  test("are the textbook ones, with a bin for timeouts", () => {
    expect(value("g_squared")).toBeCloseTo(sum(observed.map((o, i) => 2 * o * Math.log(o / expected[i]))), 10);
    expect(value("chi_square")).toBeCloseTo(sum(observed.map((o, i) => (o - expected[i]) ** 2 / expected[i])), 10);
  });

  test("merge tied edges", () => {
    const tied = prepare("chi_square", [[cell([Array(12).fill(0.5), []])]]);
    expect(tied.evaluate([uniforms(1, 0)])).toBeCloseTo(12, 6);
  });

  test("leave a rare response out under fast-dm's rules", () => {
    const cost = prepare("fastdm_cs", [[cell([evenly(20), evenly(5)])]]);
    expect(cost.evaluate([uniforms(0.5, 0.5)])).toBeCloseTo(7.5 ** 2 / 12.5, 10);
  });
});

describe("Kolmogorov-Smirnov", () => {
  test("is the largest gap on the axis of signed times", () => {
    const times = fc.array(fc.integer({ min: 1, max: 30 }).map((k) => k / 20));
    fc.assert(
      fc.property(times, times, (upper, lower) => {
        const signed = [0.5, ...upper, ...lower.map((t) => -t)].sort((a, b) => a - b);
        const cdf = (x) => (x < 0 ? 0.3 * Math.exp(x / 0.2) : 1 - 0.7 * Math.exp(-x / 0.5));
        const gaps = signed.flatMap((x, i) => [i, i + 1].map((k) => Math.abs(cdf(x) - k / signed.length)));
        const cost = prepare("ks", [[cell([[0.5, ...upper], lower])]]);
        expect(cost.evaluate([exponentials([0.7, 0.3], [0.5, 0.2])])).toBeCloseTo(Math.max(...gaps), 12);
      }),
    );
  });

  test.each([
    [1.3581, 0.05],
    [0.8276, 0.5],
  ])("turns the tabulated value %d into p = %d", (x, p) => {
    const distance = x / (10 + 0.12 + 0.011);
    const cost = prepare("fastdm_ks", [[cell([evenly(100).map((t) => t + distance - 0.005), []])]]);
    expect(Math.exp(-cost.evaluate([uniforms(1, 0)]))).toBeCloseTo(p, 3);
  });
});

describe("dstarm", () => {
  // Exponential decisions plus a non-decision time that is uniform from 0.2 to 0.4 s.
  const times = (count, mean) => evenly(count).map((p, i) => 0.2 + 0.2 * ((i * 0.618034) % 1) - mean * Math.log(p));
  const trials = cell([times(6000, 0.3), times(2000, 0.15)]);
  const truth = exponentials([0.75, 0.25], [0.3, 0.15]);
  const cost = prepare("dstarm", [[trials]], { step: 0.005 });

  test("is least near the true decision process, whose non-decision density it recovers", () => {
    const wrong = [exponentials([0.7, 0.3], [0.3, 0.15]), exponentials([0.75, 0.25], [0.25, 0.15])];
    for (const model of wrong) expect(cost.evaluate([model])).toBeGreaterThan(20 * cost.evaluate([truth]));
    const [{ mean, sd, density, step }] = cost.details([truth]).nonDecision;
    expect(Math.abs(mean - 0.3)).toBeLessThan(0.005);
    expect(Math.abs(sd - 0.2 / Math.sqrt(12))).toBeLessThan(0.005);
    expect(sum(density) * step).toBeCloseTo(1, 6);
  });

  test("compares cells only within a split", () => {
    const later = cell(trials.times.map((some) => some.map((t) => t + 0.2)));
    const value = (options) => prepare("dstarm", [[trials, later]], options).evaluate([truth, truth]);
    expect(value({})).toBeGreaterThan(100 * value({ splits: "Cond" }));
    expect(value({ splits: { by: "Cond", levels: { c1: 1, c2: 1 } } })).toBe(value({}));
    expect(() => value({ splits: { by: "Cond", levels: { c1: 1 } } })).toThrow(/no label for "c2"/);
    expect(() => value({ to: 1 })).toThrow(/Raise its option "to"/);
  });
});

describe.each(plugin.costs.map(({ name }) => name))("%s on thin data", (name) => {
  const full = cell([evenly(40), evenly(13)]);
  test.each([
    ["no errors", cell([evenly(40), []])],
    ["only errors", cell([[], evenly(40)])],
    ["one trial", cell([[0.4], []])],
    ["equal times", cell([Array(30).fill(0.4), []])],
    ["only timeouts", cell([[], []], [0.5, 0.5])],
    ["an empty cell", cell([[], []])],
  ])("with %s is finite, or names the subject and cell", (_, thin) => {
    const model = exponentials([0.75, 0.25], [0.2, 0.2]);
    let outcome;
    try {
      outcome = Number.isFinite(prepare(name, [[full, thin]]).evaluate([model, model])) ? "finite" : "not a number";
    } catch (error) {
      outcome = `${error.name}: ${error.message}`;
    }
    expect(outcome).toMatch(/^finite$|^InputError: Subject s1 .* in cell c2\./);
  });
});
