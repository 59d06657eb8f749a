import { readR, readRDialect } from "@firstpass/adapter-r";
import { isInputError } from "@firstpass/core";
import { checkSpec, readDocument, Source } from "@firstpass/spec";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { refusalOf, requestOf } from "../../r/test/support.ts";
import driftdm from "../src/index.ts";

const rows = [1, 2].flatMap((id) =>
  ["comp", "incomp"].flatMap((cond) => [`${id},0.4,0,${cond}`, `${id},0.6,1,${cond}`]),
);
const contents = { "d.csv": ["ID,RT,Error,Cond", ...rows].join("\n") };
const read = (text, more) => readR(requestOf(`d <- read.csv("d.csv")\n${text}`, contents, more), [driftdm]);

async function main(text, more) {
  const ported = (await read(text, more)).at(-1);
  checkSpec(ported.spec, new Source());
  return ported;
}

const free = ({ parameters }) => Object.entries(parameters).filter(([, one]) => typeof one === "object");
const valuesOf = (spec) => Object.fromEntries(free(spec).map(([name, { value }]) => [name, value]));
const three = (instr) =>
  `m <- drift_dm(c(muc = 1, b = 2), c("x", "y", "z"), "own", ${JSON.stringify(instr)}, mu_fun = component_shelf()$mu_constant, b_fun = component_shelf()$b_constant)`;
const component = (slot, body) =>
  `f <- function(prms_model, prms_solve, ${slot === "x_fun" ? "x_vec" : "t_vec"}, one_cond, ddm_opts) { p <- prms_model; ${body} }\nm <- ratcliff_dm(dt = .05)\ncomp_funs(m)$${slot} <- f`;

describe("instructions", () => {
  test.each([
    ["muc ~ y", { "muc.x": 1, "muc.y": 1, b: 2 }, ["muc.x", "muc.y", "muc.x"]],
    ["muc ~ x", { "muc.x": 1, "muc.y": 1, b: 2 }, ["muc.x", "muc.y", "muc.y"]],
    ["muc <!> x", { muc: 1, b: 2 }, [1, "muc", "muc"]],
    ["muc ~ y => 5", { muc: 1, b: 2 }, ["muc", 5, "muc"]],
    [
      "muc ~\n muc ~ z + x => 3 + 4 # comment",
      { "muc.x": 4, "muc.y": 1, "muc.z": 3, b: 2 },
      ["muc.x", "muc.y", "muc.z"],
    ],
    ["b <!>\nmuc ~ y + z == sqrt((muc ~ x)) *\n (b ~ x)", { muc: 1 }, ["muc", "sqrt(muc) * b", "sqrt(muc) * b"]],
  ])("%j", async (instr, values, inputs) => {
    const { spec } = await main(three(instr));
    expect(Object.entries(valuesOf(spec))).toEqual(Object.entries(values));
    expect(Object.values(spec.inputs.muc.levels)).toEqual(inputs);
  });

  test.each([
    ["mu ~ x", '"mu"'],
    ["muc ~ x => 1/2", "plain numbers"],
    ["muc ~ x == muc ~ y", "parentheses"],
    ["muc ~ x == (muc ~ x)", "itself"],
    ["muc ~ x == (muc ~ y)\nmuc ~ y == (muc ~ x)", "itself"],
    ["muc ~ x; b ~ x", "none of the forms"],
  ])("%j is refused", async (instr, word) => {
    const { reason, place } = await refusalOf(read(three(instr)));
    expect([place.line, reason]).toEqual([2, expect.stringContaining(word)]);
  });

  test("random ones end in a valid spec or a located error", async () => {
    const word = fc.constantFrom(
      "muc",
      "b",
      "x",
      "y",
      "z",
      "q",
      "~",
      "~!",
      "=>",
      "<!>",
      "==",
      ":=",
      "+",
      "*",
      "(",
      ")",
      "\n",
      "#",
      "2",
      "1e400",
      "(muc ~ x)",
      "(b ~ y)",
      "'",
      "log",
      "muc ~ y",
      "b ~",
    );
    await fc.assert(
      fc.asyncProperty(fc.array(word, { maxLength: 6 }), async (words) => {
        const ported = await read(three(words.join(" "))).catch((error) =>
          isInputError(error) && error.place.line === 2 ? [] : Promise.reject(error),
        );
        for (const { spec } of ported) checkSpec(spec, new Source());
      }),
      { numRuns: Number(process.env.FUZZ_RUNS ?? 150) },
    );
  });
});

describe("components", () => {
  test.each([
    ["mu_fun", "rep(p[['muc']], length(t_vec))", { drift: "muc" }],
    ["mu_fun", "t_vec[1] <- 1e-9; p['muc'] / sqrt(t_vec)", { drift: "muc / sqrt(t)" }],
    [
      "b_fun",
      "if (p[['b']] > 1) 0 * t_vec + 1 else p[['b']] - t_vec / 10",
      { bound: "if(b > 1, 0 * t + 1, b - t / 10)" },
    ],
    [
      "nt_fun",
      "d <- dunif(t_vec, p['non_dec'], p['non_dec'] + .2); d / sum(d) / prms_solve['dt']",
      { nonDecision: { uniform: ["non_dec", "non_dec + 0.2"] } },
    ],
    [
      "x_fun",
      "d <- dbeta(seq(0, 1, length.out = length(x_vec)), p['muc'], p['muc']); d / sum(d * prms_solve['dx'])",
      { start: { beta: "muc", range: [-1, 1] } },
    ],
  ])("%s: %s", async (slot, body, expected) => {
    expect((await main(component(slot, body))).spec.model).toMatchObject(expected);
  });

  test.each([
    ["cumsum(t_vec * p['muc'])", "closed form"],
    ["p['muc'] * t_vec / max(p['muc'] * t_vec)", "whole grid"],
    ["p['muc'] * rev(t_vec)", "formula"],
    ["p['muc'] * seq_along(t_vec)", "one formula"],
    ["p['muc']", "one number for each"],
    ["besselJ(t_vec, p['muc'])", "besselJ"],
    ["p[['mu']] + t_vec", '"mu"'],
  ])("%s is refused at its line", async (body, word) => {
    const { reason, place } = await refusalOf(read(component("mu_fun", body)));
    expect([place.line, reason]).toEqual([2, expect.stringContaining(word)]);
  });

  test("a slope that does not belong to the bound is reported", async () => {
    const { differences } = await main(component("b_fun", "p['b'] * exp(-t_vec)"));
    expect(differences.join()).toMatch(/wrong for moving bounds.*dt_b_fun is not/);
  });
});

describe("fits", () => {
  const model = 'm <- ratcliff_dm(); conds(m) <- c("comp", "incomp"); m <- modify_flex_prms(m, "muc + b ~")\n';
  const upper = "upper = c(9, 9, 9)";

  test.each([
    ["c(1, 2, 3)", [1, 1, 2, 2, 3]],
    ["c(non_dec = 3, b = 2, muc = 1)", [1, 1, 2, 2, 3]],
    ["list(default_values = c(1, 2, 3), incomp = c(b = 4))", [1, 1, 2, 4, 3]],
    ["c(muc.comp = 1, muc.incomp = 2, b.comp = 3, b.incomp = 4, non_dec = 5)", [1, 2, 3, 4, 5]],
    ["get_lower_upper(m)$lower", [0.5, 0.5, 0.15, 0.15, 0.15]],
  ])("lower = %s", async (lower, expected) => {
    const { spec } = await main(`${model}f <- estimate_dm(m, d, lower = ${lower}, ${upper})`);
    expect(free(spec).map(([, { range }]) => range[0])).toEqual(expected);
  });

  test.each([
    [`estimate_dm(m, d, lower = c(muc = 1), ${upper})`, "b.comp"],
    ["estimate_dm(m, d, optimizer = 'nmkb')", "both lower and upper"],
    ["estimate_dm(m, d[-1], 'agg_c')", "ID column"],
    ["estimate_dm(m, transform(d, RT = RT * 10))", "t_max"],
    ["estimate_dm(m, transform(d, RT = RT * 1000))", "milliseconds"],
    ["estimate_dm(m, transform(d, Error = Error + 1))", "only 0 and 1"],
    ["estimate_dm(m, d[-(1:2), ])", "ID 1"],
  ])("%s is refused", async (call, word) => {
    expect((await refusalOf(read(`${model}f <- ${call}`))).reason).toContain(word);
  });

  test("the script's optimizer is kept on request", async () => {
    const script = `${model}f <- estimate_dm(m, d, lower = 1:3 / 10, ${upper}, control = list(NP = 30, trace = 1), seed = 4)`;
    expect((await main(script)).spec).toMatchObject({ fit: { by: "subject", optimizer: { name: "auto" } }, seed: 4 });
    expect((await main(script, { keepOptimizer: true })).spec.fit.optimizer).toEqual({ name: "de", NP: 30 });
  });

  test("attached data are pooled, and raise t_max", async () => {
    const { spec } = await main(
      "m <- dmc_dm(obs_data = d, t_max = .5, dt = .25); f <- dRiftDM:::estimate_classical(m, 'BFGS')",
    );
    expect([spec.fit.by, spec.observation.horizon]).toEqual(["pooled", 0.75]);
  });

  test("a loop over participants is one fit for each", async () => {
    const loop = `${model}fits <- list()\nfor (id in unique(d$ID)) { obs_data(m) <- d[d$ID == id, ]; fits[[id]] <- estimate_model(m, 1:3 / 10, c(9, 9, 9)) }`;
    const { name, spec, tables } = await main(loop);
    expect([name, spec.fit.by, tables[0].rows]).toEqual(["fits", "subject", 8]);
    expect((await main(`d <- ulrich_simon_data\n${loop}`)).missingData).toContain(
      "write.csv(dRiftDM::ulrich_simon_data",
    );
  });

  test("a hierarchy has dRiftDM's priors", async () => {
    const { spec } = await main("f <- estimate_dm(dmc_dm(), d, 'hier_b', lower = c(muc = 0), rates = c(muc = 4))");
    const location = { name: "tnorm", mean: 4, sd: 4, lower: 0 };
    expect(spec.parameters.muc.population).toEqual({
      name: "tnorm",
      lower: 0,
      location,
      scale: { name: "gamma", shape: 1, scale: 0.25 },
    });
  });

  test("a model and the fits that lead to the last are listed once", async () => {
    const all = await read(
      "m <- dmc_dm()\nrough <- estimate_dm(m, d)\nfits <- estimate_dm(m, d, start_vals = coef(rough))",
    );
    expect(all.map(({ name }) => name)).toEqual(["fits"]);
  });

  test("the last fit is the main model, and what follows from it is skipped", async () => {
    const all = await read(
      "a <- dmc_dm()\nf <- estimate_dm(a, d)\nb <- ssp_dm()\ncoef(a) <- colMeans(coef(f)[-1])\ns <- simulate_data(a, n = 5)",
    );
    expect(all.map(({ name }) => name)).toEqual(["b", "f"]);
    expect(all[0].skipped.map(({ line }) => line)).toEqual([5, 6]);
  });
});

describe("simulation", () => {
  test("a recovery study simulates first, and fits what it is then given", async () => {
    const script =
      "true <- dmc_dm(); coef(true)['A'] <- .2\ns <- simulate_data(true, n = 50)\nf <- estimate_dm(dmc_dm(), s)";
    expect(await main(script)).toMatchObject({ name: "true", spec: { simulate: { trials: 50 } } });
    const withData = await readR(requestOf(script, contents, { data: ["d.csv"] }), [driftdm]);
    expect([withData.at(-1).name, withData.at(-1).tables[0].rows]).toEqual(["f", 8]);
  });

  test("seeded parameter draws are R's", async () => {
    // set.seed(1); runif(2, 1, 3)
    const { spec } = await main(
      "m <- ratcliff_dm(); p <- simulate_values(c(muc = 1, b = .3, non_dec = .2), c(muc = 3, b = .6, non_dec = .4), 2, seed = 1)\ns <- simulate_data(m, n = 9, df_prms = p)",
    );
    expect(spec.simulate.table.map(({ muc }) => muc.toFixed(6))).toEqual(["1.531017", "1.744248"]);
    expect(Object.keys(spec.simulate.columns)).toEqual(["RT", "Error", "Cond", "ID"]);
  });
});

describe("the dialect", () => {
  function port(text) {
    const { value, source } = readDocument(text, "model.yaml");
    return readRDialect(value, requestOf(text, contents, { file: "model.yaml" }), source, [driftdm]);
  }

  test("gives the spec that the script gives", async () => {
    const json = {
      dialect: ["dRiftDM"],
      model: ["dmc_dm"],
      var_start: [false],
      instr: ["muc ~"],
      t_max: [2],
      obs_data: ["d.csv"],
      approach: ["sep_b"],
      lower: { muc: [0], b: ["-Inf"] },
    };
    const script =
      "model <- estimate_dm(dmc_dm(var_start = FALSE, instr = 'muc ~', t_max = 2), d, 'sep_b', lower = c(muc = 0, b = -Inf))";
    const [{ spec, tables }, expected] = [(await port(JSON.stringify(json))).at(-1), await main(script)];
    expect([spec, tables]).toEqual([expected.spec, expected.tables]);
  });

  test("takes components by name or as code", async () => {
    const code = "function(prms_model, prms_solve, t_vec, one_cond, ddm_opts) prms_model[['v']] + t_vec";
    const [{ spec }] = await port(
      `dialect: driftdm\nprms_model: { v: 1, b: 1 }\nconds: a\nmu_fun: "${code}"\nb_fun: b_constant\nn: 7`,
    );
    expect(spec).toMatchObject({ model: { drift: "v + t", bound: "b" }, simulate: { trials: 7 } });
  });

  test.each(["tmax: 2", "instr: mu ~", "coef: [1, 2]"])("%s is refused at its line", async (line) => {
    expect((await refusalOf(port(`dialect: dRiftDM\nmodel: dmc_dm\n${line}\ndt: 0.01`))).place.line).toBe(3);
  });
});
