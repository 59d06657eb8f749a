import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe as group, expect, test } from "vitest";
import { describeStudy } from "../packages/analysis/src/describe.ts";
import { open } from "../packages/firstpass/src/open.ts";
import { describe } from "../packages/firstpass/src/verbs/describe.ts";
import { predict } from "../packages/firstpass/src/verbs/predict.ts";
import { quantileBins } from "../packages/summaries/src/observed.ts";
import { ask, example, firstpass, publicData, root, scratch } from "./support/command.ts";

const { cases } = JSON.parse(readFileSync(join(root, "conformance/reference/dmcfun-observed.json"), "utf8"));
const ms = (times) => times.map((time) => 1000 * time);

/** A description's tables under DMCfun's names and units. */
function inDmcfunForm({ cells, deltas: [delta] }) {
  const deltaTable = (response, { time, effect }) => ({
    meanComp: ms(cells[0].responses[response].times),
    meanIncomp: ms(cells[1].responses[response].times),
    meanBin: ms(time),
    meanEffect: ms(effect),
  });
  return {
    summary: {
      rtCor: ms(cells.map(({ responses }) => responses[0].meanRt)),
      perErr: cells.map(({ responses }) => 100 * responses[1].p),
      rtErr: ms(cells.map(({ responses }) => responses[1].meanRt)),
    },
    caf: {
      accPerComp: cells[0].caf.accuracy,
      accPerIncomp: cells[1].caf.accuracy,
      meanBin: ms(delta.errorRate.time),
      meanEffect: delta.errorRate.effect.map((effect) => 100 * effect),
    },
    delta: deltaTable(0, delta.correct),
    deltaErrors: deltaTable(1, delta.errors),
  };
}

const near = (values) => values.map((value) => (value === null ? NaN : expect.closeTo(value, 8)));

group.skipIf(!cases.every(({ data }) => publicData(data)))("DMCfun's observed tables", () => {
  test.each(cases)("$id", async ({ data, args, expect: tables }) => {
    const { outlier = [200, 1200], deltaErrors, ...options } = args;
    const spec = {
      firstpass: 1,
      model: { name: "dmcfun", congruency: { factor: "Comp" } },
      cost: { name: "dmcfun_rmse", ...options },
      data: {
        columns: { subject: "Subject", rt: "RT", response: "Error" },
        unit: "ms",
        trim: outlier.map((t) => t / 1000),
      },
    };
    const study = await open(spec, { data: { name: data, content: readFileSync(publicData(data)) } });
    const description = describeStudy(study);
    const [mean, sd, se] = [description.observed, description.sd, description.se].map(inDmcfunForm);
    const firstTwo = description.subjects
      .filter(({ subject }) => subject <= 2)
      .map(({ observed }) => inDmcfunForm(observed));
    for (const table of ["summary", "caf", "delta", ...(deltaErrors ? ["deltaErrors"] : [])])
      for (const column of Object.keys(mean[table])) {
        expect(mean[table][column], `${table} ${column}`).toEqual(near(tables[table][column]));
        expect(firstTwo.flatMap((one) => one[table][column])).toEqual(near(tables[`${table}Subject`][column]));
        if (table !== "summary" && column !== "meanEffect") continue;
        const name = column.replace("mean", "").replace(/^./, (letter) => letter.toUpperCase());
        expect(sd[table][column]).toEqual(near(tables[table][`sd${name}`]));
        expect(se[table][column]).toEqual(near(tables[table][`se${name}`]));
      }

    if (!tables.prob) return;
    const samples = (cell, response) => study.trials.subjects.map(({ cells }) => cells[cell].times[response]);
    const bins = [0, 1].flatMap((cell) =>
      [0, 1].map((r) => quantileBins(samples(cell, r), [0.1, 0.3, 0.5, 0.7, 0.9], 7, 5)),
    );
    expect(ms(bins.flatMap(({ edges }) => edges))).toEqual(near(tables.prob.boundary));
    expect(bins.flatMap(({ edges, count }) => edges.map(() => count / 16))).toEqual(tables.prob.nTrials);
  });
});

test("a bare model is described by its predictions, which are predict's", async () => {
  const { predicted, observed, quantiles } = ask(["describe", example("dmcfun-group.yaml"), "--quantiles", "0.1,0.9"]);
  const [comp, , incomp] = (await predict({ firstpass: 1, model: { name: "dmcfun", spDist: 1 } })).cells;
  expect([observed, quantiles]).toEqual([undefined, [0.1, 0.9]]);
  expect(predicted.deltas[0].correct.effect).toEqual(
    near(quantiles.map((p) => incomp.quantiles[p] - comp.quantiles[p])),
  );
});

group("a factorial design with an empty cell", () => {
  const spec = { firstpass: 1, model: "dmcfun", factors: { Task: ["a", "b"], Cond: ["comp", "incomp"] } };
  const rows = ["1,a,comp,0.4", "1,a,incomp,0.5", "1,b,comp,0.4", "2,a,comp,0.6", "2,a,incomp,0.9", "2,b,incomp,0.7"];
  const content = ["subject,Task,Cond,rt,response", ...rows.map((row) => `${row},corr`)].join("\n");
  const data = { name: "trials.csv", content };

  test("has deltas along the chosen factor, from the subjects who have both cells", async () => {
    const effects = async (options) =>
      (await describe(spec, { data, quantiles: 1, ...options })).observed.deltas.map((one) => [
        one.condition,
        one.baseline,
        ...one.correct.effect,
      ]);
    expect(await effects({})).toEqual([["a.incomp", "a.comp", expect.closeTo(0.2)]]);
    expect(await effects({ delta: "Task", baseline: "b" })).toEqual([
      ["a.comp", "b.comp", 0],
      ["a.incomp", "b.incomp", expect.closeTo(0.2)],
    ]);
  });

  test("averages predictions made at each subject's own values", async () => {
    const study = await open({ ...spec, parameters: { resMean: { value: 300 } } }, { data });
    const point = (resMean) =>
      Float64Array.from(study.table.free, ({ name, value }) => (name === "resMean" ? resMean : value));
    const mean = (values) => describeStudy(study, {}, values).predicted.cells[0].responses[0].meanRt;
    expect(
      mean(
        new Map([
          ["1", point(300)],
          ["2", point(400)],
        ]),
      ),
    ).toBeCloseTo(mean(point(350)), 7);
  });

  test("prints tables, and refuses settings that mean nothing", async () => {
    const cwd = scratch({ "model.json": JSON.stringify(spec), "trials.csv": content });
    const run = (...flags) => firstpass(["describe", "model.json", "trials.csv", ...flags], { cwd });
    expect(run("--by-subject").stdout).toMatch(/a\.incomp - a\.comp +0\.5 +0\.6000 +0\.2000 +0\.1000[^]*Subject "2"/);
    expect(run("--delta", "Cnd")).toMatchObject({ status: 2, stderr: expect.stringMatching(/no factor "Cnd".*Cond/) });
    await expect(describe(spec, { quantiles: [10, 50] })).rejects.toThrow(/between 0 and 1/);
  });
});
