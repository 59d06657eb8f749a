import { chmodSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { parseExpression } from "@firstpass/spec";
import { expect, test } from "vitest";
import { pythonCode } from "../packages/adapters/pyddm/src/write-python.ts";
import { rCode } from "../packages/adapters/r/src/write.ts";
import { check, exportScript, port, toDmcfunUnits, toDriftdmUnits } from "../packages/cli/src/node.ts";
import { ask, example, firstpass, scratch } from "./support/command.ts";

const ported = async (spec, to, options = {}, edit = (script) => script) => {
  const { script, language } = await exportScript(spec, { to, ...options });
  return (await port({ name: language === "R" ? "model.R" : "model.py", content: edit(script) })).spec;
};
const valuesOf = ({ parameters }) =>
  Object.fromEntries(Object.entries(parameters).map(([name, one]) => [name, one.value ?? one]));
const closeTo = (values) =>
  Object.fromEntries(Object.entries(values).map(([name, value]) => [name, expect.closeTo(value, 9)]));
const data = {
  rt: [0.5, 0.6, 0.7, 0.8],
  response: ["upper", "lower", "upper", "lower"],
  F: ["one", "one", "two", "two"],
};
const tied = {
  model: "ddm",
  factors: { F: ["one", "two"] },
  parameters: {
    a: { by: "F", levels: { one: { value: 1, range: [0.5, 2] }, two: "1.5 * a.one" } },
    v: { value: 2, range: [0, 6] },
    t0: 0.3,
  },
};

test("DMC's units are converted both ways", async () => {
  const values = { muc: 3.5, b: 0.55, non_dec: 0.31, sd_non_dec: 0.03, tau: 0.07, a: 2.2, A: 0.12, alpha: 3 };
  const inDmcfun = toDmcfunUnits(values);
  expect(valuesOf(await ported({ model: "dmc", parameters: values }, "dmcfun"))).toMatchObject(closeTo(inDmcfun));
  const { A, ...others } = toDriftdmUnits(inDmcfun);
  const back = await ported({ model: { name: "dmcfun", spDist: 1 }, parameters: inDmcfun }, "driftdm");
  expect(valuesOf(back)).toMatchObject(closeTo(others));
  expect(back.inputs.A.levels).toEqual(closeTo({ comp: A, incomp: -A }));
});

test("ties, fixed values and ranges reach dRiftDM's fit, with the bound as half the separation", async () => {
  const spec = await ported(tied, "driftdm", { data }, (script) =>
    script.replace("run_fit <- FALSE", "run_fit <- TRUE"),
  );
  expect(spec.parameters).toEqual({
    muc: { value: 2, range: [0, 6] },
    b: { value: 0.5, range: [0.25, 1] },
    non_dec: 0.3,
  });
  expect(spec.inputs.b.levels).toEqual({ one: "b", two: "1.5 * b" });
});

test.each(["rtdists", "pyddm"])("the free parameters and their ranges reach %s", async (to) => {
  const { parameters } = await ported(tied, to, { data });
  expect(parameters).toMatchObject({ a_one: { value: 1, range: [0.5, 2] }, v: { value: 2, range: [0, 6] } });
  expect(Object.values(parameters).filter((one) => one.range)).toHaveLength(2);
});

test("a drift that changes sign with the stimulus is one parameter in ggdmc", async () => {
  const spec = {
    ...tied,
    parameters: { a: 1, v: { value: 2 }, t0: { value: 0.3 } },
    inputs: { v: 'if(F == "one", v, -v)' },
  };
  const back = await ported(spec, "ggdmc");
  expect(back.factors).toEqual({ F: ["one", "two"] });
  expect(back.parameters.v.value).toBe(2);
  expect(back.inputs.v.levels).toEqual({ one: "v", two: "-v" });
});

test("priors reach ggdmc", async () => {
  const prior = { name: "gamma", shape: 3, scale: 0.4, lower: 0.3 };
  const spec = await ported({ ...tied, parameters: { ...tied.parameters, a: { value: 1, prior } } }, "ggdmc", { data });
  expect(spec.parameters.a.prior).toEqual(prior);
});

test("PyDDM gets the trials that have no response", async () => {
  const spec = { ...tied, observation: { horizon: 2 }, data: { timeouts: { deadline: 2 } } };
  const late = { rt: [...data.rt, null], response: [...data.response, null], F: [...data.F, "two"] };
  const { files } = await exportScript(spec, { to: "pyddm", data: late, trialsFile: "trials.csv" });
  expect(files["trials.csv"]).toContain("1,two,NA,NA\n");
  expect((await exportScript(spec, { to: "rtdists", data: late })).differences.join()).toMatch(
    /1 trials without a response/,
  );
});

const diffusion = (options) => ({ model: { name: "diffusion", ...options } });

test.each([
  ["ggdmc", tied, /tie between a\.one, a\.two/],
  ["ggdmc", { model: "lba", parameters: { st0: 0.1 } }, /st0/],
  ["ggdmc", { model: { name: "lba", distribution: "gamma" } }, /gamma rates/],
  ["rtdists", { model: "dmc" }, /drift that changes with time/],
  ["rtdists", diffusion({ nonDecision: { normal: [0.3, 0.02] } }), /non-decision time that is neither/],
  ["rtdists", { model: "ddm", observation: { horizon: 2, lapse: { share: 0.02 } } }, /lapses/],
  ["driftdm", diffusion({ drift: "1 - x" }), /depends on the evidence/],
  ["driftdm", { model: "ddm", parameters: { d: 0.02 } }, /depends on the response/],
  ["driftdm", { model: "lba" }, /rtdists or ggdmc/],
  ["pyddm", { model: "ddm", parameters: { sv: 1 } }, /varies across trials/],
  ["pyddm", { model: "cswald" }, /the model cswald/],
  ["dmcfun", { model: "ssp" }, /only DMC/],
  ["dmcfun", { model: "dmc", parameters: { muc: { by: "Cond" } } }, /difference in drc/],
  ["hddm", { model: "ddm" }, /cannot be written for "hddm"/],
])("%s refuses what it cannot express: %#", (to, spec, message) =>
  expect(exportScript(spec, { to })).rejects.toMatchObject({
    name: "InputError",
    message: expect.stringMatching(message),
  }),
);

test("a moving bound goes to im_zero, or comes with a warning", async () => {
  const collapsing = (options) =>
    exportScript(diffusion({ bound: { shape: "hyperbolic" }, ...options }), { to: "driftdm" });
  expect((await collapsing({})).script).toContain('solver = "im_zero"');
  expect((await collapsing({ start: 0.2 })).differences.join()).toMatch(/Expect large errors/);
});

test.each(["driftdm", "dmcfun", "ggdmc", "rtdists", "pyddm"])("users' text stays text in %s", async (to) => {
  const text = (k) => `${k}"'\`\\\n\r\u2028\u0000INJECTED(${k})#`;
  const isConflict = to === "dmcfun";
  const spec = {
    title: text(0),
    model: isConflict
      ? { name: "dmc", congruency: { factor: text(1), signs: { [text(2)]: 1, [text(3)]: -1 } } }
      : "ddm",
    factors: { [text(1)]: [text(2), text(3)] },
    responses: [text(4), text(5)],
    parameters: { [text(6)]: { value: 0.7, range: [0.5, 2] } },
    inputs: { [isConflict ? "b" : "a"]: `\`${text(6).replaceAll(/[\\`]/g, "\\$&")}\`` },
  };
  const { script, language } = await exportScript({ name: `${text(7)}.json`, content: JSON.stringify(spec) }, { to });
  const code = script.replaceAll(/^#.*$/gm, "").replaceAll(/"(?:[^"\\\n]|\\.)*"/g, "");
  expect(code).not.toMatch(/INJECTED\(|["`'\\](?<!#.*)/);
  expect(script).not.toMatch(/(?!\n)\p{C}|\u2028/u);
  await expect(check({ name: language === "R" ? "model.R" : "model.py", content: script })).resolves.toBeDefined();
});

test.each([
  ["-a^2 + (-a)^2", "-a^2 + (-a)^2", "-a ** 2 + (-a) ** 2"],
  ["a - (b - c) / (b * c)", "a - (b - c) / (b * c)", "a - (b - c) / (b * c)"],
  ["2 * if(a > 1, t, 0)", "2 * (if (a > 1) t else 0)", "2 * (t if a > 1 else 0)"],
  [
    "if(x > 1 & !(a == 2), 1, b)",
    "ifelse(x > 1 & !(a == 2), 1, b)",
    "np.where(np.logical_and(x > 1, not a == 2), 1, b)",
  ],
  ["(t > a) - min(t, a, b)", "(t > a) - pmin(t, a, b)", "(1 if t > a else 0) - np.minimum(t, np.minimum(a, b))"],
  ["dgamma(t, a, b)", "dgamma(t, a, b)", "stats.gamma.pdf(t, a, 0, 1 / b)"],
])("%s is written as R and as Python", (text, inR, inPython) => {
  expect(rCode(parseExpression(text))).toBe(inR);
  expect(pythonCode(parseExpression(text), (name) => name, ["x"])).toBe(inPython);
});

test("the command writes the script and its trials, names the differences, and overwrites nothing", () => {
  const folder = scratch();
  const args = ["export", example("dmc.yaml"), "--to", "dRiftDM", "--subject", "1", "--out", join(folder, "dmc.R")];
  const { status, stderr } = firstpass(args);
  expect([status, readdirSync(folder)]).toEqual([0, ["dmc-trials.csv", "dmc.R"]]);
  expect(stderr).toMatch(/stops at 99.9%/);
  expect(readFileSync(join(folder, "dmc.R"), "utf8")).toMatch(/^# - dRiftDM's kfe stops at 99.9%/m);
  const cost = (...model) => ask(["score", ...model]).cost.value;
  expect(cost(join(folder, "dmc.R"))).toBeCloseTo(cost(example("dmc.yaml"), "--subject", "1"), 3);
  expect(firstpass(args)).toMatchObject({ status: 2, stderr: expect.stringMatching(/exists/) });
});

test.each([
  ["R is absent", undefined, 2, /needs R, but .*Rscript was not found/],
  ["the package is absent", "exit 77", 2, /rtdists is not installed.*install\.packages/],
  ["the script fails", "echo 'Error in pLBA' >&2; exit 1", 1, /R said:\nError in pLBA/],
  ["the script gives too little", "echo 0.5 > cdfs.txt", 1, /did not give a CDF for every/],
])("crosscheck --with says so if %s", (_, body, status, message) => {
  const folder = scratch(body ? { Rscript: `#!/bin/sh\n${body}\n` } : {});
  if (body) chmodSync(join(folder, "Rscript"), 0o755);
  const env = { ...process.env, FIRSTPASS_RSCRIPT: join(folder, "Rscript") };
  const result = firstpass(["crosscheck", example("lba.yaml"), "--with", "rtdists"], { env });
  expect(result).toMatchObject({ status, stderr: expect.stringMatching(message) });
});
