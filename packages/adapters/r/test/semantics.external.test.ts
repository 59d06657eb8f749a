import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { expect, test } from "vitest";

const inR = (...args) => spawnSync("Rscript", args, { cwd: import.meta.dirname, encoding: "utf8" });

test("the stored answers are R's", (context) => {
  if (inR("-e", "library(dplyr); library(tidyr); library(data.table)").status !== 0)
    context.skip("R with dplyr, tidyr and data.table is not installed.");
  expect(inR("answers.R").stdout).toBe(readFileSync(new URL("semantics.txt", import.meta.url), "utf8"));
});
