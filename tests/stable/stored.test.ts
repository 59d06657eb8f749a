// The files in v1/ were written by the first release. They are never rewritten, and every release must open them whole.
import { cpSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { parseResult, printResult } from "@firstpass/analysis/result";
import { expect, test } from "vitest";
import { ask, firstpass, scratch } from "../support/command.ts";

const folder = join(import.meta.dirname, "v1");
const stored = (name) => JSON.parse(readFileSync(join(folder, name), "utf8"));

function copy() {
  const cwd = scratch();
  cpSync(folder, cwd, { recursive: true });
  return cwd;
}

test.each(["ddm", "race", "ported"])("the spec %s.yaml means what it meant", (name) => {
  const cwd = copy();
  const { free, cost } = stored("expected.json")[name];
  expect(Object.entries(ask(["check", `${name}.yaml`], { cwd }).free)).toEqual(Object.entries(free));
  expect(ask(["score", `${name}.yaml`], { cwd }).cost.value).toBeCloseTo(cost, 2);
});

test.each(["fit", "sample", "recover", "crosscheck"])("a result of %s opens whole, and has a report", (verb) => {
  const text = readFileSync(join(folder, `${verb}.json`), "utf8");
  expect(JSON.parse(printResult(parseResult(text, verb)))).toMatchObject(JSON.parse(text));
  expect(firstpass(["report", `${verb}.json`], { cwd: copy() })).toMatchObject({ status: 0 });
});

test("a stored fit can be compared with a new one", () => {
  const cwd = copy();
  firstpass(["fit", "race.yaml", "--out", "new.json"], { cwd });
  expect(firstpass(["compare", "fit.json", "new.json"], { cwd })).toMatchObject({ status: 0 });
});

test("a checkpoint's finished unit is taken as it is", () => {
  // The unit's cost was changed to this in the checkpoint, so a unit that is computed again shows.
  const marker = 12345;
  const { fits } = ask(["fit", "ddm.yaml", "--out", "cut-fit.json", "--resume"], { cwd: copy() });
  expect(fits.map(({ cost }) => cost.value)).toEqual([
    marker,
    expect.closeTo(stored("fit.json").output.fits[1].cost.value, 2),
  ]);
});

test("a checkpoint in the middle of a chain runs to the same posterior", () => {
  const { posterior } = ask(["sample", "ddm.yaml", "--subject", "1", "--out", "cut-sample.json", "--resume"], {
    cwd: copy(),
  });
  for (const [name, { mean, sd }] of Object.entries(stored("sample.json").output.posterior))
    expect(Math.abs(posterior[name].mean - mean) / sd, name).toBeLessThan(0.3);
});

test("shards merge to the stored fits", () => {
  expect(ask(["merge", "shard-1.json", "shard-2.json"], { cwd: copy() }).fits).toMatchObject(
    stored("fit.json").output.fits,
  );
});
