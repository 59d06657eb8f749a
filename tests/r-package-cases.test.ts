import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { check, port, predict, score, simulate } from "../packages/cli/src/node.ts";
import { isInputError } from "../packages/core/src/index.ts";
import { randomStream } from "../packages/numerics/src/random.ts";
import { root } from "./support/command.ts";
import { expectFree, near, readJson } from "./support/driftdm.ts";
import { written } from "./support/r-scripts.ts";

const cases = ["ggdmc", "dmcfun", "dstarm"].flatMap((name) =>
  readdirSync(join(root, "conformance/ports", name)).map((one) => `${name}/${one}`),
);

test.each(cases)("%s gives the package's values, and so does its ported spec", async (name) => {
  const script = join(root, "conformance/ports", name, "analysis.R");
  const expected = readJson(join(script, "../expected.json"));
  if (expected.refuse) return expect(check(script)).rejects.toThrow(` ${expected.refuse}`);
  if (expected.free) await expectFree(script, expected.free);
  const { cells } = await predict(script);
  const predicted = expected.predictExact ?? expected.predict;
  for (const { condition, response, p, meanRt, absP, absRt } of predicted.cells) {
    const cell = cells.find((one) => one.condition === condition && one.response === response);
    near(cell.p, p, absP ?? predicted.absP);
    if (meanRt) near(cell.meanRt, meanRt, absRt ?? predicted.absRt);
  }
  const { yaml, files } = await port(script);
  const spec = written(yaml, files, "ported.yaml");
  expect((await check(spec)).free).toEqual((await check(script)).free);
  if (expected.simulate) {
    const { trials } = await simulate(spec);
    expect(Object.keys(trials)).toEqual(expected.simulate.columns);
    expect(Object.values(trials)[0]).toHaveLength(expected.simulate.rows);
  }
  if (!expected.score) return expect((await predict(spec)).cells).toEqual(cells);
  const { cost, logPrior } = await score(script);
  near(cost.value, expected.score.value, expected.score.abs);
  if (expected.logPrior) near(logPrior, expected.logPrior.value, expected.logPrior.abs);
  expect(await score(spec)).toMatchObject({ cost, ...(expected.logPrior && { logPrior }) });
});

test("mutated scripts end in a model or a located error", async () => {
  const random = randomStream(1, "scripts");
  const pick = (all) => all[Math.floor(random.uniform() * all.length)];
  const scripts = [
    ...cases.map((name) => join(root, "conformance/ports", name, "analysis.R")),
    ...["rtdists-loop.R", "rtdists-lba.R", "rtdists-n1pdf.R", "ggdmc-custom-map.R"].map((name) =>
      join(root, "tests/r-scripts", name),
    ),
  ];
  const odd = [
    "NULL",
    "NA",
    "0",
    "-1",
    "1e9",
    "Inf",
    '""',
    '"M"',
    '"__proto__"',
    "list()",
    "c()",
    "c(1, 2)",
    "list(list(1))",
    "sum",
    "matrix(1:4, 2)",
  ];
  for (let round = 0; round < Number(process.env.FUZZ_ROUNDS ?? 60); round++) {
    const name = pick(scripts);
    const text = readFileSync(name, "utf8");
    const { index, 0: token } = pick([
      ...text.matchAll(/"[^"\n]*"|\b(c|list)\([^()]*\)|(?<![\w.])[\d.]+\b|(?<== )[\w.]+(?=[,)])/g),
    ]);
    const content = text.slice(0, index) + pick(odd) + text.slice(index + token.length);
    const error = await check({ name, content }).then(
      () => undefined,
      (thrown) => thrown,
    );
    if (error) expect.soft(isInputError(error) && error.place.file, `${error.stack}\n${content}`).toBeTruthy();
  }
});
