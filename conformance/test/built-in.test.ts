import { expect, test } from "vitest";
import { candidatesOf, examine } from "../src/index.ts";
import { registry, setting } from "./support.ts";

const runs = { models: 10, solvers: 4, priors: 10, costs: 4, optimizers: 6, samplers: 1 };
const candidates = candidatesOf(registry.plugins).map((candidate) => [
  candidate.kind,
  candidate.component.name,
  candidate,
]);

test.each(candidates)("%s: %s conforms", async (kind, _, candidate) => {
  const { findings } = await examine(candidate, setting, runs[kind]);
  expect(findings.filter(({ status }) => status === "failed")).toEqual([]);
  expect(findings.filter(({ cases }) => cases > 0).length).toBeGreaterThanOrEqual(findings.length / 2);
});

test("each kind of process has reference values", () => {
  expect(new Set(setting.references.map(({ process }) => process.model))).toEqual(
    new Set(["ddm", "lba", "cswald", "dmcfun"]),
  );
});
