import { Registry } from "@firstpass/core";
import { describe, expect, test } from "vitest";
import { examine } from "../src/index.ts";
import { broken } from "./broken.ts";
import { registry, setting as full } from "./support.ts";

// Fewer models make for fewer cases.
const setting = {
  ...full,
  registry: new Registry([{ name: "few", models: [registry.get("models", "ddm")], solvers: full.trusted }]),
};

describe.each(Object.entries(broken))("%s", (kind, { sound, faults }) => {
  test.each(faults)("a fault fails: %s (%#)", async (property, fault, message) => {
    const candidate = { plugin: "broken", kind, component: { ...sound, ...fault } };
    const verdict = await examine(candidate, setting, kind === "samplers" ? 10 : 20, (name) => name === property);
    expect(verdict.passed).toBe(false);
    expect(verdict.findings).toMatchObject([{ property, status: "failed", message: expect.stringContaining(message) }]);
  });

  test("the component passes without them, and every property has one", async () => {
    const { passed, findings } = await examine({ plugin: "sound", kind, component: sound }, setting, 2);
    expect(passed).toBe(true);
    expect(new Set(faults.map(([property]) => property))).toEqual(new Set(findings.map(({ property }) => property)));
  });
});

test("a counterexample is shrunk to the part that matters", async () => {
  const [property, fault] = broken.solvers.faults.find(([name]) => name.includes("mirror"));
  const component = { ...broken.solvers.sound, ...fault };
  const { findings } = await examine(
    { plugin: "broken", kind: "solvers", component },
    setting,
    40,
    (name) => name === property,
  );
  expect(findings[0].counterexample.process).toMatchObject({ drift: 0, bound: 1, noise: 1, start: 0 });
  expect(findings[0].counterexample.process.nonDecisionLower).toBeDefined();
});

test("a new kind of process reaches its solver through its model", async () => {
  const rate = { name: "rate", description: "", domain: [0, Infinity], positive: true, value: 2, range: [0.5, 8] };
  const define = () => ({
    parameters: [rate],
    responses: ["go"],
    process: ({ values }) => ({ kind: "poisson", ...values }),
  });
  const solverWith = (factor) => ({
    name: "poisson",
    accepts: ({ kind }) => kind === "poisson" || "no",
    solve: (processes) =>
      processes.map(({ rate }) => ({
        responses: 1,
        error: 0,
        density: (_, times, out) => out.set(times.map((t) => (t < 0 ? 0 : factor(rate) * Math.exp(-rate * t)))),
        cdf: (_, times, out) => out.set(times.map((t) => (t < 0 ? 0 : -Math.expm1(-rate * t)))),
      })),
  });
  const own = { ...setting, registry: new Registry([{ name: "new", models: [{ name: "poisson", define }] }]) };
  const passes = async (component) => (await examine({ plugin: "new", kind: "solvers", component }, own, 20)).passed;
  expect(await passes(solverWith((rate) => rate))).toBe(true);
  expect(await passes(solverWith((rate) => Math.min(rate, 4)))).toBe(false);
});

test("options come from a schema's examples where it says too little", async () => {
  const gamma = registry.get("priors", "gamma");
  const options = { properties: { shapes: { type: "array" } }, required: ["shapes"] };
  const listed = { name: "listed", options, define: ({ shapes }) => gamma.define({ shape: shapes[0] }) };
  const verdictOn = (component) => examine({ plugin: "mine", kind: "priors", component }, setting, 2);
  expect((await verdictOn(listed)).findings).toMatchObject([
    { status: "failed", message: expect.stringContaining('"shapes"') },
  ]);
  expect((await verdictOn({ ...listed, options: { ...options, examples: [{ shapes: [2] }] } })).passed).toBe(true);
});
