import type { Optimizer } from "@firstpass/core";
import { simplexSearch } from "./local/simplex.ts";
import { singleSearch } from "./local/single.ts";
import { amount, count, optionsSchema } from "./schema.ts";

type Settings = { tol?: number; maxfeval?: number };

/**
 * A bounded simplex search that restarts until it gains nothing, with the controls of dfoptim's nmkb. It takes some
 * thousand evaluations. Choose it for one local search on a cost with kinks.
 */
export const nmkb: Optimizer = {
  name: "nmkb",
  description: "A bounded Nelder-Mead search with restarts, with the controls of dfoptim's nmkb",
  options: optionsSchema({
    tol: amount("Stop when the vertices' costs differ by less. Default 1e-6."),
    maxfeval: count("The most evaluations. Default 5000."),
  }),
  minimize(objective, search) {
    const { tol = 1e-6, maxfeval = 5000 } = search.options as Settings;
    return singleSearch(objective, search, `maxfeval = ${maxfeval}`, (surface, start, progress) =>
      simplexSearch(surface, start, {
        edge: 0.1,
        evaluations: maxfeval,
        restart: true,
        negligible: () => tol,
        progress,
      }),
    );
  },
};
