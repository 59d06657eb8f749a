import { join } from "node:path";

import { expect, test } from "vitest";
import { predict, score } from "../packages/cli/src/node.ts";
import { root } from "./support/command.ts";
import { expectFree, near, readJson } from "./support/driftdm.ts";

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
