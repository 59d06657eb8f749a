// What a user meets at the command line, whatever the verb.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { ask, example, firstpass, root, scratch } from "./support/command.ts";

const dmc = example("dmc.yaml");
const [header, ...rows] = readFileSync(example("flanker.csv"), "utf8").trim().split("\n");
const first = rows.filter((row) => row.startsWith("1,"));
const csv = (lines, head = header) => `${[head, ...lines].join("\n")}\n`;

function refusal(args, files = {}) {
  const { status, stdout, stderr } = firstpass(args, { cwd: scratch(files) });
  expect({ status, stdout }).toEqual({ status: 2, stdout: "" });
  expect(stderr).not.toMatch(/^\s+at /m);
  return stderr;
}

describe("bad input ends with exit code 2 and a message", () => {
  test("a mistyped key", () => {
    const files = { "m.yaml": readFileSync(dmc, "utf8").replace("horizon: 1.5", "horizn: 1.5") };
    expect(refusal(["check", "m.yaml"], files)).toMatch(/m.yaml, line 19.*"horizn".*Did you mean "horizon"/);
  });

  test("a missing column", () => {
    expect(refusal(["fit", dmc, "d.csv"], { "d.csv": csv(first, header.replace("RT", "Latency")) })).toMatch(
      /d.csv.*"RT"/,
    );
  });

  test("milliseconds read as seconds", () => {
    const slow = first.map((row) => row.replace(/[\d.]+$/, (time) => Math.round(1000 * time)));
    expect(refusal(["fit", dmc, "d.csv"], { "d.csv": csv(slow) })).toMatch(/milliseconds.*unit/s);
  });

  test("an unknown response code", () => {
    expect(refusal(["fit", dmc, "d.csv"], { "d.csv": csv([...first, "1,comp,2,0.5"]) })).toMatch(
      /d.csv, line 602.*"2"/,
    );
  });

  test.each([
    [["fti"], /Did you mean fit/],
    [["fit", dmc, "--sed", "1"], /unknown option '--sed'/],
    [["fit", dmc, "--threads", "0"], /at least 1/],
    [["fit", dmc, "--resume"], /needs --out/],
    [["fit", dmc, "--out", "no/such/folder.json"], /no such file or folder/],
    [["predict", dmc, "--set", "mu=1"], /Did you mean "muc"/],
    [["predict", dmc, "--set", "b=-1"], /b must be above 0/],
    [["predict", dmc, "--solver", "fastdm"], /fastdm cannot solve this model.*kfe can/],
    [["predict", "absent.yaml"], /absent.yaml: Cannot read it/],
    [["predict", dmc, "--plugin", "absent.js"], /no such plugin/],
    [["score", dmc, "--subject", "77"], /no subject "77"/],
  ])("case %#", (args, message) => expect(refusal(args)).toMatch(message));

  test("an output that is one of the inputs", () => {
    const cwd = scratch({ "d.csv": csv(first) });
    expect(firstpass(["fit", dmc, "d.csv", "--out", "d.csv"], { cwd }).status).toBe(2);
    expect(readFileSync(join(cwd, "d.csv"), "utf8")).toBe(csv(first));
  });
});

test("an empty cell adds nothing to the cost, with a warning", () => {
  const part = (level) => csv(first.filter((row) => row.includes(`,${level},`)));
  const cwd = scratch({ "comp.csv": part("comp"), "incomp.csv": part("incomp") });
  const cost = (...more) => ask(["score", dmc, ...more], { cwd }).cost.value;
  expect(cost("comp.csv") + cost("incomp.csv")).toBeCloseTo(cost("--subject", "1"), 6);
  expect(ask(["check", dmc, "comp.csv"], { cwd }).warnings.join()).toMatch(/No trials for subject 1 in incomp/);
});

test("a prediction says when a default stands in for a value", () => {
  const cwd = scratch({ "m.yaml": "model: ddm\nparameters: {t0: [0.1, 0.5]}" });
  expect(ask(["predict", "m.yaml"], { cwd }).warnings.join()).toMatch(/default was used: t0 = 0.3/);
  expect(ask(["predict", "m.yaml", "--set", "t0=0.2"], { cwd }).warnings).toEqual([]);
});

test("--version is the package's", () => {
  expect(firstpass(["--version"]).stdout.trim()).toBe(
    JSON.parse(readFileSync(join(root, "package.json"), "utf8")).version,
  );
});

describe("port", () => {
  const script = (read) =>
    `library(dRiftDM)\nsmall <- ratcliff_dm()\nbig <- dmc_dm(t_max = 1.5)\nobs_data(big) <- ${read}\nplot(big)\n`;

  test.each([
    ["names the script's file if that gives the same trials", 'read.csv("d.csv")', []],
    ["writes the trials if the script changes them", 'subset(read.csv("d.csv"), RT > 0.35)', ["spec-trials.csv"]],
  ])("%s", (_, read, files) => {
    const cwd = scratch({ "in/d.csv": csv(first), "in/a.R": script(read), "out/.keep": "" });
    expect(ask(["port", "in/a.R", "--out", "out/spec.yaml"], { cwd })).toMatchObject({
      files,
      models: ["small", "big"],
      skipped: [{ line: 5 }],
    });
    expect(ask(["score", "out/spec.yaml"], { cwd }).cost).toEqual(ask(["score", "in/a.R"], { cwd }).cost);
    expect(firstpass(["port", "in/a.R", "--out", "out/spec.yaml"], { cwd }).stderr).toMatch(/It exists/);
  });

  test("writes a spec whose levels will come from data that are not at hand", () => {
    const python =
      "import pyddm\nm = pyddm.gddm(drift=lambda k, coh: k * coh, parameters={'k': (0, 9)}, conditions=['coh'])\n";
    const { spec, warnings } = ask(["port", "m.py"], { cwd: scratch({ "m.py": python }) });
    expect(spec.factors).toEqual({ coh: [] });
    expect(warnings.join()).toMatch(/levels of coh come from the data/);
  });

  test("--model chooses among a script's models", () => {
    const cwd = scratch({ "d.csv": csv(first), "a.R": script('read.csv("d.csv")') });
    expect(Object.keys(ask(["check", "a.R", "--model", "small"], { cwd }).free)).toEqual(["muc", "b", "non_dec"]);
  });
});
