import { expect, test } from "vitest";
import { check, port, predict, score, simulate } from "../packages/cli/src/node.ts";
import { near } from "./support/driftdm.ts";
import { expectRefusal, specOf, written } from "./support/r-scripts.ts";

const lba = (
  more = "",
) => `m <- model.dmc(list(A = "1", B = "1", mean_v = "M", sd_v = "1", t0 = "1", st0 = "1"), constants = c(sd_v = 1, st0 = 0)${more})
p <- c(A = 0.5, B = 0.6, mean_v.true = 2.5, mean_v.false = 1, t0 = 0.2)
`;
const cran = (pMap = 'B = "1"', more = "") =>
  `m <- BuildModel(list(A = "1", ${pMap}, t0 = "1", mean_v = "M", sd_v = "1", st0 = "1"), c("r1", "r2"), match.map = list(M = list(s1 = 1, s2 = 2)), ${more || 'list(S = c("s1", "s2"))'})\n`;
const subjects = {
  "d.csv": `s,S,R,RT\n${[1, 2, 3].flatMap((s) => ["s1,r1,0.5", "s2,r2,0.6", "s1,r2,0.7"].map((row) => `${s},${row}`)).join("\n")}`,
};

test("the generations name and order parameters differently", async () => {
  const factors = 'list(S = c("s1", "s2"), F = c("f1", "f2"))';
  const older = Object.keys((await check(written(cran('B = c("F", "R")', factors)))).free);
  expect(older.slice(0, 6)).toEqual(["A", "B.f1.r1", "B.f2.r1", "B.f1.r2", "B.f2.r2", "t0"]);
  const newer = `library(ggdmcModel)\nm <- BuildModel(list(A = "1", B = "R", t0 = "1", mean_v = c("M", "F", "S"), sd_v = "1", st0 = "1"), c("r1", "r2"), ${factors})`;
  expect(Object.keys((await check(written(newer))).free).slice(0, 5)).toEqual([
    "A",
    "B",
    "mean_v.s1.f1.false",
    "mean_v.s1.f1.true",
    "mean_v.s1.f2.false",
  ]);
});

test.each([
  [cran('B = c("R", "S")'), /must come last/],
  [cran('B = "E"'), /"E", which is no factor/],
  [cran('B = "1"', 'list(S = c("s1", "s2"), F = c("f1", "f10"))'), /"f1" is of "f10"/],
  [cran('B = "1"', 'list(S = c("s1", "s2"), F = c("s1", "x"))'), /"s1" is used twice/],
  [cran('B = "1"', 'list(S = c("s1", "s2")), constants = c(sdv = 1)'), /sdv is not a parameter/],
  ['m <- BuildModel(p_map = list(A = "1"), match_map = list(M = list(s1 = 1, s2 = 2)))', /not its number/],
  ['p <- prior.p.dmc(c(a = 1, b = 2), 1, dists = c("tnorm", "cauchy"))', /no distribution "cauchy"/],
  ["p <- BuildPrior(c(a = 1, b = 2), 1, lower = 0)", /lower has 1 values/],
])("ggdmc's refusals are kept: %#", (script, pattern) => expectRefusal(written(script), pattern, 1));

test("h.simulate.dmc takes tables of sizes and values, and adds covariates", async () => {
  const script = `${lba()}ps <- rbind(p, p * 1.1)[, 5:1]
d <- h.simulate.dmc(m, nsim = matrix(1:4, 2), ns = 2, ps = ps, subject.cv = data.frame(t0 = c(0, 1)), SSD = 0.2, staircase = 0.05)`;
  const { trials, parameters } = await simulate(written(script));
  expect(Object.keys(trials)).toEqual(["s", "S", "R", "RT"]);
  expect(trials.s.map((s, i) => s + trials.S[i]).join(" ")).toBe("1s1 1s2 1s2 1s2 2s1 2s1 2s2 2s2 2s2 2s2");
  near(parameters[1].B, 0.66, 1e-12);
  near(parameters[1].t0, 1.22, 1e-12);
  await expectRefusal(
    written(`${lba()}h.simulate.dmc(m, c(3, 4), ns = 2, ps = p)`),
    /nsim must be one number, or a matrix/,
    3,
  );
});

test.each(["NA", "0.05"])("a stop-signal design simulates its delays, with staircase = %s", async (step) => {
  const script =
    written(`m <- model.dmc(list(mu = "M", sigma = "1", tau = "1", muS = "1", sigmaS = "1", tauS = "1", tf = "1", gf = "1"),
  list(S = c("s1", "s2"), SS = c("GO", "SS")), c("NR", "r1", "r2"), list(M = list(s1 = "r1", s2 = "r2", s1 = "NR")), c(tf = 0, gf = 0), "exgss")
p <- c(mu.true = 0.5, mu.false = 0.6, sigma = 0.05, tau = 0.08, muS = 0.2, sigmaS = 0.03, tauS = 0.05)
d <- h.simulate.dmc(m, 30, ps = p, SSD = matrix(c(Inf, Inf, 0.25, 0.25), 1), staircase = ${step})`);
  const { trials } = await simulate(script);
  expect(Object.keys(trials)).toEqual(["s", "S", "SS", "R", "RT", "SSD"]);
  const delays = new Set(trials.SSD.filter((_, i) => trials.SS[i] === "SS"));
  expect(trials.RT).toHaveLength(120);
  expect(delays.size > 1).toBe(step !== "NA");
});

test("a script that recovers one subject and then a population holds both analyses", async () => {
  const script = written(`${lba()}prior <- prior.p.dmc(p, 1, rep(0, 5))
one <- run.dmc(samples.dmc(100, prior, data.model.dmc(simulate(m, 20, p.vector = p), m)))
population <- prior.p.dmc(p, p / 10, rep(0.01, 5))
group <- h.simulate.dmc(m, 10, ns = 4, p.prior = population)
round(colMeans(attr(group, "parameters")), 2)
scales <- prior.p.dmc(p * 0 + 1, 1, dists = rep("beta", 5))
all <- h.samples.dmc(100, prior, data.model.dmc(group, m), list(prior, scales))
all <- h.run.dmc(all, p.migrate = 0.1, gamma.mult = NA)`);
  const { models, spec } = await port(script, { keepOptimizer: true });
  expect(models).toEqual(["one", "all"]);
  expect(spec.sample).toEqual({ by: "hierarchy", sampler: { name: "de-mcmc", migration: 0.1, gamma: "random" } });
  expect(spec.parameters.A.population).toMatchObject({ name: "tnorm", lower: 0, scale: { name: "beta" } });
  const { parameters } = await simulate(script);
  for (const { A } of parameters) near(A, 0.5, 0.25);
  expect((await simulate(script, { model: "one" })).trials.RT).toHaveLength(40);
  await expect(score(script)).rejects.toThrow(/simulates its trials/);
});

test("a loop over subjects is one analysis of those subjects", async () => {
  const script = `${lba()}dmi <- data.model.dmc(read.csv("d.csv"), m)
fits <- list()
for (i in 2:3) fits[[i - 1]] <- run.dmc(samples.dmc(100, prior.p.dmc(p, 1), dmi[[i]]))`;
  const { models, files } = await port(written(script, subjects));
  expect(models).toEqual(["fits"]);
  expect(files["trials.csv"].match(/^\d/gm).join("")).toBe("222333");
  const apart = `${lba()}d <- read.csv("d.csv")
fits <- lapply(split(d, d$s), function(one) samples.dmc(100, prior.p.dmc(p, 1), data.model.dmc(one, m)))`;
  expect((await port(written(apart, subjects))).models).toEqual(["fits"]);
});

test("the newest generation's z is absolute and towards the correct response, whatever s is", async () => {
  const script =
    written(`m <- ggdmcModel::BuildModel(list(a = "1", v = "1", z = "1", d = "1", sz = "1", sv = "1", t0 = "1", st0 = "1", s = "1", precision = "1"),
  constants = c(d = 0, sz = 0, sv = 0, st0 = 0, s = 2, precision = 3), type = "fastdm")
dat <- simulate(setDDM(m), 10, parameter_vector = c(z = 0.3, v = 2, t0 = 0.2, a = 3), n_subject = 1)`);
  const { cells } = await predict(script);
  const accuracy = Math.expm1(-2 * 0.3) / Math.expm1(-2 * 1.5);
  for (const { condition, response, p } of cells) near(p, condition[1] === response[1] ? accuracy : 1 - accuracy, 1e-6);
  expect((await simulate(script)).trials.C).toHaveLength(12);
});

test("the newest generation's hierarchy", async () => {
  const script = `library(ggdmc); library(ggdmcModel); library(ggdmcPrior)
m <- BuildModel()
p0 <- setNames(rep(1, m@npar), m@pnames)
flat <- BuildPrior(p0, p0 * 5, dists = rep("unif", m@npar))
priors <- set_priors(BuildPrior(p0, p0, rep(0, m@npar), dists = rep("tnorm", m@npar)), flat, flat)
fit0 <- StartSampling(BuildDMI(read.csv("d.csv"), m), priors, sub_migration_prob = 0.06, seed = 9)
fit1 <- RestartSampling(fit0, thin = 2)
gelman(RebuildHyper(fit1))`;
  const spec = await specOf(script, subjects);
  expect(spec).toMatchObject({ seed: 9, sample: { by: "hierarchy" } });
  expect(spec.parameters["mean_v.false"].population.location).toEqual({ name: "unif", lower: 1, upper: 5 });
});
