import fc from "fast-check";
import { describe, expect, test } from "vitest";
import {
  call,
  compileFormula,
  compileScalar,
  name,
  number,
  parseExpression,
  printExpression,
  text,
} from "../src/index.ts";

const value = (source, env = {}) => compileScalar(parseExpression(source), (key) => () => env[key])(undefined);
const cell = (values = {}, levels = {}) => ({ values, levels, correct: 0, accumulators: [values] });
const formula = (source, factors = []) => compileFormula(parseExpression(source), factors);
const over = (method, points) => {
  const out = new Float64Array(points.length);
  method(Float64Array.from(points), out);
  return [...out];
};

describe("values", () => {
  // The expected values follow R's rules and definitions.
  test.each([
    ["-2^2", -4],
    ["2^-1", 0.5],
    ["2^3^2", 512],
    ["1 - 2 - 3", -4],
    ["12 / 2 * 3", 18],
    ["!1 == 2", 1],
    ["1 | 0 & 0", 1],
    ["round(2.5) + round(3.5)", 6],
    ["max(1, 5, 3)", 5],
    ["pnorm(1, 0.5, 2)", 0.5987063256829237],
    ["dgamma(1, 2, 3)", 9 * Math.exp(-3)],
    ["dbeta(0.25, 2, 3)", 1.6875],
    ["pweibull(1, 2, 2)", 0.22119921692859512],
  ])("%s", (source, expected) => expect(value(source)).toBeCloseTo(expected, 13));

  test("text is compared as text, and with a number as a number", () => {
    expect(value('id == "01"', { id: "1" })).toBe(0);
    expect(value("id == 1", { id: "01" })).toBe(1);
    expect(value("outlier == FALSE", { outlier: "false" })).toBe(1);
    expect(value('isin(key, "a", "b")', { key: "b" })).toBe(1);
  });

  test("a missing value is neither equal nor unequal", () => {
    expect([value("x == 1", { x: NaN }), value("x != 1", { x: NaN }), value("missing(x)", { x: NaN })]).toEqual([
      NaN,
      NaN,
      1,
    ]);
  });
});

describe("syntax", () => {
  test.each([
    ["a = 1", /"==" to compare/],
    ["exq(1)", /Did you mean "exp"/],
    ["(a + b", /at its end: expected "\)"/],
    ["1 < a < 2", /join two comparisons/],
    ["dnorm(x, sd = 2)", /by position/],
    ["exp(1, 2)", /exp takes 1/],
    ["constructor(1)", /unknown function/],
    ["(".repeat(5000), /nest/],
    [`1${"+1".repeat(5000)}`, /nest/],
  ])("refuses case %#", (source, message) => expect(() => parseExpression(source)).toThrow(message));

  const { tree } = fc.letrec((again) => ({
    tree: fc.oneof(
      { maxDepth: 5 },
      fc.double({ noNaN: true }).map((x) => number(x + 0)),
      fc.string({ minLength: 1 }).map(name),
      fc.string().map(text),
      fc
        .tuple(fc.constantFrom(..."+ - * / ^ < == & | min".split(" ")), again("tree"), again("tree"))
        .map((parts) => call(...parts)),
      fc
        .tuple(fc.constantFrom("neg", "!", "exp"), again("tree"))
        .map(([sign, arg]) => call(sign, arg.kind === "number" ? name("a") : arg)),
    ),
  }));

  test("what is printed parses back to the same tree", () => {
    fc.assert(
      fc.property(tree, (node) => void expect(parseExpression(printExpression(node))).toEqual(node)),
      { numRuns: 500 },
    );
  });

  test("any text ends in a value or in an InputError", () => {
    const piece = fc.constantFrom(
      ..."( ) , + - * / ^ < == & | ! = 1 .5e3 x if exp min pgamma dbeta \" ` ' \\ Inf é".split(" "),
      " ",
    );
    const outcome = (source) => {
      try {
        return typeof value(source, { x: 2 });
      } catch (error) {
        return error.name;
      }
    };
    const property = fc.property(fc.array(piece, { maxLength: 14 }), (pieces) => {
      expect(outcome(pieces.join(""))).toMatch(/^(number|string|undefined|InputError)$/);
    });
    fc.assert(property, { numRuns: 3000 });
  });
});

describe("formulas", () => {
  test("a curve has its values, its slopes and the parameters it needs", () => {
    const decay = formula("b0 * exp(-rate * t)");
    const curve = decay.curve(cell({ b0: 2, rate: 3 }));
    expect(decay.parameters).toEqual(["b0", "rate"]);
    expect(over(curve.values, [0.5])[0]).toBeCloseTo(2 * Math.exp(-1.5), 14);
    expect(over(curve.slopes, [0.5])[0]).toBeCloseTo(-6 * Math.exp(-1.5), 14);
  });

  test.each([
    "t^2.5 / (1 + t)",
    "max(1 - t, 0.2, t / 9)",
    "pweibull(t, 2, 0.7)",
    "atan(t) * lgamma(t)",
    "2^t",
    "plogis(t, 1, 0.3)",
    "dnorm(1, t, t)",
  ])("the slope of %s is its difference quotient", (source) => {
    const curve = formula(source).curve(cell());
    const [before, after] = over(curve.values, [0.6 - 1e-5, 0.6 + 1e-5]);
    expect(over(curve.slopes, [0.6])[0]).toBeCloseTo((after - before) / 2e-5, 6);
  });

  test("breaks are found, in straight and in curved conditions", () => {
    const { breaks } = formula("if(t > onset, 1, 0) + max(exp(-t), 0.5)").curve(cell({ onset: 0.05 }));
    expect(breaks).toEqual([0.05, expect.closeTo(Math.LN2, 12)]);
  });

  test("a factor chooses a branch, and what is left may be constant", () => {
    const drift = formula('if(Cond == "comp", v, v * t)', ["Cond"]);
    expect(drift.curve(cell({ v: 2 }, { Cond: "comp" }))).toBe(2);
    expect(over(drift.curve(cell({ v: 2 }, { Cond: "incomp" })).values, [3])).toEqual([6]);
  });

  test("only a drift that is linear in the evidence splits into intercept and slope", () => {
    expect(formula("v - leak * x").affine(cell({ v: 2, leak: 3 }))).toEqual({ intercept: 2, slope: -3 });
    expect(formula("v - x^3").affine(cell({ v: 2 }))).toBeUndefined();
    const field = formula("t - x^3").field(cell());
    expect(over((points, out) => field.values(points, 10, out), [1, 2])).toEqual([9, 2]);
  });
});
