import { spawn } from "node:child_process";
import { once } from "node:events";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { call } from "@firstpass/library/verbs/call";
import { describe, expect, test } from "vitest";
import { bin, firstpass, root, scratch } from "./support/command.ts";

const parseLines = (text) =>
  text
    .split("\n")
    .filter(Boolean)
    .map((line) => JSON.parse(line));

function answers(requests, flags = []) {
  const input = requests.map((one) => (typeof one === "string" ? one : JSON.stringify(one))).join("\n");
  const { status, stdout, stderr } = firstpass(["call", ...flags], { input });
  expect(status, stderr).toBe(0);
  return parseLines(stdout);
}

const folder = join(root, "conformance/reference");

test.each(readdirSync(folder).filter((name) => name.endsWith(".jsonl")))("the reference values of %s", (name) => {
  const cases = parseLines(readFileSync(join(folder, name), "utf8"));
  const results = answers(cases.map(({ fn, args }) => ({ fn, args })));
  expect(results).toHaveLength(cases.length);
  cases.forEach(({ id, error, expect: expected, abs, rel = 0 }, i) => {
    if (error) return expect.soft(results[i].error, id).toMatch(new RegExp(`(?<!\\w)${error}(?!\\w)`));
    const [got, wanted] = [[results[i].value].flat(), [expected].flat()];
    const isClose = (x, k) => typeof x === "number" && Math.abs(x - wanted[k]) <= abs + rel * Math.abs(wanted[k]);
    const snapped = got.map((x, k) => (typeof wanted[k] === "number" && isClose(x, k) ? wanted[k] : x));
    expect.soft(snapped, `${id} ${results[i].error ?? ""}`).toEqual(wanted);
  });
});

const density = { fn: "ddiffusion", args: { rt: 0.5, a: 1, v: 1, t0: 0.2 } };
const draws = { fn: "rdiffusion", args: { n: 3, a: 1, v: 1, t0: 0.2 } };
// fddm::dfddm(0.5, "upper", 1, 1, 0.2) prints 1.0143699.
const densityValue = { value: expect.closeTo(1.01437, 5) };

describe("the command", () => {
  test("answers a bad line with an error and goes on", () => {
    const errors = {
      "{oops": /not JSON/,
      '{"fn": "ddiffusion", "args": {"rt": NaN}}': /in quotes/,
      "[1]": /must be an object/,
      "{}": /function's name/,
      '{"fn": "ddifusion"}': /Did you mean "ddiffusion"/,
      '{"fn": "constructor"}': /no function/,
      '{"fn": "dtnorm"}': /Several packages.*ggdmc::dtnorm/,
      '{"fn": "ddiffusion", "arg": {}}': /Did you mean "args"/,
      '{"fn": "ddiffusion", "args": 3}': /arguments as an object/,
      '{"fn": "ddiffusion", "args": {"st": 1}}': /no argument "st"/,
      '{"fn": "ddiffusion", "args": {"__proto__": 1}}': /no argument "__proto__"/,
      '{"fn": "ddiffusion", "args": {"rt": "0.5"}}': /"rt" must hold numbers/,
      '{"fn": "rdiffusion", "args": {"n": 1e12}}': /"n" must be a whole number/,
      '{"fn": "rdiffusion", "seed": -1}': /seed/,
    };
    expect(answers([...Object.keys(errors), "", `${JSON.stringify(density)}\r`])).toEqual([
      ...Object.values(errors).map((pattern) => ({ error: expect.stringMatching(pattern) })),
      densityValue,
    ]);
  });

  test("answers each line before the next one is written", async () => {
    const child = spawn(process.execPath, [bin, "call"]);
    const lines = createInterface({ input: child.stdout })[Symbol.asyncIterator]();
    for (let i = 0; i < 3; i++) {
      child.stdin.write(`${JSON.stringify(density)}\n`);
      expect(JSON.parse((await lines.next()).value)).toEqual(densityValue);
    }
    child.stdin.end();
    expect(await once(child, "exit")).toEqual([0, null]);
  });

  test("draws anew on each line, and alike from the same seed", () => {
    const [first, second, seeded, other] = answers(
      [draws, draws, { ...draws, seed: 7 }, { ...draws, seed: 8 }],
      ["--seed", "7"],
    );
    expect(second).not.toEqual(first);
    expect(seeded).toEqual(first);
    expect(other).not.toEqual(first);
    expect(first.value).toEqual(call(draws.fn, draws.args, { seed: 7 }));
  });

  test("reads a file, byte-order mark and all, and spells out non-finite numbers", () => {
    const request = { fn: "dfddm", args: [["Inf", "NaN", null], "upper", 1, 1, 0.2, 0.5, 0, 1, 1e-6, true] };
    const cwd = scratch({ "in.jsonl": `\uFEFF${JSON.stringify(request)}\n` });
    expect(parseLines(firstpass(["call", "in.jsonl"], { cwd }).stdout)).toEqual([{ value: ["-Inf", "NaN", null] }]);
    expect(firstpass(["call", "absent.jsonl"], { cwd }).status).toBe(2);
  });
});

test("the library takes typed arrays and plugins, and refuses unknown options", () => {
  expect(call("rtdists::ddiffusion", { ...density.args, rt: Float64Array.of(0.1, 0.5) })).toEqual([
    0,
    densityValue.value,
  ]);
  const plugin = { name: "mine", functions: [{ name: "mine::same", arguments: ["x"], call: ({ x }) => x }] };
  expect(call("same", [4], { plugins: [plugin] })).toBe(4);
  expect(() => call("same", [4, 5], { plugins: [plugin] })).toThrow(/at most 1/);
  expect(() => call("ddiffusion", density.args, { sed: 1 })).toThrow(/"seed"/);
});
