import { readdirSync } from "node:fs";
import { join } from "node:path";

import { expect, test } from "vitest";
import { check, predict, score } from "../packages/cli/src/node.ts";
import { root } from "./support/command.ts";
import { expectFree, near, readJson } from "./support/driftdm.ts";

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
