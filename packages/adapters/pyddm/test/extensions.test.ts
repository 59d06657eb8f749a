import { expect, test } from "vitest";
import { memory } from "../../../data/test/support.ts";
import { readPyddmDialect, readPython } from "../src/index.ts";

const files = memory({ "d.csv": "item,rt,ok\na,0.5,1\nb,0.6,0\nc,0.7,1\n", "items.csv": "item,coh\nb,2\na,1\n" });
const request = (text) => ({ file: "a.py", text, files, functions: [] });
const start = "import numpy as np, pandas as pd, pyddm, scipy.stats; from pyddm.models import *\n";
const port = (text) => readPython(request(start + text)).at(-1);

const withOverlay = (body) =>
  port(`class Own(Overlay):
  required_parameters = ["mid", "wide"]
  def apply(self, s):
    def delayed(f):
      ${body.join("\n      ")}
    return pyddm.Solution(delayed(s.corr), delayed(s.err), s.model, s.conditions)
m = pyddm.Model(overlay=Own(mid=pyddm.Fittable(minval=0, maxval=1), wide=0.05))`).spec.model.nonDecision;
const shifting = (slice) => ["k = int(self.mid / s.dt)", "g = np.zeros_like(f)", `g[k:] = f[${slice}]`, "return g"];
const convolving = (from, slice) => [
  `w = scipy.stats.norm.pdf(np.arange(${from}, len(f)) * s.dt, self.mid, self.wide)`,
  `return np.convolve(f, w / np.sum(w))[${slice}]`,
];

test("an overlay's own shift or convolution is the non-decision time", () => {
  expect(withOverlay(shifting(":-k"))).toBe("mid");
  expect(withOverlay(convolving("-len(f)", "len(f):2 * len(f)"))).toEqual({ normal: ["mid", 0.05] });
  expect(withOverlay(convolving("0", ":len(f)"))).toEqual({ normal: ["mid", 0.05] });
});

test.each([[shifting("k:")], [convolving("-len(f)", ":len(f)")], [["return f * 0.9"]]])(
  "an overlay that does something else is refused: %j",
  (body) => expect(() => withOverlay(body)).toThrow(/line 4: .*(apply|grid)/),
);

test("lapses keep their distribution, and their place in the chain", () => {
  const lapse = (shape) =>
    port(`m = pyddm.gddm(mixture_distribution=lambda T, k: ${shape}, parameters={'k': (1, 3)})`).spec.observation.lapse;
  expect(lapse("k * np.exp(-k * T)")).toMatchObject({ share: 0.02, rate: "k" });
  expect(lapse("scipy.stats.uniform.pdf(T, 0.25, 1)").window).toEqual([0.25, 1.25]);
  expect(() => lapse("k * np.exp(-k * T * T)")).toThrow(/mixture_distribution is not supported/);
  const chain = "OverlayUniformMixture(umixturecoef=0.1), OverlayNonDecision(nondectime=0.25)";
  expect(port(`m = pyddm.Model(overlay=OverlayChain(overlays=[${chain}]))`).spec.observation.lapse).toEqual({
    share: 0.1,
    window: [0.25, 2.25],
  });
});

test("merge brings in conditions, and simulated trials get the script's columns", () => {
  const { tables, spec } = port(`df = pd.merge(pd.read_csv('d.csv'), pd.read_csv('items.csv'), on='item')
pyddm.gddm(drift='coh', conditions=['coh']).fit(pyddm.Sample.from_pandas_dataframe(df, 'rt', 'ok'))`);
  expect(Object.fromEntries(tables[0].columns)).toEqual({ coh: [1, 2], rt: [0.5, 0.6], ok: [1, 0] });
  expect(spec.simulate.columns).toEqual({ rt: "rt", ok: "response", coh: "coh" });
});

test("the conditions that a model is shown for are its levels", () => {
  const text = "m = pyddm.gddm(drift='coh', conditions=['coh'])\npyddm.plot.model_gui(m, conditions={'coh': [0, 2]})";
  expect(port(text).spec.factors).toEqual({ coh: ["0", "2"] });
});

test.each([
  [
    {
      Model: {
        drift: { DriftConstant: { drift: [0, 4] } },
        overlay: ["OverlayNonDecision(nondectime=0.2)", "OverlayNone()"],
      },
    },
    "Model(drift=DriftConstant(drift=pyddm.Fittable(minval=0, maxval=4)), overlay=OverlayNonDecision(nondectime=0.2))",
  ],
  [
    { gddm: { drift: ["v"], name: {} }, parameters: { v: { minval: 0, maxval: 4 } }, set_model_parameters: { v: 1 } },
    "gddm(drift='v', parameters={'v': (0, 4)})\nm.set_model_parameters([1])",
  ],
])("the document %j is its script", (document, script) => {
  expect(readPyddmDialect(document, request(""))[0].spec).toEqual(port(`m = pyddm.${script}`).spec);
});

// The times are those that pandas leaves.
test.each([
  [
    "mean = df.groupby('ok')['rt'].mean(); df = df[df.ok.isin(mean[mean > 0.5].index) & (df.rt < df.ok.map(mean))]",
    [0.5],
  ],
  ["df = df.merge(df.groupby('ok').agg(top=('rt', 'max')).reset_index()); df = df[df.rt < df.top]", [0.5]],
  ["df = df.groupby('ok').filter(lambda g: len(g) > 1)", [0.5, 0.7]],
  ["df = df[df.groupby('ok').cumcount() > 0]", [0.7]],
  ["df = df[df.ok.shift(1) == 1]", [0.6]],
  ["df = df[scipy.stats.zscore(df.rt) > 1.2]", [0.7]],
])("cleaning by %s", (line, times) => {
  const fit = "pyddm.gddm().fit(pyddm.Sample.from_pandas_dataframe(df, 'rt', 'ok'))";
  expect(port(`df = pd.read_csv('d.csv')\n${line}\n${fit}`).tables[0].columns.get("rt")).toEqual(times);
});

test("non-decision overlays add up", () => {
  const chain = "OverlayNonDecisionUniform(nondectime=0.5, halfwidth=0.25), OverlayNonDecision(nondectime=0.125)";
  const { model } = port(`m = pyddm.Model(overlay=OverlayChain(overlays=[${chain}]))`).spec;
  expect(model.nonDecision).toEqual({ uniform: [0.375, 0.875] });
});
