import { InputError, type Optimizer } from "@firstpass/core";
import { simplexSearch } from "./local/simplex.ts";
import { singleSearch } from "./local/single.ts";
import { amount, count, optionsSchema } from "./schema.ts";

type Settings = { maxit?: number; reltol?: number; parscale?: number | number[] };

const positive = { type: "number", exclusiveMinimum: 0 };

/**
 * One simplex search, with the controls of R's optim. It needs no derivatives, takes one or two evaluations a step and
 * converges linearly at best. Choose it to repeat an analysis that used it.
 */
export const nelderMead: Optimizer = {
  name: "nelder-mead",
  description: "One Nelder-Mead simplex search, with the controls of R's optim",
  references: [
    "Nelder, J. A., & Mead, R. (1965). A simplex method for function minimization. Computer Journal, 7, 308-313.",
  ],
  options: optionsSchema({
    maxit: count("The most evaluations. Default 500."),
    reltol: amount("Stop when the vertices' costs agree to this share. Default 1.5e-8."),
    parscale: {
      anyOf: [positive, { type: "array", items: positive, minItems: 1 }],
      description: "The typical size of each free parameter. By default the width of its range.",
    },
  }),
  async minimize(objective, search) {
    const { maxit = 500, reltol = 1.5e-8, parscale } = search.options as Settings;
    const sizes = parscale === undefined ? undefined : [parscale].flat();
    const free = objective.lower.length;
    if (sizes && sizes.length !== 1 && sizes.length !== free)
      throw new InputError(`parscale has ${sizes.length} values, but ${free} parameters are free. Give one for each.`);
    const negligible = (value: number): number => reltol * (Math.abs(value) + reltol);
    return singleSearch(
      objective,
      search,
      `maxit = ${maxit}`,
      (surface, start, progress) =>
        simplexSearch(surface, start, { edge: 0.1, evaluations: maxit, restart: false, negligible, progress }),
      sizes && objective.lower.map((_, i) => sizes[i % sizes.length]),
    );
  },
};
