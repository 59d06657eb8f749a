import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { expect, test } from "vitest";

const inR = (...args) => spawnSync("Rscript", args, { cwd: import.meta.dirname, encoding: "utf8" });

test("the stored values are dRiftDM's", (context) => {
  if (inR("-e", "library(dRiftDM); library(dplyr); library(purrr); library(jsonlite)").status !== 0)
    context.skip("R with dRiftDM, dplyr, purrr and jsonlite is not installed.");
  const rounded = (text) => JSON.parse(text, (_, value) => (typeof value === "number" ? value.toPrecision(6) : value));
  expect(rounded(inR("peer.R").stdout)).toEqual(rounded(readFileSync(new URL("peer.json", import.meta.url), "utf8")));
});
