import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { exportScript, port, predict, score, simulate } from "../packages/cli/src/node.ts";
import { root, scratch } from "./support/command.ts";
import * as models from "./support/generated-models.ts";

/** Few, to keep the suite quick; FIRSTPASS_RUNS asks for more. Scripts whose functions are traced take the longest. */
const runsFor = (to) => Number(process.env.FIRSTPASS_RUNS ?? (to === "driftdm" || to === "pyddm" ? 1 : 2));

/** For each condition, every response's probability and its quantiles, weighted by that so that rare ones count less. */
async function profiles(model, options = {}) {
  const { cells } = await predict(model, options);
  const conditions = [...new Set(cells.map(({ condition }) => condition))];
  return conditions.map((name) =>
    cells
      .filter(({ condition }) => condition === name)
      .flatMap(({ p, quantiles }) => [p, ...Object.values(quantiles).map((time) => p * time)]),
  );
}

const gap = (ours, theirs) => Math.max(...ours.map((value, i) => Math.abs(value - theirs[i])));
const asFile = ({ language, script }) => ({ name: language === "R" ? "model.R" : "model.py", content: script });

/** Reads the spec back from its text, beside the files that it names. */
async function portedFile(script) {
  const { yaml, files } = await port(script);
  return join(scratch({ ...files, "ported.yaml": yaml }), "ported.yaml");
}

const cases = [
  ["driftdm", "ddm", models.ddm({ d: false })],
  ["driftdm", "dmc", models.dmc],
  ["driftdm", "ssp", models.ssp],
  ["driftdm", "diffusion", models.diffusion({})],
  ["pyddm", "ddm", models.ddm({ sv: false, d: false })],
  ["pyddm", "dmc", models.dmc],
  ["pyddm", "ssp", models.ssp],
  ["pyddm", "diffusion", models.diffusion({ leak: true })],
  ["rtdists", "ddm", models.ddm({})],
  ["rtdists", "diffusion", models.diffusion({ constant: true })],
  ["rtdists", "lba", models.lba({ distributions: ["norm", "gamma", "frechet", "lnorm"] })],
  ["ggdmc", "ddm", models.ddm({ ties: false })],
  ["ggdmc", "diffusion", models.diffusion({ constant: true })],
  ["ggdmc", "lba", models.lba({ ties: false })],
  ["dmcfun", "dmcfun", models.dmcfun],
];

describe.each(cases)("%s from %s", (to, _, specs) => {
  test("export then port gives the same predictions, as a script and as the text of its spec", () =>
    fc.assert(
      fc.asyncProperty(specs, async (spec) => {
        const script = asFile(await exportScript(spec, { to }));
        const [ours, theirs] = [await profiles(spec), await profiles(script)];
        // ggdmc may need a further factor, whose other levels come after the spec's cells.
        expect(theirs.length).toBe(ours.length * (to === "ggdmc" && !spec.correct ? 2 : 1));
        // Each side is solved to 1e-5 in its CDFs.
        ours.forEach((profile, i) => expect(gap(profile, theirs[i])).toBeLessThan(1e-4));
        expect(await profiles(await portedFile(script))).toEqual(theirs);
      }),
      { numRuns: runsFor(to), endOnFailure: true },
    ));
});

// Their scripts' fits keep the trials, the cost, and as many free parameters.
describe.each(cases.filter(([to, family]) => family === "ddm" || to === "dmcfun"))(
  "%s from %s, with trials",
  (to, _, specs) => {
    test("export then port gives the same cost", () =>
      fc.assert(
        fc.asyncProperty(specs, async (generated) => {
          const spec = to === "dmcfun" ? { ...generated, cost: "dmcfun_rmse" } : generated;
          const data = (await simulate(spec, { trials: 60 })).trials;
          const script = asFile(await exportScript(spec, { to, data }));
          const [ours, theirs] = [await score(spec, { data }), await score(script)];
          expect(Math.abs(ours.cost.value - theirs.cost.value)).toBeLessThan(0.02);
          expect((await score(await portedFile(script))).cost.value).toBeCloseTo(theirs.cost.value, 9);
        }),
        { numRuns: Math.ceil(runsFor(to) / 2), endOnFailure: true },
      ));
  },
);

const ports = join(root, "conformance/ports");
const scripts = readdirSync(ports).flatMap((dialect) =>
  readdirSync(join(ports, dialect))
    .filter((name) => !name.includes("refuse"))
    .flatMap((name) => ["analysis.R", "analysis.py", "experiment.ctl"].map((file) => join(dialect, name, file)))
    .filter((file) => existsSync(join(ports, file))),
);

test.each(scripts)("%s and its ported spec give the same results", async (file) => {
  const script = join(ports, file);
  const { spec } = await port(script);
  // A script that only fits has no values, so the same ones are given to both.
  const open = Object.entries(spec.parameters).filter(([, one]) => one.range && one.value === undefined);
  const set = Object.fromEntries(
    open.map(([name, { range }]) => [name, typeof range[1] === "number" ? 0.7 * range[0] + 0.3 * range[1] : 0.2]),
  );
  const verb = spec.data?.files ? score : predict;
  expect(await verb(await portedFile(script), { set })).toEqual(await verb(script, { set }));
});
