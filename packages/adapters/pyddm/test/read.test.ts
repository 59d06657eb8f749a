import { readFileSync } from "node:fs";
import { isInputError } from "@firstpass/core";
import { checkSpec, compileScalar, parseExpression } from "@firstpass/spec";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { memory } from "../../../data/test/support.ts";
import { readPyddmDialect, readPython } from "../src/index.ts";

const trials = "subj,side,rt,correct\n7,l,0.51,1\n7,r,0.62,0\n7,r,0.05,1\n12,l,0.73,1\n12,r,,\n";
const files = memory({
  "d.csv": trials,
  "other.csv": "rt,correct\n0.9,1",
  "helpers.py": "def double(v):\n    return 2 * v",
});
const request = (text, more = {}) => ({ file: "a.py", text, files, functions: [], ...more });
const start = "import numpy as np, pandas as pd, pyddm; from pyddm.models import *; df = pd.read_csv('d.csv')\n";
const all = (text, more = {}) => readPython(request(start + text, more));
const port = (text, more = {}) => all(text, more).at(-1);
const at = (formula, values) => compileScalar(parseExpression(formula), (name) => () => values[name])(undefined);
const column = ({ tables }, name) => tables.flatMap((table) => table.columns.get(name));
const fitting =
  "\npyddm.gddm(drift='v', parameters={'v': (0, 1)}).fit(pyddm.Sample.from_pandas_dataframe(df, 'rt', 'correct'))";

describe("functions become formulas", () => {
  // The values are Python's, at v = 2, t = 0.3 and side = "r".
  test.each([
    ["lambda v, t: -v**2 + 2**-1 + 2**3**2 * t", 150.1],
    ["lambda v, t: 1. if t < .1 else 2. if t < .2 else v", 2],
    ["lambda v, t: v * (0.1 < t <= 0.3 < 1) + (t > 1 or v)", 4],
    ["lambda v, t: np.where((t > .1) & ~(t > 1), np.clip(v, 0, 1.5), 0) + -7 // v + -7 % v", -1.5],
    ["lambda v, side: {'l': -v, 'r': v}[side] + (side in ['r', 'x'])", 3],
    ["lambda v, t: sum(v * k for k in range(3)) + int(-t * 10 - .5) + max(t, 1)", 4],
    ["branching", 6],
    ["helpers.double", 4],
  ])("%s", (drift, value) => {
    const branching =
      "def branching(v, t, side):\n  gain = 1\n  if side == 'l': return 0\n  elif t > .2: gain += 2\n  return gain * v\n";
    const { spec } = port(
      `import helpers\n${branching}m = pyddm.gddm(drift=${drift}, parameters={'v': 2}, conditions=['side'])`,
    );
    expect(at(spec.model.drift, { v: 2, t: 0.3, side: "r" })).toBeCloseTo(value, 12);
  });

  test("parameters follow PyDDM's order, and its default lapses come along", () => {
    const { spec } = port(
      "m = pyddm.gddm(lambda b, a: a * b, nondecision='n', bound='c', parameters=dict(n=(0, 1), c=1, a=(0, 1), b=(0, 2), u=3))\nm.set_model_parameters([.1, .2, .3])",
    );
    expect(Object.entries(spec.parameters)).toEqual([
      ["b", { value: 0.1, range: [0, 2] }],
      ["a", { value: 0.2, range: [0, 1] }],
      ["c", 1],
      ["n", { value: 0.3, range: [0, 1] }],
    ]);
    expect(spec.observation).toEqual({ horizon: 2, lapse: { share: 0.02 } });
  });

  test("a start is a share of the largest bound", () => {
    const { model } = port("m = pyddm.gddm(bound=lambda t: 1 + t / 2, starting_position=.5)").spec;
    expect(model).toMatchObject({ start: 1, startScale: "absolute" });
  });

  test("components, with a start on the grid and a parameter called t", () => {
    const { spec } = port(`
class Bias(InitialCondition):
    required_parameters = ["x0"]
    required_conditions = ["side"]
    def get_IC(self, x, dx, conditions):
        shift = np.round(self.x0 / dx)
        if conditions["side"] == "r": shift = -shift
        pdf = np.zeros(len(x))
        pdf[int(shift + (len(x) - 1) / 2)] = 1.
        return pdf
both = pyddm.Fittable(minval=0, maxval=2)
m = pyddm.Model(DriftConstant(drift=both), bound=BoundCollapsingLinear(B=both, t=pyddm.Fitted(.2)), IC=Bias(x0=.1),
                overlay=OverlayNonDecisionUniform(nondectime=.5, halfwidth=.25))`);
    expect(spec.parameters).toEqual({ "drift/B": { range: [0, 2] }, t: { value: 0.2 } });
    expect(spec.inputs).toEqual({ t_: "t" });
    expect(at(spec.model.start, { side: "r", "drift/B": 0.8 })).toBeCloseTo(-0.1, 12);
    expect(at(spec.model.bound, { "drift/B": 1, t_: 0.5, t: 1 })).toBe(0.5);
    expect(spec.model.nonDecision).toEqual({ uniform: [0.25, 0.75] });
  });
});

describe("data", () => {
  test.each([
    ["df = df[(df.rt > .1) & (df['subj'] == 7)]", [0.51, 0.62]],
    ["cut = .6; df = df.query('rt < @cut & side == \"l\"')", [0.51]],
    ["lo, hi = df.rt.quantile([.1, .9]); df = df[df.rt.between(lo, hi)].drop_duplicates('subj')", [0.51]],
    ["df.dropna(inplace=True); df.loc[df.rt < .1, 'rt'] = .1", [0.51, 0.62, 0.1, 0.73]],
    ["df = df.drop(df[~df.rt.between(.6, 1)].index).assign(rt=lambda d: d.rt * 2)", [1.24, 1.46]],
    ["df = df[df.rt >= df.groupby('subj').rt.transform('max')]; df['z'] = unknown(1)", [0.62, 0.73]],
  ])("%s", (cleaning, times) => expect(column(port(cleaning + fitting), "rt")).toEqual(times));

  test("a loop over participants is one model with subjects, and undecided trials are censored", () => {
    const models = all(`for s in df.subj.unique():
  part = df[df.subj == s]
  m = pyddm.gddm(nondecision='n', parameters={'n': (0, part.rt.max())})
  m.fit(pyddm.Sample.from_pandas_dataframe(part, 'rt', 'correct'), lossfunction=pyddm.LossRobustBIC)
  print(m.parameters())`);
    expect(models).toHaveLength(1);
    const [{ spec, skipped }] = models;
    expect(column(models[0], spec.data.columns.subject[0])).toEqual(["7", "7", "7", "12", "12"]);
    expect(spec).toMatchObject({
      parameters: { n: { range: [0, "maxRt"] } },
      observation: { floor: 1e-20 },
      data: { timeouts: { deadline: 2 } },
    });
    expect(skipped.map(({ line }) => line)).toEqual([6]);
  });

  test("other files can stand in, and an absent one leaves the model", () => {
    expect(column(port(fitting, { data: ["other.csv"] }), "rt")).toEqual([0.9]);
    expect(
      port(`df = pd.read_csv('gone.csv')\nfor s in df.subj.unique():${fitting.replace("\n", " ")}`).missingData,
    ).toMatch(/Line 2: gone.csv/);
  });

  test("a model that never meets the sample need not suit it", () => {
    const { missingData } = port(
      "s = pyddm.Sample.from_pandas_dataframe(df, 'rt', 'correct')\nm = pyddm.gddm(T_dur=.6)",
    );
    expect(missingData).toMatch(/past T_dur/);
  });

  test("the fitted model is the main one", () => {
    expect(all(`a = pyddm.gddm()${fitting}\nb = pyddm.gddm(drift=1)`).map(({ name }) => name)).toEqual([
      "a",
      "b",
      "model",
    ]);
  });
});

test.each([
  [
    "import os\nk = os.system('ls')\nm = pyddm.gddm(drift=k)",
    /line 3: os.system is not supported. Line 4 depends on it/,
  ],
  ["m = pyddm.gddm(drift=lambda k: k)", /line 2: drift uses k/],
  ["m = pyddm.gddm(drift=lambda t: np.cumsum(t))", /line 2: numpy.cumsum/],
  [
    "p = {'v': 1}\nif np.random.rand() > .5: p['v'] = 2\nm = pyddm.gddm(drift='v', parameters=p)",
    /line 3: numpy.random.rand/,
  ],
  [`df.interpolate(inplace=True)${fitting}`, /line 2: .interpolate/],
  [`clean(df)${fitting}`, /line 2: clean is not defined/],
  [`df.rt[df.rt < .1] = .2${fitting}`, /line 2: /],
  [`df['rt'] *= 1000${fitting}`, /past T_dur.*milliseconds/],
  [`df['correct'] += 1${fitting}`, /holds 2/],
  [fitting.replace(/\)$/, ", lossfunction=pyddm.LossSquaredError)"), /LossSquaredError is not supported/],
  [
    "m = pyddm.Model(overlay=OverlayChain(overlays=[OverlayUniformMixture(umixturecoef=.1), OverlayNonDecision(nondectime=Fittable(minval=0, maxval=1))]))",
    /mixture last/,
  ],
  ["while True: pass", /line 2: The script takes too many steps/],
  ["def f(): return f()\nf()", /Calls may nest/],
  [`x = ${"(".repeat(400)}1${")".repeat(400)}`, /line 2: /],
  ["x = (1", /line 2: This is not valid Python/],
  ["x = 1", /Found no PyDDM model/],
])("stops at %j", (text, message) => expect(() => port(text)).toThrow(message));

test("the dialect gives what the script gives", () => {
  const script = port(
    "m = pyddm.gddm(drift=lambda v, x: v - np.exp(x), bound=lambda B: B, parameters={'v': (0, 5), 'B': 1}, T_dur=3)\nm.fit(pyddm.Sample.from_pandas_dataframe(df, 'rt', 'correct'))",
  );
  const document = {
    dialect: "pyddm",
    drift: "v - np.exp(x)",
    bound: "lambda B: B",
    parameters: { v: [0, 5], B: [1] },
    T_dur: 3,
    data: "d.csv",
  };
  expect(readPyddmDialect(document, request(""))[0].spec).toEqual(script.spec);
  expect(() => readPyddmDialect({ drif: 1 }, request(""))).toThrow(/Did you mean "drift"/);
});

const endsWell = (read) => {
  try {
    for (const { spec } of read()) checkSpec(spec);
  } catch (error) {
    if (!isInputError(error) || !error.place.file) throw error;
  }
};
const runs = Number(process.env.FUZZ_RUNS ?? 240);

test("damaged scripts end in a spec or a located error", () => {
  const seeds = ["collapsing-bound", "condition-drift", "fit", "leak", "mixture"].map((name) =>
    readFileSync(new URL(`../../../../conformance/ports/pyddm/${name}/analysis.py`, import.meta.url), "utf8").replace(
      "data.csv",
      "d.csv",
    ),
  );
  seeds.push(
    `${start}for s, g in df.groupby('subj'):\n  df = g.loc[g.rt > np.mean([.1, .2]), ['rt', 'correct']].sort_values('rt')[0:9]${fitting.replace("\n", "\n  ")}`,
  );
  const tokens = seeds.map((seed) => seed.match(/\w+|"[^"\n]*"|'[^'\n]*'|\s+|./g));
  const extra =
    "None () [] {} df df.rt np.nan -1 1e999 '' *df lambda:0 f'{df}' __proto__ constructor print zip range dict len sorted min [[]] ... x:=1".split(
      " ",
    );
  const edit = fc.tuple(fc.nat(), fc.constantFrom(...new Set(tokens.flat()), ...extra, ...extra, ...extra, ""));
  fc.assert(
    fc.property(fc.constantFrom(...tokens), fc.array(edit, { maxLength: 3 }), (seed, edits) => {
      const words = seed.flatMap((token, i) => (/^[\w"']/.test(token) ? [i] : []));
      const text = edits.reduce((changed, [at, token]) => changed.with(words[at % words.length], token), seed).join("");
      endsWell(() => readPython(request(text)));
    }),
    { numRuns: runs },
  );
});

test("damaged documents do too", () => {
  const key = fc.constantFrom(
    "drift",
    "bound",
    "parameters",
    "conditions",
    "choice_names",
    "T_dur",
    "data",
    "lossfunction",
    "set_model_parameters",
  );
  const value = fc.oneof(
    fc.jsonValue({ maxDepth: 2 }),
    fc.constantFrom("d.csv", "lambda t: t", "v", "1) + (2", { v: [0, 1] }),
  );
  fc.assert(
    fc.property(fc.dictionary(key, value), (document) => endsWell(() => readPyddmDialect(document, request("")))),
    { numRuns: runs / 4 },
  );
});
