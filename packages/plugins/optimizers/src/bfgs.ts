import type { Optimizer } from "@firstpass/core";
import { quasiNewton } from "./local/line-search.ts";
import { singleSearch } from "./local/single.ts";
import { amount, count, optionsSchema } from "./schema.ts";

type Settings = { maxit?: number; reltol?: number };

/**
 * One BFGS search, with the controls of R's optim. It converges superlinearly on a smooth cost, at 2n + 2 evaluations a
 * step for n parameters. Choose it to repeat an analysis that used it.
 */
export const bfgs: Optimizer = {
  name: "bfgs",
  description: "One BFGS quasi-Newton search, with the controls of R's optim",
  options: optionsSchema({
    maxit: count("The most steps. Default 100."),
    reltol: amount("Stop when a step lowers the cost by less than this share. Default 1.5e-8."),
  }),
  minimize(objective, search) {
    const { maxit = 100, reltol = 1.5e-8 } = search.options as Settings;
    return singleSearch(objective, search, `maxit = ${maxit}`, (surface, start, progress) =>
      quasiNewton(surface, start, {
        iterations: maxit,
        memory: Infinity,
        settled: ({ value }, gain) => gain <= reltol * (Math.abs(value) + reltol),
        progress,
      }),
    );
  },
};
