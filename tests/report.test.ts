// What can be checked of reports and playgrounds without a browser.
import { createHash } from "node:crypto";
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { compare, fit, report } from "../dist/node.js";
import { example, firstpass, scratch } from "./support/command.ts";

const contentOf = (html) => JSON.parse(/id="content">(.*?)<\/script>/s.exec(html)[1]);
const blocksOf = (html, kind) =>
  contentOf(html)
    .sections.flatMap(({ blocks }) => blocks)
    .filter((block) => block.kind === kind);
const figureOf = (html, id) =>
  blocksOf(html, "figures")
    .flatMap(({ figures }) => figures)
    .find((one) => one.id === id);

const model = {
  firstpass: 1,
  model: "ddm",
  parameters: { a: { value: 1 }, v: { value: 2 }, t0: { value: 0.2 }, sv: 0, sz: 0, st0: 0 },
};
const flawless = { rt: [0.31, 0.35, 0.38, 0.42, 0.47, 0.55, 0.61, 0.9], response: Array(8).fill("upper") };
const named = { ...model, responses: ["upper", "lower"] };
const csv = `rt,response\n${flawless.rt.map((rt) => `${rt},upper\n`).join("")}`;

test("the page's policy allows its own script and nothing else", async () => {
  const html = await report({ ...model, title: "</script><!--" });
  const hash = createHash("sha256")
    .update(/<script>(.*)<\/script>/s.exec(html)[1])
    .digest("base64");
  expect(html).toContain(`content="default-src 'none'; script-src 'sha256-${hash}';`);
  expect(html.match(/<\/script|<!--/gi)).toEqual(["</script", "</script"]);
  expect(contentOf(html).title).toBe("</script><!--");
});

test("the library reports on what fit and compare returned, even without errors in the data", async () => {
  const result = await fit(named, { data: flawless });
  const html = await report(named, { data: flawless, result });
  const [correct, error] = blocksOf(html, "agreement")[0].views[0].data.observed[0].responses;
  expect([correct.p, correct.deciles[4], error.p, error.deciles[4]]).toEqual([1, 0.445, 0, null]);
  expect(contentOf(html).warnings).toEqual(result.warnings);

  const other = { ...flawless, rt: flawless.rt.map((rt) => rt + 0.1) };
  await expect(report(named, { data: other, result })).rejects.toThrow("from other trials");
  await expect(report(named, { data: flawless, fix: { a: 1 }, result })).rejects.toThrow("other free parameters");
  await expect(report(named, { result: {} })).rejects.toThrow("nothing to report on");
  const comparison = await compare({ free: result, held: await fit(named, { data: flawless, fix: { a: 3 } }) });
  expect(contentOf(await report(comparison)).kind).toBe("Model comparison");
});

test("of many conditions, those with the most trials are shown", async () => {
  const levels = Array.from({ length: 40 }, (_, k) => `c${k}`);
  const data = [...levels, ...levels.slice(4)].map((level) => ({ level, rt: 0.5, response: "upper" }));
  const html = await report({ ...named, factors: { level: levels } }, { data });
  expect(blocksOf(html, "agreement")[0].layout.conditions.map(({ name }) => name)).toEqual(levels.slice(4));
  expect(html).toContain("36 of the 40 conditions");
});

test("a race's trial ends when its first accumulator meets the threshold", async () => {
  const html = await report({
    firstpass: 1,
    model: "lba",
    responses: ["x", "y", "z"],
    parameters: { A: 0.5, B: 0.5, t0: 0.2, mean_v: 3, sd_v: 1 },
  });
  const paths = figureOf(html, "paths").panels[0].layers.filter(({ name }) => name !== "bound");
  expect(paths).toHaveLength(18);
  for (let k = 0; k < paths.length; k += 3) {
    const trial = paths.slice(k, k + 3);
    expect(trial.map(({ x }) => x)).toEqual(Array(3).fill([0.2, trial[0].x[1]]));
    expect(Math.max(...trial.map(({ y }) => y[1]))).toBeCloseTo(1, 4);
  }
});

test("a walk's activation is its controlled drift plus its pulse", async () => {
  const parameters = { amp: 20, tau: 30, aaShape: 2, drc: 0.5, bnds: 75 };
  const { layers } = figureOf(await report({ firstpass: 1, model: "dmcfun", parameters }), "activation").panels[0];
  const { x, y } = layers.find(({ name }) => name === "comp");
  // Steps of 1 ms miss half a step of the pulse's first slope, 20 e / 30.
  x.forEach((time, k) =>
    expect(Math.abs(y[k] - 500 * time - (20 * time * Math.exp(1 - time / 0.03)) / 0.03)).toBeLessThan(1.1),
  );
  expect(y.at(-1)).toBeCloseTo(75, 3);
});

test("a plugin's model is reported with its references, and cannot go into a playground", () => {
  const cwd = scratch({
    "model.yaml": "firstpass: 1\nmodel: mine\n",
    "mine.mjs": `const at = (value) => ({ kind: "constant", value });
      export default { name: "mine", models: [{ name: "mine", description: "My model", references: ["Example Lab (2020). A note."],
        define: () => ({ responses: ["yes", "no"], parameters: [{ name: "drift", description: "Drift", domain: [-9, 9], range: [0, 2] }],
          process: ({ values }) => ({ kind: "diffusion", drift: values.drift, noise: 1, bound: 0.5, start: at(0), nonDecision: [at(0.2), at(0.2)] }) }) }] };`,
  });
  expect(firstpass(["report", "model.yaml", "--plugin", "mine.mjs"], { cwd })).toMatchObject({ status: 0 });
  const html = readFileSync(join(cwd, "model.html"), "utf8");
  expect(blocksOf(html, "agreement")[0].views[0].data.predicted[0].responses[0].p).toBeCloseTo(
    1 / (1 + Math.exp(-1)),
    4,
  );
  expect(blocksOf(html, "text").at(-1).text).toContain("“mine” (my model; Example Lab, 2020)");
  expect(contentOf(html).warnings).toEqual([expect.stringContaining("no value for drift")]);
  const refused = firstpass(["play", "model.yaml", "--plugin", "mine.mjs"], { cwd });
  expect(refused).toMatchObject({ status: 2, stderr: expect.stringContaining("A plugin cannot go into the page") });
});

test.each([
  [["fit", "model.html", "trials.csv", "--out", "fit.json", "--report", "absent/fit.html"], "Cannot write it"],
  [["fit", "model.html", "trials.csv", "--out", "fit.json", "--report", "trials.csv"], "ends in .html"],
  [["fit", "model.html", "trials.csv", "--out", "same", "--report", "./same"], "a path of its own"],
  [["fit", "model.html", "trials.csv", "--out", "fit.json", "--shard", "1/2", "--report", "fit.html"], "to merge"],
  [["report", "model.html"], "it is an input"],
  [["report", "cut.json"], "not a whole result"],
  [["report", "cut.json", "--set", "a=1"], "holds its own model"],
])("%j is refused, and nothing is written", (args, message) => {
  const files = { "model.html": JSON.stringify(named), "trials.csv": csv, "cut.json": '{"firstpass":"result","vers' };
  const cwd = scratch(files);
  expect(firstpass(args, { cwd })).toMatchObject({ status: 2, stdout: "", stderr: expect.stringContaining(message) });
  for (const [name, text] of Object.entries(files)) expect(readFileSync(join(cwd, name), "utf8")).toBe(text);
  expect(existsSync(join(cwd, "fit.json"))).toBe(false);
});

test("a playground holds no reader of scripts", () => {
  const cwd = scratch();
  expect(firstpass(["play", example("ddm.yaml"), "--out", "play.html"], { cwd })).toMatchObject({ status: 0 });
  const { sources } = JSON.parse(
    readFileSync(new URL("../packages/play/src/generated/page-sources.json", import.meta.url), "utf8"),
  );
  expect(sources).toContain("packages/plugins/kfe/src/generated/forward.ts");
  expect(sources.filter((file) => file.startsWith("packages/adapters"))).toEqual([]);
});
