import { readFileSync } from "node:fs";
import { type Options, type PriorDistribution, Registry } from "@firstpass/core";
import { randomStream } from "@firstpass/numerics/random";
import { expect, test } from "vitest";
import plugin from "../src/index.ts";

const registry = new Registry([plugin]);
const define = (name: string, options: Options) => registry.get("priors", name).define(options) as PriorDistribution;
const call = (name: string, args: object) => registry.get("functions", name).call({ ...args }, randomStream(1));

// From mpmath at 80 digits.
const values: { name: string; options: Options; x: number; logDensity: number; cdf: number }[] = JSON.parse(
  readFileSync(new URL("values.json", import.meta.url), "utf8"),
);

test.each(values)("$name $options agrees with mpmath, and its draws follow its CDF", (row) => {
  const prior = define(row.name, row.options);
  expect(prior.logDensity(row.x)).toBeCloseTo(row.logDensity, 10);
  expect(prior.cdf(row.x) / row.cdf).toBeCloseTo(1, 10);
  expect(prior.quantile(row.cdf)).toBeCloseTo(row.x, 10 - Math.log10(1 + Math.abs(row.x)));
  expect([prior.quantile(0), prior.quantile(1)]).toEqual(prior.support);
  const random = randomStream(1, row.name);
  const levels = Float64Array.from({ length: 2000 }, () => prior.cdf(prior.draw(random))).sort();
  expect(Math.max(...levels.map((level, i) => Math.abs(level - i / 2000)))).toBeLessThan(1.95 / Math.sqrt(2000));
});

test("options that describe no distribution are invalid, by name", () => {
  expect(define("tnorm", { sd: 0 })).toEqual({ invalid: expect.stringContaining("sd") });
  expect(define("beta", { upper: Infinity })).toEqual({ invalid: expect.stringContaining("upper") });
  expect(define("cauchy", { lower: 2, upper: 1 })).toEqual({ invalid: expect.stringContaining("upper") });
  expect(define("constant", {})).toEqual({ invalid: expect.stringContaining("value") });
});

test("a constant adds nothing to the log prior, and allows no other value", () => {
  const prior = define("constant", { value: 2 });
  expect([prior.logDensity(2), prior.logDensity(2.1), prior.draw(randomStream(1))]).toEqual([0, -Infinity, 2]);
});

test("rtnorm stays inside bounds far in a tail", () => {
  const draws = call("dRiftDM::rtnorm", { n: 200, lower: 10, upper: 11 }) as number[];
  expect(draws.every((x) => x >= 10 && x <= 11)).toBe(true);
  // The mean is phi(10) / Phi(-10), but for 3e-5.
  expect(draws.reduce((sum, x) => sum + x) / 200).toBeCloseTo(10.098, 1);
  expect(() => call("ggdmc::rtnorm", { n: 1, p1: 0, p2: -1, lower: 0, upper: 1 })).toThrow(/"p2"/);
});
