import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { call, check, fit, port, predict, score, simulate } from "../packages/cli/src/node.ts";
import { firstpass, root } from "./support/command.ts";
import { near, readJson } from "./support/driftdm.ts";
import { expectRefusal, specOf, written } from "./support/r-scripts.ts";

const folder = join(root, "tests/r-scripts");
const files = { "trials.csv": readFileSync(join(folder, "trials.csv"), "utf8") };

test.each(Object.entries(readJson(join(folder, "peer.json"))))(
  "%s has R's likelihood and optimum",
  async (name, [atStart, atBest]) => {
    const { yaml, files: made } = await port(join(folder, name));
    const spec = written(yaml, made, "ported.yaml");
    near((await score(spec)).cost.value, atStart, 1e-3);
    if (atBest === undefined) return;
    const { fits } = await fit(spec, { threads: 1 });
    expect(fits.reduce((sum, { cost }) => sum + cost.value, 0)).toBeLessThan(atBest + 1e-3);
  },
);

test("subjects and conditions keep their names, and n1PDF's orders become one condition", async () => {
  expect(JSON.stringify(await score(join(folder, "rtdists-subjects.R")))).toMatch(/"ann".*"bob"/);
  expect((await port(join(folder, "rtdists-loop.R"))).spec.inputs.v).toEqual({
    by: ["condition"],
    levels: { easy: "v1", hard: "v2" },
  });
  const { spec, differences } = await port(join(folder, "rtdists-n1pdf.R"));
  expect(spec.factors).toBeUndefined();
  expect(spec.inputs.mean_v).toEqual({ by: ["R"], levels: { 1: "v1", 2: "v2" } });
  expect(differences.join()).toMatch(/tiny densities/);
});

const fitting = (body, search = "nlminb(c(a = 1, v = 1), objective)") => `d <- read.csv("trials.csv")
objective <- function(p) { dens <- function(v = p["v"]) ddiffusion(d$rt, d$response, p["a"], v, 0.2); ${body} }
fit <- ${search}`;

test.each([
  ["-sum(log(0.98 * dens() + 0.01))", /not a multiple of the log likelihood/],
  ["-sum(log(dens()) * ifelse(d$level == 'easy', 1, 2))", /not a multiple of the log likelihood/],
  ["-sum(log(dens())) + p['v']^2", /penalty or prior/],
  ["sum(log(dens()))", /minimises the likelihood/],
  ["if (p['v'] > 0) -sum(log(dens())) else -sum(log(dens(0)))", /differently depending on v > 0/],
])("an objective like %s is refused", (body, pattern) => expectRefusal(written(fitting(body), files), pattern, 3));

test("guards become limits, and random starts need no seed", async () => {
  const body = "if (any(p < 0) || p['a'] > 4) return(Inf); -sum(log(dens()))";
  const { parameters } = await specOf(fitting(body, "optim(c(a = runif(1, 1, 2), v = 1), objective)"), files);
  expect(parameters.a.range).toEqual([0, 4]);
  expect(parameters.v).toEqual({ value: 1, range: [0, Infinity] });
});

test("dcswald in an objective is the model cswald, whose trials may be simulated", async () => {
  const script = written(`library(bmm)
dat <- rcswald(n = 50, drift = 2, bound = 1.6, ndt = 0.3)
fit <- optim(c(v = 2, b = 1.5), function(p) -sum(dcswald(dat$rt, dat$response, p[1], p[2], 0.25, version = "crisk")))`);
  expect((await check(script)).free).toEqual({ a: 1.6, v: 2, t0: 0.3 });
  const { trials } = await simulate(script);
  const data = written(
    ["rt,response", ...trials.rt.map((rt, i) => `${rt},${trials.response[i]}`)].join("\n"),
    {},
    "drawn.csv",
  );
  const logs = call("dcswald", {
    rt: trials.rt,
    response: trials.response.map(Number),
    drift: 2,
    bound: 1.5,
    ndt: 0.25,
    version: "crisk",
  });
  near((await score(script, { data })).cost.value, -logs.reduce((sum, one) => sum + one), 1e-6);
});

test("a fit whose start values need absent trials is skipped, and the draws still port", async () => {
  const { models, skipped } = await port(
    written(`d <- rdiffusion(9, 1, 2, 0.3)
optim(c(1, 1, min(d$rt) / 2), function(p, d) -sum(log(ddiffusion(d, a = p[1], v = p[2], t0 = p[3]))), d = d)`),
  );
  expect(models).toEqual(["d"]);
  expect(skipped).toMatchObject([{ line: 2, reason: expect.stringContaining("start values") }]);
});

test("rdiffusion and rLBA with fixed values are models", async () => {
  const [upper] = (await predict(written("x <- rdiffusion(10, a = 2, v = 0.5, t0 = 0.3, z = 0.6)"))).cells;
  near(upper.p, Math.expm1(-2 * 0.5 * 0.6) / Math.expm1(-2 * 0.5 * 2), 1e-6);
  const spec = await specOf(
    "x <- rtdists::rLBA(30, A = 0.5, b = rep(c(1, 2), c(10, 20)), t0 = 0.2, mean_v = c(2, 1, 1), sd_v = 1)",
  );
  expect(spec.responses).toHaveLength(3);
  expect(spec.simulate.trials).toEqual({ 1: 10, 2: 20 });
});

test("call prints what a script of distribution functions and priors prints", () => {
  const script = written(`library(ddModel)
params <- c(a = 1, v = 1.5, zr = 0.5, d = 0, sz = 0, sv = 0, t0 = 0.15, st0 = 0, s = 1, precision = 3)
round(pfastdm(30, params[sort(names(params))], is_lower = TRUE, debug = TRUE), 4)
print_prior(BuildPrior(p0 = c(B = 1, A = 2), p1 = c(3, 4), dist = c("beta", "tnorm")))
nrow(bmm::rcswald(7, 2, 1, 0.3))`);
  const { stdout } = firstpass(["call", script, "--seed", "3"]);
  expect(stdout).toMatch(
    new RegExp(`^\\[1\\] ${(1 / (1 + Math.exp(1.5))).toFixed(4)}\\n.*\\n1 +A +tnorm +2 +4.*\\n2 +B.*\\n\\[1\\] 7\\n$`),
  );
});
