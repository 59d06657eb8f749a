import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { ask, example, firstpass, scratch } from "./support/command.ts";

test("simulate writes trials that the spec reads, and the true parameters beside them", () => {
  const cwd = scratch();
  const spec = example("stop-signal.yaml");
  expect(
    firstpass(["simulate", spec, "--subjects", "2", "--set", "tf=0.2", "--out", "trials.csv"], { cwd }).status,
  ).toBe(0);
  expect(readFileSync(join(cwd, "trials-parameters.csv"), "utf8")).toMatch(/^subject,.*,tf,gf\n1,.*,0\.2,0\.02\n2,/);
  expect(ask(["score", spec, "trials.csv"], { cwd }).subjects.map(({ trials }) => trials)).toEqual([800, 800]);
});

test("simulate does not write over the model's data", () => {
  const cwd = scratch({ "model.yaml": "firstpass: 1\nmodel: lba\ndata: {files: real.csv}\n", "real.csv": "precious" });
  expect(firstpass(["simulate", "model.yaml", "--out", "real.csv"], { cwd }).status).toBe(2);
  expect(readFileSync(join(cwd, "real.csv"), "utf8")).toBe("precious");
});
