import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { call } from "@firstpass/library/verbs/call";
import { expect, test } from "vitest";
import { root } from "./support/command.ts";

const python = [process.env.PYTHON, "python3", "/usr/bin/python3"].find(
  (one) => one && spawnSync(one, ["-c", "import mpmath"]).status === 0,
);
if (!python) console.warn("Skipping the extreme Wiener and Wald cases: no Python has mpmath.");

test.skipIf(!python)("extreme Wiener and Wald cases agree with mpmath", () => {
  const script = join(root, "tests/support/wiener-oracle.py");
  const { stdout } = spawnSync(python, [script, "2", "150"], { encoding: "utf8" });
  const cases = stdout
    .trim()
    .split("\n")
    .map((line) => JSON.parse(line));
  expect(cases.length).toBeGreaterThan(900);
  for (const { id, fn, args, expect: wanted, abs, rel } of cases)
    expect.soft(Math.abs(call(fn, args) - wanted), id).toBeLessThanOrEqual(abs + rel * Math.abs(wanted));
});
