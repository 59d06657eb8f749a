import { readFileSync } from "node:fs";
import { Registry } from "@firstpass/core";
import { randomStream } from "@firstpass/numerics/random";
import { expect, test } from "vitest";
import plugin from "../src/index.ts";

const registry = new Registry([plugin]);
const call = (name: string, args: object) => registry.get("functions", name).call({ ...args }, randomStream(1));
const usual = { A: 0.5, b: 1.1, t0: 0.2, mean_v: [2.4, 1.2], sd_v: 1 };

test("every reference value is met, and every refusal names its argument", () => {
  const lines = readFileSync(new URL("../../../../conformance/reference/lba.jsonl", import.meta.url), "utf8");
  for (const one of lines
    .trim()
    .split("\n")
    .map((line) => JSON.parse(line))) {
    if (one.error) {
      expect(() => call(one.fn, one.args), one.id).toThrow(`"${one.error}"`);
      continue;
    }
    const actual = [call(one.fn, one.args)].flat() as number[];
    [one.expect].flat().forEach((expected, i) => {
      if (expected === null) expect(actual[i], one.id).toBeNull();
      else expect(Math.abs(actual[i] - expected), one.id).toBeLessThanOrEqual(one.abs + one.rel * Math.abs(expected));
    });
  }
});

test("times may come in any order, with NA among them", () => {
  const [early, late] = call("rtdists::pLBA", { rt: [0.5, 0.9], response: 1, ...usual }) as number[];
  expect(call("rtdists::n1CDF", { rt: [0.9, null, 0.5], ...usual })).toEqual([late, null, early]);
});

test("rLBA keeps the trials in order, and drops those that never end", () => {
  const ordered = call("rtdists::rLBA", {
    n: 6,
    ...usual,
    mean_v: [
      [50, 0.1],
      [0.1, 50],
    ],
    sd_v: 0.01,
  });
  expect(ordered).toMatchObject({ response: [1, 2, 1, 2, 1, 2] });
  const { rt } = call("rtdists::rLBA", { n: 4000, ...usual, mean_v: [0, 0], "args.dist": { posdrift: false } }) as {
    rt: number[];
  };
  expect(Math.abs(rt.length - 3000)).toBeLessThan(100);
});

test("a mistyped or impossible argument is refused", () => {
  expect(() => call("rtdists::n1PDF", { rt: 1, ...usual, sto: 0.1 })).toThrow('"sto"');
  expect(() => call("rtdists::n1PDF", { rt: 1, ...usual, sd_v: -1 })).toThrow('"sd_v"');
  expect(() => call("rtdists::n1PDF", { rt: 1, ...usual, "args.dist": { posdrfit: false } })).toThrow('"args.dist"');
});
