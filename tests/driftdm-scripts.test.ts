import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";

import { expect, test } from "vitest";
import { check, predict, score } from "../packages/cli/src/node.ts";
import { root } from "./support/command.ts";

const readJson = (path) => JSON.parse(readFileSync(path, "utf8"));
const near = (got, expected, tolerance) => expect(Math.abs(got - expected)).toBeLessThanOrEqual(tolerance);

async function expectFree(script, expected) {
  const { free } = await check(script);
  expect(Object.keys(free)).toEqual(Object.keys(expected));
  for (const [name, value] of Object.entries(expected)) near(free[name], value, 1e-6);
}

const cases = join(root, "conformance/ports/driftdm");

test.each(readdirSync(cases))("%s gives the converged values", async (name) => {
  const script = join(cases, name, "analysis.R");
  const expected = readJson(join(cases, name, "expected.json"));
  if (expected.refuse) return expect(check(script)).rejects.toThrow(expected.refuse);
  await expectFree(script, expected.free);
  const { cells } = await predict(script);
  for (const { condition, response, p, meanRt, absP, absRt } of expected.predict.cells) {
    const cell = cells.find((one) => one.condition === condition && one.response === response);
    near(cell.p, p, absP ?? expected.predict.absP);
    if (meanRt) near(cell.meanRt, meanRt, absRt ?? expected.predict.absRt);
  }
  if (!expected.score) return;
  const { cost, logPrior } = await score(script);
  near(cost.value, expected.score.value, expected.score.abs);
  if (expected.logPrior) near(logPrior, expected.logPrior.value, expected.logPrior.abs);
});

const folder = join(root, "packages/adapters/driftdm/test");

// dRiftDM's kfe solver stops at 99.9% of the mass, which shortens a mean by about 1 ms and gains each trial 0.001.
test.each(Object.entries(readJson(join(folder, "peer.json")).scripts))("%s agrees with dRiftDM", async (name, peer) => {
  const script = join(folder, "scripts", name);
  const perSecond = name === "milliseconds.R" ? 1000 : 1;
  await expectFree(script, peer.free);
  const { cells } = await predict(script);
  const upper = cells.filter(({ response }) => response === cells[0].response);
  expect(upper).toHaveLength(peer.p.length);
  upper.forEach(({ p, meanRt }, i) => {
    near(p, peer.p[i], 1e-3);
    near(meanRt, peer.meanRt[i] / perSecond, 3e-3);
  });
  if (peer.cost !== null)
    near((await score(script)).cost.value + peer.trials * Math.log(perSecond), peer.cost, 0.003 * peer.trials);
});
