import { varying } from "@firstpass/numerics/curve";
import { gaussSum } from "@firstpass/numerics/quadrature";
import { expect, test } from "vitest";
import { kfe } from "../src/solver.ts";
import { both, diffusionWith, requestWith, solved, valuesAt } from "./support.ts";

test("the early tail against a drift with a pole is near the tangent approximation", () => {
  const drift = (t) => 2 + 0.1 * t ** -0.7;
  const start = { kind: "density", density: varying((x) => 1 + x), range: [-0.3, 0.4] } as const;
  const one = solved(kfe, diffusionWith({ drift: varying(drift), bound: 0.6, start }), { horizon: 3 });
  const t = 0.01;
  const pushed = 2 * t + (0.1 * t ** 0.3) / 0.3;
  const fromStart = (x) => {
    const way = 0.6 + x + pushed;
    return ((1 + x) * (way - t * drift(t)) * Math.exp(-(way ** 2) / (2 * t))) / Math.sqrt(2 * Math.PI * t ** 3);
  };
  const tangent = Math.log(gaussSum(fromStart, -0.3, 0.4, 80) / 0.735);
  // The bound's curvature makes the approximation itself a few percent off.
  expect(Math.abs(valuesAt(one, "logDensity", 1, [t])[0] - tangent)).toBeLessThan(0.05);
});

test("a pole that ends the trials before the first knot is refused, and its plan stays coarse", () => {
  const process = diffusionWith({
    drift: varying((t) => 2 + 0.05 * t ** -0.95),
    start: { kind: "beta", shape: 3, range: [-0.8, 0.8] },
    ...both({ kind: "normal", mean: 0.3, sd: 0.02 }),
  });
  const request = requestWith({ tolerance: 1e-3, horizon: 2 });
  expect(kfe.solve([process], request)[0]).toEqual({ invalid: expect.stringContaining("too steep") });
  expect(kfe.plan([process], request).steps).toBeLessThan(100);
});

test("a solve that would take minutes is not begun", () => {
  const start = { kind: "beta", shape: 1e16, range: [-0.8, 0.8] } as const;
  expect(kfe.solve([diffusionWith({ start })], requestWith())[0]).toEqual({
    invalid: expect.stringContaining("too long"),
  });
});
