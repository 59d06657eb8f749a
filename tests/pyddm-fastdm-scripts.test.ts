import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { disk } from "../packages/cli/src/disk.ts";
import { host } from "../packages/firstpass/src/host.ts";
import { check, fit, predict, score } from "../packages/firstpass/src/index.ts";
import { root } from "./support/command.ts";

host.files = disk;

const cases = Object.entries({ pyddm: "analysis.py", "fast-dm": "experiment.ctl" }).flatMap(([source, script]) =>
  readdirSync(join(root, "conformance/ports", source)).map((name) => [`${source}/${name}`, script]),
);
const near = (got, want, abs) => expect(Math.abs(got - want)).toBeLessThanOrEqual(abs);

test.each(cases)("%s gives the expected results", async (name, file) => {
  const [script, expected] = [file, "expected.json"].map((one) => join(root, "conformance/ports", name, one));
  const want = JSON.parse(readFileSync(expected, "utf8"));
  const { free } = await check(script);
  expect(Object.keys(free)).toEqual(Object.keys(want.free));
  for (const [parameter, value] of Object.entries(want.free)) if (value !== null) expect(free[parameter]).toBe(value);
  if (want.fit) {
    const { fits } = await fit(script);
    for (const { subject, cost, abs } of want.fit.fits)
      expect(fits.find((one) => one.subject === subject).cost.value).toBeLessThanOrEqual(cost + abs);
    return;
  }
  near((await score(script)).cost.value, want.score.value, want.score.abs);
  const { cells } = await predict(script);
  for (const { condition, response, p, meanRt, quantiles } of want.predict.cells) {
    const got = cells.find((cell) => cell.condition === condition && cell.response === response);
    near(got.p, p, want.predict.absP);
    near(got.meanRt, meanRt, want.predict.absRt);
    for (const [share, time] of Object.entries(quantiles)) near(got.quantiles[share], time, want.predict.absRt);
  }
});

// The values stand in the note of all-fixed/expected.json.
test.each([
  ["ks", -Math.log(0.342553)],
  ["cs", 19.9376],
])("fast-dm's method %s gives its exact value", async (method, value) => {
  const name = join(root, "conformance/ports/fast-dm/all-fixed/experiment.ctl");
  const content = readFileSync(name, "utf8").replace("method ml", `method ${method}`);
  near((await score({ name, content })).cost.value, value, 1e-3);
});
