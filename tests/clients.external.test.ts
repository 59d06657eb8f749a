// Installs the R and Python clients from the checkout and runs them for real.
import { execFileSync } from "node:child_process";
import { cpSync, mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { ask, bin, example, root, scratch } from "./support/command.ts";

const python = process.env.PYTHON ?? "/usr/bin/python3";
const libraries = mkdtempSync(join(tmpdir(), "firstpass-clients-"));
const env = {
  ...process.env,
  FIRSTPASS: bin,
  R_LIBS: libraries,
  PYTHONPATH: join(libraries, "python"),
  LANG: "C.UTF-8",
};
const run = (cwd, command, ...args) =>
  execFileSync(command, args, { cwd, env, encoding: "utf8", stdio: ["ignore", "pipe", "pipe"] });

beforeAll(() => {
  run(root, "R", "CMD", "INSTALL", `--library=${libraries}`, "tools/r");
  cpSync(join(root, "tools/python"), join(libraries, "source"), { recursive: true });
  run(
    libraries,
    python,
    "-m",
    "pip",
    "install",
    "--no-deps",
    "--no-build-isolation",
    "--no-index",
    "--target=python",
    "./source",
  );
});
afterAll(() => rmSync(libraries, { recursive: true }));

const languages = {
  R: { command: "Rscript", script: "client.R", example: "example.R" },
  Python: { command: python, script: "client.py", example: "example.py" },
};

describe.each(Object.entries(languages))("the %s client", (_, { command, script, example: page }) => {
  test("runs the example in the docs", () => {
    const text = readFileSync(join(root, "docs/clients.md"), "utf8").split(`title=${page}\n`)[1].split("```")[0];
    expect(run(scratch({ [page]: text }), command, page)).toMatch(/converged/);
  });

  test("gives the command's results, in one process, and raises its errors", () => {
    const cwd = scratch({ "analysis.R": "library(dRiftDM)\nmodel <- dmc_dm()\n" });
    const got = JSON.parse(
      run(cwd, command, join(root, "tests/clients", script), example("dmc.yaml"), example("flanker.csv")),
    );

    const { fits } = ask(["fit", example("dmc.yaml"), "--subject", "1,2"]);
    expect(got.muc).toEqual(fits.map(({ parameters }) => expect.closeTo(parameters.muc, 12)));
    expect(got.cost).toBeCloseTo(ask(["score", example("dmc.yaml")]).cost.value, 8);
    expect(got.progress).toMatch(/2\/2 fits/);
    // From midway, P(upper) = 1 / (1 + exp(-a v)); the writers' specs have a = 1 and 2 in two conditions, and v = 0.001.
    const p = [1, 2].map((a) => expect.closeTo(1 / (1 + Math.exp(-a * 0.001)), 9));
    for (const written of got.written) expect(written).toEqual({ conditions: ["y.01", "no.01"], p });
    expect(got.written).toHaveLength(4);
    expect(got.total).toBeCloseTo(1 / (1 + Math.exp(-2)), 9);
    expect(got).toMatchObject({
      sameProcess: true,
      sameDraws: true,
      restarted: true,
      logOfZero: true,
      level: "größer",
      ported: "dmc",
    });
    expect(got.error).toMatch(/no model "dcm". Did you mean "dmc"/);
  });
});
