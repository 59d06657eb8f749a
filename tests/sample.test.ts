import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { ask, example, root, scratch } from "./support/command.ts";

test.each([
  ["cran-lba-sampling", 1000],
  ["v2017-ddm-sampling", 1000],
  ["cran-lba-hierarchical", 400],
])("the posterior of %s matches the reference", (name, ess) => {
  const folder = join(root, "conformance/ports/ggdmc", name);
  const flags = ["--ess", `${ess}`, "--threads", "1", "--predictive", "0", "--no-criteria"];
  const { posterior, converged } = ask(["sample", join(folder, "spec.yaml"), ...flags]);
  expect(converged).toBe(true);
  const expected = JSON.parse(readFileSync(join(folder, "expected.json"), "utf8")).posterior;
  for (const [key, { mean, sd }] of Object.entries(expected)) {
    expect(Math.abs(posterior[key].mean - mean) / sd, key).toBeLessThan(0.25);
    expect(Math.abs(posterior[key].sd / sd - 1), key).toBeLessThan(0.2);
    expect(posterior[key].rhat, key).toBeLessThanOrEqual(1.01);
  }
});

test("threads change nothing, and the files hold the kept draws", () => {
  const cwd = scratch();
  const quick = ["--subject", "1,2,3", "--ess", "50", "--rhat", "1.1", "--keep", "40", "--predictive", "3"];
  const [one, two] = ["1", "2"].map((threads) => {
    const files = ["--out", `${threads}.json`, "--draws", `${threads}.csv`];
    return ask(["sample", example("ddm-hierarchy.yaml"), ...quick, ...files, "--threads", threads], { cwd });
  });
  expect(two).toEqual(one);
  expect(one.draws).toBeUndefined();
  const read = (name) => readFileSync(join(cwd, name), "utf8");
  expect(read("2.csv")).toBe(read("1.csv"));
  const { draws } = JSON.parse(read("1.json")).output;
  expect(draws["loc.a"].map(({ length }) => length)).toEqual([10, 10, 10, 10]);
  const lines = read("1.csv").trimEnd().split("\n");
  expect(lines[0].split(",")).toEqual([".chain", ".iteration", ".draw", ...Object.keys(one.posterior)]);
  expect(lines[12].split(",").slice(0, 4).map(Number)).toEqual([2, 2, 12, draws["loc.a"][1][1]]);
});
