import { execFileSync, spawnSync } from "node:child_process";
import { join } from "node:path";
import { expect, test } from "vitest";
import { root } from "./support/command.ts";
import { near, readJson } from "./support/driftdm.ts";

test("the stored values of the scripts are what rtdists, fddm and ggdmc give", (context) => {
  if (spawnSync("Rscript", ["-e", "library(fddm); library(ggdmc)"]).status !== 0)
    context.skip("R with fddm and ggdmc is not installed.");
  const cwd = join(root, "tests/r-scripts");
  const fresh = JSON.parse(execFileSync("Rscript", ["peer.R"], { cwd, encoding: "utf8" }));
  const stored = readJson(join(cwd, "peer.json"));
  expect(Object.keys(fresh).sort()).toEqual(Object.keys(stored).sort());
  for (const name of Object.keys(stored)) stored[name].forEach((value, i) => near(fresh[name][i], value, 1e-3));
});
