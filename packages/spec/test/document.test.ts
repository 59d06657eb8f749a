import { describe, expect, test } from "vitest";
import { parse } from "yaml";
import { checkSpec, parseSpec, printSpec } from "../src/index.ts";

const read = (text) => parseSpec(text, "m.yaml").spec;

describe("short forms and other languages' writers", () => {
  const normal = {
    firstpass: 1,
    model: { name: "ddm" },
    factors: { block: ["01"], key: ["y", "no"], open: [] },
    parameters: { a: { range: [0.001, Infinity] }, v: { by: ["key"] }, sv: {}, t0: 0.3 },
    observation: { horizon: 2, conditional: true },
  };

  test("as a person writes it", () => {
    const text = `
model: ddm
factors: {block: 01, key: [y, no], open: }
parameters: {a: [1e-3, .inf], v: {by: key}, sv: {}, t0: 0.3}
observation: {horizon: 2, conditional: yes, floor: }`;
    expect(read(text)).toEqual(normal);
  });

  test("as jsonlite writes it, with every scalar in a list", () => {
    const text = `{"model":["ddm"],"factors":{"block":["01"],"key":["y","no"],"open":[]},
      "parameters":{"a":{"range":[0.001,"Inf"]},"v":{"by":["key"]},"sv":[],"t0":[0.3]},"observation":{"horizon":[2],"conditional":[true]}}`;
    expect(read(text)).toEqual(normal);
  });

  test("as copied from a page, with no-break spaces", () => {
    expect(read("model:\u00a0ddm\nparameters:\n\u00a0\u00a0a:\u00a01")).toMatchObject({ parameters: { a: 1 } });
  });

  test("a printed spec reads back the same, here and under YAML 1.1", () => {
    const spec = { ...normal, observation: { floor: 1e-8 }, solver: { name: "auto", tolerance: 1e-7 } };
    expect(read(printSpec(spec))).toEqual(spec);
    expect(printSpec(spec)).toContain("1.0e-8");
    expect(checkSpec(parse(printSpec(spec), { version: "1.1" }))).toEqual(spec);
  });
});

describe("faults", () => {
  test.each([
    [
      "model: ddm\nparamters: {}",
      /m.yaml, line 2, column 1: paramters: unknown key "paramters". Did you mean "parameters"/,
    ],
    ["modle: ddm", /line 1.*Did you mean "model"/],
    ["model: ddm\nparameters:\n  a:\n    rnage: [1, 2]", /line 4.*parameters.a.rnage.*Did you mean "range"/],
    ["model: ddm\ndata: {unit: sec}", /line 2.*data.unit: "sec" is not known here/],
    ["model: ddm\nobservation: {horizon: -1}", /must be above 0, but is -1/],
    ["model: ddm\nparameters: {a: [1, 2, 3]}", /at most 2 items/],
    ["model: ddm\nmodel: lba", /line 2.*not valid YAML/],
    ["firstpass: 2\nmodel: ddm", /newer than this release/],
    ["ID,RT\n1,0.5", /not a spec/],
    ["model: ddm\nparameters: {__proto__: 1}", /__proto__/],
    [`model: ${"[".repeat(10_000)}`, /nest 64 deep/],
    ["model: &loop [*loop]", /nest 64 deep/],
  ])("case %#", (text, message) => expect(() => read(text)).toThrow(message));

  test("aliases that multiply are refused", () => {
    const levels = Array.from({ length: 12 }, (_, i) => `l${i + 1}: &l${i + 1} [${`*l${i}, `.repeat(9)}]`);
    expect(() => read(["l0: &l0 [x]", ...levels].join("\n"))).toThrow(/200000 values at most/);
  });
});
