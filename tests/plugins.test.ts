// The verbs plugins, conform and crosscheck, as commands.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { withRow } from "@firstpass/analysis/crosscheck";
import { parseResult } from "@firstpass/analysis/result";
import { crosscheck } from "@firstpass/library/verbs/crosscheck";
import { describe, expect, test } from "vitest";
import { ask, example, firstpass, scratch } from "./support/command.ts";
import { guideFiles } from "./support/guide.ts";

const { "plain.yaml": plain, "series.mjs": guide } = guideFiles();
const series = guide.replace(/^import.*/, 'const isDiffusion = ({ kind }) => kind === "diffusion";');
const files = {
  "plain.yaml": plain,
  "series.mjs": series,
  "late.mjs": series.replace("nonDecision[1].value)", "nonDecision[1].value + 0.02)"),
  "boastful.mjs": series
    .replace("nonDecision[1].value)", "nonDecision[1].value + 0.02)")
    .replace("    error,", "error: 0.5,"),
  "throws.mjs": series.replace("  const sides", '  if (a > 0) throw new Error("out of cheese");\n  const sides'),
  "waits.mjs": 'export default { name: "w", optimizers: [{ name: "w", minimize: () => new Promise(() => {}) }] };',
  "empty.mjs": 'export default { name: "empty" };',
};
const run = (line, cwd = scratch(files)) => firstpass(line.split(" "), { cwd });

describe("plugins", () => {
  test("lists an outsider's solver beside the built-in ones", () => {
    const { stdout } = run("plugins solvers --plugin series.mjs");
    expect(stdout).toMatch(/^kfe +kfe +rank 30/m);
    expect(stdout).toMatch(/^series +my-plugin +by name +The large-time series/m);
  });

  test("shows one component in full, and suggests a name", () => {
    const [ddm] = ask(["plugins", "ddm"]).components;
    expect(ddm.parameters.map(({ name }) => name)).toContain("st0");
    expect([Object.keys(ddm.options.properties), ddm.references.length]).toEqual([["start"], 1]);
    expect(run("plugins dmm")).toMatchObject({ status: 2, stderr: expect.stringContaining("Did you mean") });
  });
});

describe("conform", () => {
  test("prints a counterexample and the seed, and exits 1", () => {
    const { status, stdout } = run("conform late.mjs --runs 2 --seed 5");
    expect(status).toBe(1);
    expect(stdout).toMatch(
      /FAILED series: units of evidence.*\n.*differs.*\n {2}counterexample: \{"process":\{"drift":0,/,
    );
    expect(stdout).toContain("0 of 1 passed, with --seed 5 --runs 2");
  });

  test("names the line at which a plugin throws", () => {
    const { status, stdout, stderr } = run("conform throws.mjs --runs 1");
    expect([status, stderr]).toEqual([1, ""]);
    expect(stdout).toMatch(/it threw Error: out of cheese \(throws.mjs:\d+\)/);
  });

  test.each([
    ["waits.mjs", 1, "never settles"],
    ["empty.mjs", 2, "nothing to check"],
    ["--only kef", 2, "Did you mean"],
  ])("does not pass %s", (args, status, message) => {
    expect(run(`conform ${args}`)).toMatchObject({ status, stderr: expect.stringContaining(message) });
  });
});

describe("crosscheck", () => {
  test("compares all that accept, with the cost, and writes a result", () => {
    const cwd = scratch({ ...files, "trials.csv": "rt,response\n0.5,upper\n0.7,lower\n0.9,upper\n" });
    const { status, stdout } = run("crosscheck plain.yaml trials.csv --plugin series.mjs --out result.json", cwd);
    expect(status).toBe(0);
    expect(stdout).toContain("race does not take it");
    const { rows } = parseResult(readFileSync(join(cwd, "result.json"), "utf8"), "result.json").output;
    expect(rows.map(({ name }) => name)).toEqual(["fastdm", "kfe", "integral", "montecarlo", "series", "fastdm draws"]);
    expect(rows.map(({ noisy }) => noisy)).toEqual([false, false, false, true, false, true]);
    expect(Math.abs(rows[4].differences.cost)).toBeLessThan(1e-6);
  });

  test("a large stated error excuses only a solver that simulates", () => {
    const { status, stdout } = run("crosscheck plain.yaml --plugin boastful.mjs --json");
    const { differences, agrees } = JSON.parse(stdout).rows.find(({ name }) => name === "series");
    expect([status, agrees]).toEqual([1, false]);
    expect(differences.mean).toBeCloseTo(0.02, 3);
    expect(differences.quantile).toBeCloseTo(0.02, 3);
    expect(run("crosscheck plain.yaml --plugin boastful.mjs --within 0.05").status).toBe(0);
  });

  test("a solver that throws is a failure", () => {
    expect(run("crosscheck plain.yaml --plugin throws.mjs")).toMatchObject({
      status: 1,
      stdout: expect.stringContaining("series FAILED: out of cheese"),
    });
  });

  test.each([
    ["lba.yaml", "race draws"],
    ["cswald.yaml", "cswald draws"],
    ["dmcfun.yaml", "simulated-walk"],
  ])("%s has the independent check %s, and takes a row from outside", async (name, second) => {
    const comparison = await crosscheck({
      name,
      content: readFileSync(example(name), "utf8").replace(/^data:.*?\n(?=\S|$(?!\n))/ms, ""),
    });
    expect(comparison.rows[1]).toMatchObject({ name: second, agrees: true, noisy: true });
    const scaled = (factor) => comparison.rows[0].cdfs.map((cell) => cell.map((cdf) => cdf.map((p) => factor * p)));
    const verdicts = [1, 0.99, NaN].map(
      (factor) => withRow(comparison, { name: "outside", cdfs: scaled(factor) }).agrees,
    );
    expect(verdicts).toEqual([true, false, false]);
  });
});
