import type { Optimizer } from "@firstpass/core";
import { along, clamp } from "@firstpass/numerics/box";
import { quasiNewton } from "./local/line-search.ts";
import { singleSearch } from "./local/single.ts";
import type { Slope, Surface } from "./local/surface.ts";
import { amount, count, optionsSchema } from "./schema.ts";

type Settings = { maxit?: number; factr?: number; pgtol?: number; lmm?: number };

/**
 * One limited-memory BFGS search in the box, with the controls of R's optim. Models have few parameters, so each step
 * minimises the quadratic model exactly. It takes 2n + 2 evaluations a step. Choose it to repeat an analysis that used it.
 */
export const lBfgsB: Optimizer = {
  name: "l-bfgs-b",
  description: "One limited-memory BFGS search within the ranges, with the controls of R's optim",
  references: [
    "Byrd, R. H., Lu, P., Nocedal, J., & Zhu, C. (1995). A limited memory algorithm for bound constrained optimization. SIAM Journal on Scientific Computing, 16, 1190-1208.",
  ],
  options: optionsSchema({
    maxit: count("The most steps. Default 100."),
    factr: amount("Stop when a step lowers the cost by a share below this many machine epsilons. Default 1e7."),
    pgtol: amount("Stop when no component of the projected gradient is larger. Default 0."),
    lmm: count("How many steps the curvature remembers. Default 5."),
  }),
  minimize(objective, search) {
    const { maxit = 100, factr = 1e7, pgtol = 0, lmm = 5 } = search.options as Settings;
    return singleSearch(objective, search, `maxit = ${maxit}`, (surface, start, progress) =>
      quasiNewton(surface, start, {
        iterations: maxit,
        memory: lmm,
        settled: (here, gain) =>
          gain <= factr * Number.EPSILON * Math.max(Math.abs(here.value), 1) ||
          projectedGradient(surface, here) <= pgtol,
        progress,
      }),
    );
  },
};

/** Its largest component, in the parameters' own units. */
function projectedGradient(surface: Surface, { point, gradient }: Slope): number {
  const natural = surface.natural(point);
  const downhill = clamp(surface.objective, along(natural, -1, surface.scaled(gradient)));
  return Math.max(...along(downhill, -1, natural).map(Math.abs));
}
