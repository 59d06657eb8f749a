import { expect, test } from "vitest";
import { check, port, score, simulate } from "../packages/cli/src/node.ts";
import { near } from "./support/driftdm.ts";
import { expectRefusal, specOf, written } from "./support/r-scripts.ts";

/** Made-up trials of two subjects, with an error in every seventh. */
const rows = Array.from({ length: 240 }, (_, i) => [
  1 + (i % 2),
  (i >> 1) % 2,
  300 + ((i * 37) % 310),
  Number(i % 7 === 0),
]);
const csv = (header, row) => [header, ...rows.map(row)].join("\n");
const files = {
  "usual.csv": csv("Subject,Comp,RT,Error", ([s, c, rt, e]) => [s, ["comp", "incomp"][c], rt, e]),
  "own.txt": csv("rt\tvp\tacc\tcongruent", ([s, c, rt, e]) =>
    [rt, s, 1 - e, ["yes", s === 1 ? "no" : "other"][c]].join("\t"),
  ),
};
const observed = 'obs <- dmcObservedData(read.csv("usual.csv"))\n';

test("own columns and codings give the same cost as the usual ones", async () => {
  const scored = "calculateCostValueRMSE(dmcSim(nDelta = 19), obs)";
  const own =
    'obs <- dmcObservedData("own.txt", columns = c("vp", "congruent", "rt", "acc"), compCoding = c("yes", "no"), errorCoding = c(1, 0))\n';
  expect((await score(written(own + scored, files))).cost).toEqual(
    (await score(written(observed + scored, files))).cost,
  );
});

test("a shipped data set ports without its trials, and says how to write them", async () => {
  const script = written(
    "fit <- dmcFitSubject(simonData, nTrl = 1000, subject = c(1, 2))\nplot(fit, simonData, subject = 1)\nsummary(fit)",
    files,
  );
  await expect(score(script)).rejects.toThrow("write.csv(DMCfun::simonData$data");
  expect((await score(script, { data: script.replace("analysis.R", "usual.csv") })).cost.value).toBeGreaterThan(0);
});

test("a model of a shipped data set's raw trials ports without them", async () => {
  const script = written(
    "d <- subset(flankerData$data, Subject == 1)\nfit <- dmcFit(dmcObservedData(d, nDelta = 4), nDelta = 4)",
    files,
  );
  await expect(score(script)).rejects.toThrow("write.csv(DMCfun::flankerData$data");
  expect((await port(script)).spec.cost.nDelta).toBe(4);
});

test("fixed values are the start for the simplex, clamped, and the middle for DE", async () => {
  const fixed = "fixedFit = list(aaShape = TRUE, sigm = FALSE), maxVals = list(aaShape = 2.5)";
  const simplex = await specOf(`fit <- dmcFit(flankerData, startVals = list(aaShape = 9), ${fixed})`);
  expect(simplex.parameters).toMatchObject({ aaShape: 2.5, sigm: { value: 4, range: [1, 10] } });
  expect(simplex.fit).toEqual({
    by: "average",
    optimizer: { name: "auto" },
    starts: { grid: { parameters: ["tau"], points: 10 } },
  });
  const evolution = await specOf(
    `fit <- dmcFitDE(flankerData, ${fixed}, deControl = list(itermax = 30))`,
    {},
    { keepOptimizer: true },
  );
  expect(evolution.parameters).toMatchObject({ aaShape: 1.75, sigm: 4 });
  expect(evolution.fit.optimizer).toEqual({ name: "de", strategy: 1, NP: 100, itermax: 30, VTR: 0 });
});

test("arguments in the order of 2021 are recognised", async () => {
  const spec = await specOf('fit <- dmcFitDE(flankerData, 1000, list(), list(), list(), 5, 19, vector(), 1, "SPE", 0)');
  expect(spec).toMatchObject({ cost: { name: "dmcfun_spe" }, parameters: { amp: { range: [10, 40] } } });
  expect(spec.model.spDist).toBeUndefined();
  const simulated = await specOf(
    "s <- dmcSim(20, 30, 0.5, 75, 1, 300, 30, 2, 3, 4, 100, 1000, 0, c(-75, 75), 0, 1, 2, c(0.2, 0.6))",
  );
  expect(simulated).toMatchObject({ model: { drDist: 1 }, parameters: { drShape: 2, drLower: 0.2 } });
});

test("several data sets share all but the freeCombined parameters, and their costs add", async () => {
  const both = written(`${observed}fit <- dmcFit(list(obs, obs), freeCombined = list(tau = TRUE, amp = TRUE))`, files);
  expect(Object.keys((await check(both)).free).slice(-3)).toEqual(["spShape", "amp.2", "tau.2"]);
  near(
    (await score(both)).cost.value,
    2 * (await score(written(`${observed}fit <- dmcFit(obs)`, files))).cost.value,
    1e-6,
  );
});

test("dmcSims gives a model for each point of its grid, and dmcSim simulates in DMCfun's columns", async () => {
  const script = written("sims <- dmcSims(list(tau = c(30, 60), amp = c(10, 20), nTrl = 25))\nplot(sims)");
  expect((await check(script, { model: "sims[[2]]" })).free).toMatchObject({ tau: 60, amp: 10 });
  const { trials } = await simulate(script);
  expect(Object.keys(trials).sort()).toEqual(["Comp", "Error", "RT", "Subject"]);
  expect(trials.RT).toHaveLength(50);
});

test.each([
  ["dmcFit(obs, nDelta = 9)", /nDelta = 19, but the model has nDelta = 9/],
  ["dmcFit(obs, tDelta = 2)", /tDelta/],
  ['dmcFit(obs, costFunction = "gs")', /keepRaw = TRUE/],
  ["dmcFit(obs, costFunction = function(resTh, resOb) 1)", /costFunction of your own/],
  ["dmcFit(obs, startVals = list(bnd = 50))", /"bnd".*bnds/],
  ["dmcFitSubject(obs, subjects = 3)", /subjects names 3/],
  ["simData(101, rep(0.5, 10), seq(0, 2, 0.01), NULL)", /multiple of the 2 conditions/],
  ["simData(100, rep(0.5, 5), seq(1, 2, 0.01), NULL)", /start at 0/],
])("%s is refused", (call, pattern) => expectRefusal(written(observed + call, files), pattern, 2));

test("estDstarM keeps its ties, fixed values, limits and splits", async () => {
  const script = written(
    `tt <- seq(0, 2, 0.02)
d <- transform(read.csv("usual.csv"), time = RT / 1000, correct = 1 - Error)
restr <- matrix(1:5, 5, 2); restr[2, 2] <- 6
res <- estDstarM(time ~ correct + Comp, d, tt, restr, fixed = matrix(c("sz1", 0.1, "z1", "a1 / 2"), 2), splits = 1:2, lower = c(0.5, 0, 0.1, 0.1, 0))
nd <- estND(res)
plot(estObserved(res, nd))`,
    files,
  );
  const { spec, files: made } = await port(script);
  expect(spec.parameters).toMatchObject({ a1: { range: [0.5, 2] }, v2: { range: [0, 6] }, z1: "a1 / 2", sz1: 0.1 });
  expect(Object.keys((await check(script)).free)).toEqual(["a1", "v1", "sv1", "v2"]);
  expect(spec.cost).toMatchObject({
    name: "dstarm",
    step: 0.02,
    to: 2,
    splits: { levels: { comp: "1", incomp: "2" } },
  });
  expect(made["trials.csv"].split("\n")[1]).toBe("0.3,lower,comp");
  expect((await score(script)).cost.value).toBeGreaterThan(0);
});

test("a D*M fit to simulated trials is the main model only once they are passed", async () => {
  const script = written(
    "tt <- seq(0, 2, 0.02)\ndat <- simData(40, c(1, 2, 0.5, 0.5, 0.5), tt, dbeta(tt, 10, 30))\nres <- estDstarM(data = dat, tt = tt)",
    { "d.csv": csv("rt,response,condition", ([, , rt, e]) => [rt / 1000, e ? "lower" : "upper", 1]) },
  );
  expect((await port(script)).models).toEqual(["res", "dat"]);
  expect((await score(script, { data: script.replace("analysis.R", "d.csv") })).cost.name).toBe("dstarm");
});
