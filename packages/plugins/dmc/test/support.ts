import { walkSolver } from "../src/walk-solver.ts";

/** A model's process in one cell, at its default values but for `values`. */
export function processOf(model, options = {}, values = {}, { Cond = "incomp", correct = 0 } = {}) {
  const definition = model.define(options, {});
  const defaults = Object.fromEntries(definition.parameters.map(({ name, value }) => [name, value]));
  return definition.process({ levels: { Cond }, correct, values: { ...defaults, ...values }, accumulators: [] });
}

export function solveWalk(process, request = {}) {
  return walkSolver.solve([process], { tolerance: 1e-5, horizon: Infinity, options: {}, seed: 1, ...request })[0];
}
