import { simulateStudy } from "@firstpass/analysis/simulate";
import { tableOf } from "@firstpass/analysis/simulate-columns";
import { trialsCsv } from "@firstpass/analysis/simulate-output";
import { trialsOf } from "@firstpass/analysis/simulate-trials";
import { expect, test } from "vitest";
import { open } from "../src/open.ts";
import { simulate } from "../src/verbs/simulate.ts";

const parameters = {
  A: 0.5,
  B: { value: 0.6 },
  t0: { value: 0.2 },
  mean_v: { by: "M", levels: { true: { value: 2.5 }, false: 1 } },
};
const base = {
  firstpass: 1,
  model: "lba",
  factors: { S: ["l", "r"] },
  responses: ["left", "right"],
  correct: { by: "S", levels: { l: "left", r: "right" } },
  parameters,
};
const withB = (B: object, section: object) => ({
  ...base,
  parameters: { ...parameters, B },
  simulate: { trials: 1, ...section },
});
const mean = (values: readonly unknown[]) => values.reduce((sum: number, one) => sum + Number(one), 0) / values.length;
const column = (rows: readonly Record<string, unknown>[], name: string) => rows.map((row) => row[name] as number);

test.each([
  ["no data section", {}],
  [
    "names, codes and milliseconds",
    {
      columns: { subject: "ID", rt: "T", response: "Key", S: "Stim" },
      unit: "ms",
      responses: { left: "z", right: "m" },
      levels: { S: { l: 1, r: 2 } },
    },
  ],
  ["a unit in the column's name", { columns: { rt: "rt_ms" } }],
  ["accuracy", { coding: "accuracy", columns: { response: "acc" } }],
  ["errors", { coding: "error" }],
  ["codes for correct and error", { responses: { correct: "hit", error: "miss" } }],
  ["signed times", { coding: "sign" }],
  ["a deadline", { timeouts: { deadline: 0.7 } }],
  ["text that needs care", { responses: { left: "=1+1", right: 'a,"b' }, columns: { response: "__proto__" } }],
  ["decimal commas below a title", { format: { separator: ";", decimal: ",", skip: 2 } }],
  ["no header", { format: { separator: "tab", names: ["S", "other", "rt", "response", "subject"] } }],
  [
    "filters and a derived factor",
    { derive: { S: 'ifelse(angle > 45, "r", "l")' }, filter: ['block != "practice" & kind == "test"', "trial > 5"] },
  ],
])("the file reads back as drawn, with %s", async (_, data) => {
  const spec = { ...base, data, simulate: { trials: 30, subjects: 2, digits: "unit" in data ? 1 : 4 } };
  const study = await open(spec, {});
  const simulation = simulateStudy(study);
  const table = tableOf(study, simulation);
  const content = [...trialsCsv(study, simulation, table)].join("");
  const { trials } = await open(spec, { data: { name: "trials.csv", content } });
  const drawn = trialsOf(study, simulation);
  const contents = (of: typeof drawn) =>
    of.subjects.map(({ name, cells }) => [
      name,
      cells.map((cell) => ({ ...cell, times: cell.times.map((some) => Array.from(some, (time) => time.toFixed(9))) })),
    ]);
  expect(table.warnings).toEqual([]);
  expect(contents(trials as typeof drawn)).toEqual(contents(drawn));
});

test("a derived time, which cannot be written, is warned of", async () => {
  const { warnings } = await simulate({ ...base, data: { derive: { rt: "stop - start" } } });
  expect(warnings).toEqual([expect.stringContaining("data.derive.rt")]);
});

test("counts may differ by subject and condition", async () => {
  const { trials } = await simulate(base, { trials: [{ l: 2, r: 1 }, 1, { r: 1 }] });
  expect(trials.subject.map((subject, i) => `${subject}${trials.S[i]}`)).toEqual(["1l", "1l", "1r", "2l", "2r", "3r"]);
});

test("data lend their subjects and sizes", async () => {
  const data = {
    subject: ["a", "a", "b"],
    S: ["l", "r", "r"],
    response: ["left", "left", "right"],
    rt: [0.5, 0.6, 0.7],
  };
  expect((await simulate(base, { data })).trials).toMatchObject({ subject: data.subject, S: data.S });
});

test("a table and covariates set each subject's values, and the trials follow them", async () => {
  const table = [
    { subject: "01", t0: 0.1 },
    { subject: "02", t0: 2 },
  ];
  const output = await simulate({ ...base, simulate: { trials: 20, table, covariates: { t0: [0, 1], mean_v: 0.5 } } });
  expect(output.parameters).toEqual([
    { subject: "01", B: 0.6, t0: 0.1, "mean_v.true": 3 },
    { subject: "02", B: 0.6, t0: 3, "mean_v.true": 3 },
  ]);
  expect(output.trials.rt.every((time, i) => Number(time) > 3 === i >= 40)).toBe(true);
});

test("values come from ranges, priors or populations, and invalid ones are drawn again", async () => {
  const B = {
    range: [2, 3],
    prior: { name: "unif", lower: -1, upper: 1 },
    population: { name: "tnorm", sd: 0.1, lower: 0, location: { name: "unif", lower: 4, upper: 4.001 } },
  };
  for (const [from, expected] of [
    ["range", 2.5],
    ["prior", 0.5],
    ["population", 4],
  ] as const) {
    const output = await simulate(withB(B, { from, subjects: 400 }));
    expect(mean(column(output.parameters, "B"))).toBeCloseTo(expected, 1);
    expect(output.warnings.length).toBe(from === "prior" ? 1 : 0);
  }
});

test("a subject's draws depend on the seed, and not on how many others there are", async () => {
  const spec = withB({ range: [0.5, 1] }, { from: "range", trials: 3 });
  const [one, three, other] = await Promise.all(
    [{}, { subjects: 3 }, { seed: 2 }].map((options) => simulate(spec, options)),
  );
  expect(three.trials.rt.slice(0, 6)).toEqual(one.trials.rt);
  expect(other.trials.rt).not.toEqual(one.trials.rt);
});

test("a staircase steps after each stop trial, and settles where half are stopped", async () => {
  const section = {
    levels: { SSD: ["Inf", 0.05] },
    trials: { Inf: 50, "0.05": 2000 },
    staircase: { factor: "SSD", step: 0.05 },
  };
  const { trials } = await simulate({ firstpass: 1, model: "stop_signal", factors: { SSD: [] }, simulate: section });
  expect(new Set(trials.SSD.slice(0, 50))).toEqual(new Set(["Inf"]));
  const [delays, stopped] = [trials.SSD.slice(50).map(Number), trials.rt.slice(50).map((time) => time === null)];
  expect(delays[0]).toBe(0.05);
  delays
    .slice(1)
    .forEach((delay, i) => expect(delay).toBeCloseTo(Math.max(delays[i] + (stopped[i] ? 0.05 : -0.05), 0), 9));
  expect(mean(stopped)).toBeCloseTo(0.5, 2);
});

test("a residual time shifts the draws on a grid", async () => {
  const spec = { ...base, simulate: { trials: 2000, grid: { step: 0.01, to: 5 } } };
  const plain = (await simulate(spec)).trials.rt;
  const shifted = (await simulate({ ...spec, observation: { residual: { step: 0.1, density: [0, 0, 0, 1, 0] } } }))
    .trials.rt;
  expect(plain.every((time) => /^\d(\.\d\d?)?$/.test(String(time)))).toBe(true);
  expect(mean(shifted) - mean(plain)).toBeCloseTo(0.3, 1);
});

test("stated columns replace the data's", async () => {
  const columns = { RT: "rt", R: "response", C: "correct", S: "S" };
  const { trials } = await simulate({ ...base, data: { coding: "accuracy" }, simulate: { columns } });
  expect(Object.keys(trials)).toEqual(Object.keys(columns));
  expect(trials.C).toEqual(trials.R.map((response, i) => String(response)[0] === trials.S[i]));
});

test.each([
  [{ trials: 1e9 }, /limit is 10000000/],
  [{ subjects: 1e9 }, /limit/],
  [{ trials: { left: 3 } }, /no condition "left"/],
  [{ subjects: 3, table: [{ B: 1 }, { B: 2 }] }, /each of the 3 subjects/],
  [{ table: [{ A: 1 }] }, /A is fixed/],
  [{ table: [{ B: 1 }, { B: -1 }] }, /subject 2.*B must be/],
  [{ from: "prior" }, /no free parameter has a prior/],
  [{ staircase: { factor: "S", step: 1 } }, /numbers or Inf/],
  [{ grid: { step: 1e-9, to: 5 } }, /steps/],
  [{ columns: { x: "time" } }, /"time"/],
])("%j is refused", async (section, message) => {
  await expect(simulate({ ...base, simulate: section })).rejects.toThrow(message);
});
