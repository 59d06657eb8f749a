import { expect, test } from "vitest";
import { Registry } from "../src/index.ts";

const solver = { name: "mine", description: "", accepts: () => true, solve: () => [] };

test("finds a component, and names the nearest for a wrong name", () => {
  const registry = new Registry([{ name: "p", solvers: [solver] }]);
  expect(registry.get("solvers", "mine")).toBe(solver);
  expect(() => registry.get("solvers", "mien")).toThrow('There is no solver "mien". Did you mean "mine"?');
});

test.each([
  [{ solvers: [solver] }, /needs a name/],
  [{ name: "p", solver: [solver] }, /Did you mean "solvers"/],
  [{ name: "p", solvers: [{ ...solver, solve: undefined }] }, /needs the method solve/],
  [{ name: "p", solvers: [solver, solver] }, /Two solvers are named "mine"/],
])("refuses malformed plugin %#", (plugin, message) => expect(() => new Registry([plugin])).toThrow(message));
