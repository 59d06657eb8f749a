import { expect, test } from "vitest";
import { check, port } from "../packages/cli/src/node.ts";
import { isInputError } from "../packages/core/src/index.ts";
import { randomStream } from "../packages/numerics/src/random.ts";
import { documentOf, expectRefusal, written } from "./support/r-scripts.ts";

const times = Array.from({ length: 24 }, (_, i) => 400 + 17 * i);
const csv = (header, row) => [header, ...times.map(row)].join("\n");
const files = {
  "dmc.csv": csv("Subject,Comp,RT,Error", (rt, i) => [1, i % 2 ? "comp" : "incomp", rt, Number(i % 5 === 0)]),
  "gg.csv": csv("s,S,R,RT", (rt, i) => [1 + (i % 3), `s${1 + (i % 2)}`, i % 5 ? "r1" : "r2", rt / 1000]),
  "dm.csv": csv("RT,Error,Cond", (rt, i) => [rt / 1000, Number(i % 5 === 0), i % 2 ? "comp" : "incomp"]),
  "ds.csv": csv("rt,response,condition", (rt, i) => [rt / 1000, i % 5 ? "upper" : "lower", 1 + (i % 2)]),
};

const design = {
  "p.map": { A: ["1"], B: ["1"], t0: ["1"], mean_v: ["M"], sd_v: ["1"], st0: ["1"] },
  "match.map": { M: { s1: [1], s2: [2] } },
  factors: { S: ["s1", "s2"] },
  responses: ["r1", "r2"],
  constants: { sd_v: [1], st0: [0] },
};
const model = `m <- BuildModel(list(A = "1", B = "1", t0 = "1", mean_v = "M", sd_v = "1", st0 = "1"), c("r1", "r2"), list(S = c("s1", "s2")),
  list(M = list(s1 = 1, s2 = 2)), c(sd_v = 1, st0 = 0))
p <- c(0.5, 0.6, 0.2, 2, 1)
prior <- BuildPrior(p, 1, c(0, 0, 0, NA, NA))
dmi <- BuildDMI(read.csv("gg.csv"), m)\n`;
const prior = { p1: [0.5, 0.6, 0.2, 2, 1], p2: [1], lower: [0, 0, 0, "NA", null] };
const grid = Array.from({ length: 21 }, (_, i) => i / 10);

/** Each document, with a script that says the same. */
const pairs = [
  [
    { dialect: ["dmcfun"], tau: [90], spDist: [1], spLim: [-60, 60] },
    "s <- dmcSim(tau = 90, spDist = 1, spLim = c(-60, 60))",
  ],
  [
    {
      dialect: "DMCfun",
      data: "dmc.csv",
      nDelta: 4,
      minVals: { amp: [5] },
      fixedFit: { aaShape: [true] },
      deControl: { NP: 20 },
    },
    'f <- dmcFitDE(dmcObservedData(read.csv("dmc.csv"), nDelta = 4), nDelta = 4, minVals = list(amp = 5), fixedFit = list(aaShape = TRUE))',
  ],
  [
    {
      dialect: "dmcfun",
      dmcObservedData: { dat: ["dmc.csv"], outlier: [150, 1000] },
      dmcFitSubject: { costFunction: ["GS"], subjects: [1] },
    },
    'f <- dmcFitSubject(dmcObservedData(read.csv("dmc.csv"), outlier = c(150, 1000), keepRaw = TRUE), costFunction = "GS", subjects = 1)',
  ],
  [
    { dialect: "dmcfun", data: ["dmc.csv", "dmc.csv"], fit: "dmcFitDE", freeCombined: { tau: true } },
    'o <- dmcObservedData(read.csv("dmc.csv")); f <- dmcFitDE(list(o, o), freeCombined = list(tau = TRUE))',
  ],
  [
    {
      dialect: "ggdmc",
      ...design,
      ...prior,
      data: "gg.csv",
      "p.vector": { t0: 0.2, A: 0.5, B: 0.6, "mean_v.true": 2, "mean_v.false": 1 },
      nsim: [[3], [4]],
      nsub: [2],
    },
    `${model}d <- simulate(m, matrix(3:4), nsub = 2, ps = p)`,
  ],
  [
    {
      dialect: "ggdmc",
      BuildModel: design,
      BuildDMI: { data: "gg.csv" },
      StartNewsamples: { prior: { pprior: prior, location: { BuildPrior: prior }, scale: prior } },
    },
    `${model}f <- StartNewsamples(dmi, list(pprior = prior, location = prior, scale = prior))`,
  ],
  [
    { dialect: "ggdmc", "model.dmc": design, "prior.p.dmc": prior, "h.simulate.dmc": { nsim: 5, ns: 3 } },
    `${model.replace(/BuildModel\((.*), c\("r1", "r2"\), (.*),\n/, 'model.dmc($1, $2, c("r1", "r2"),').replace(/dmi.*/, "")}d <- h.simulate.dmc(m, 5, ns = 3, p.prior = prior)`,
  ],
  [
    { dialect: "ggdmc", p_map: design["p.map"], parameter_vector: [0.5, 0.6, 1, 2, 0.2], nsim: 10 },
    "m <- ggdmcModel::BuildModel(); d <- simulate(setLBA(m), 10, parameter_vector = c(0.5, 0.6, 1, 2, 0.2))",
  ],
  [
    {
      dialect: "dstarm",
      n: 10,
      pars: [1, 2, 0.5, 0.2, 0.5],
      tt: grid,
      pdfND: grid.map((t) => [Number(t < 0.35), Number(t < 0.55)]),
    },
    "tt <- (0:20) / 10; d <- simData(10, c(1, 2, 0.5, 0.2, 0.5), tt, cbind(tt < 0.35, tt < 0.55))",
  ],
  [
    {
      dialect: "dstarm",
      data: "ds.csv",
      tt: grid,
      formula: "rt ~ response + condition",
      restr: [
        [1, 1],
        [2, 6],
        [3, 3],
        [4, 4],
        [5, 5],
      ],
    },
    'f <- estDstarM(data = read.csv("ds.csv"), tt = (0:20) / 10, restr = cbind(1:5, c(1, 6, 3:5)))',
  ],
  [{ dialect: "rtdists", n: [9], a: [1], v: [2], t0: [0.3], sv: [1] }, "d <- rdiffusion(9, 1, 2, 0.3, sv = 1)"],
  [
    { dialect: "rtdists", rLBA: { A: 0.5, b: 1, t0: 0.2, mean_v: [2, 1], sd_v: [1, 1] } },
    "d <- rLBA(100, 0.5, 1, 0.2, mean_v = c(2, 1), sd_v = c(1, 1))",
  ],
  [{ dialect: "bmm", n: 9, drift: 2, bound: 1, ndt: 0.3 }, "d <- bmm::rcswald(9, 2, 1, 0.3)"],
  [
    { dialect: "driftdm", dmc_dm: { t_max: [1.5] }, data: "dm.csv", estimate_dm: { optimizer: ["BFGS"] } },
    'f <- estimate_dm(dmc_dm(t_max = 1.5), read.csv("dm.csv"), optimizer = "BFGS")',
  ],
];

test.each(pairs)("document %# is its script", async (document, script) => {
  const essence = async (file) => {
    const { spec, files: made } = await port(file);
    return [{ ...spec, data: { ...spec.data, files: spec.data.files?.map((path) => path.replace(/.*\//, "")) } }, made];
  };
  expect(await essence(documentOf(document, files))).toEqual(await essence(written(script, files)));
});

test("rtdists' and bmm's documents take data", async () => {
  const wald = documentOf(
    { dialect: "bmm", drift: 2, bound: 1, ndt: 0.3, version: "crisk", data: "w.csv" },
    { "w.csv": "rt,response\n0.5,1\n0.6,0" },
  );
  const { spec } = await port(wald);
  expect(spec.model).toEqual({ name: "cswald", version: "crisk" });
  expect(spec.data.files).toHaveLength(1);
});

test.each([
  ["dialect: dmcfun\ntau: 30\nampl: 3", /ampl: .*amp/, 3],
  ["dialect: dmcfun\ndmcSim:\n  tau: 30\n  bounds: 3", /dmcSim.bounds: /, 4],
  ["dialect: dmcfun\ntau: 30\nspDist: 7", /spDist must be/, 3],
  ["dialect: ggdmc\np_map: {A: 1, B: 1, t0: 1, mean_v: M, sd_v: 1, st0: 1}\nconstants: [1, 0]", /as\.list/, 3],
  ["dialect: driftdm\ndmc_dm:\n  t_max: 2\n  tmax: 2", /tmax/, 4],
  ["dialect: rtdist", /rtdists/, 1],
])("a fault is reported at its line: %s", (text, pattern, line) =>
  expectRefusal(written(text, {}, "model.yaml"), pattern, line),
);

test("mutated documents end in a model or a located error", async () => {
  const random = randomStream(1, "dialects");
  const pick = (all) => all[Math.floor(random.uniform() * all.length)];
  const odd = [
    null,
    [],
    {},
    [[]],
    [[1], [2, 3]],
    -1,
    0,
    1e9,
    1e308,
    "Inf",
    "NA",
    "",
    "M",
    "system('x')",
    true,
    [{ a: 1 }],
    { constructor: 1 },
    design,
    prior,
    { dmcSim: {} },
  ];
  const mutate = (value) => {
    if (typeof value !== "object" || value === null || random.uniform() < 0.3) return pick(odd);
    const key = pick(Object.keys(value));
    const copy = Array.isArray(value) ? [...value] : { ...value };
    if (key === undefined || random.uniform() < 0.15) Reflect.deleteProperty(copy, key);
    else copy[key] = mutate(value[key]);
    return copy;
  };
  const folder = written("", files, "model.json").replace("model.json", "");
  for (let round = 0; round < Number(process.env.FUZZ_ROUNDS ?? 120); round++) {
    const [document] = pick(pairs);
    const content = JSON.stringify({ ...Object(mutate(document)), dialect: document.dialect });
    const error = await check({ name: `${folder}model.json`, content }).then(
      () => undefined,
      (thrown) => thrown,
    );
    if (error) expect.soft(isInputError(error) && error.place.file, `${content}\n${error.stack}`).toBeTruthy();
  }
});
