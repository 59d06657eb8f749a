// Runs every solver that accepts a model, and compares each with the first.
import { InputError, isInvalid, type Distribution, type Invalid, type Options, type Solver } from "@firstpass/core";
import { cdfAt } from "@firstpass/numerics/distribution";
import { EmpiricalDistribution } from "@firstpass/numerics/empirical";
import { randomStream } from "@firstpass/numerics/random";
import { predictedQuantiles } from "@firstpass/summaries/predicted";
import { withRow, type Candidate, type Crosscheck } from "./crosscheck/table.ts";
import { groupsOf } from "./fit/groups.ts";
import { Predictor, valid } from "./predictor.ts";
import { Scorer } from "./scorer.ts";
import { needValues, type Study } from "./study.ts";

export { withRow, type Candidate, type Crosscheck, type CrosscheckRow } from "./crosscheck/table.ts";

const drawCount = 100_000;

/** `within` is the largest difference of CDFs that passes; by default ten times the tolerance. */
export function crosscheckStudy(study: Study, within?: number): Crosscheck {
  if (within !== undefined && !(within > 0 && within <= 1))
    throw new InputError(`within must be a difference of probabilities, above 0 and at most 1, but is ${within}.`);
  const point = needValues(study);
  const usual = new Predictor(study);
  const processes = valid(study, usual.processes(point));
  const costOf = costsOf(study);
  const refused: Crosscheck["refused"][number][] = [];
  let comparison: Crosscheck | undefined;
  let first: Distribution[] = [];

  const optionsOf = (solver: Solver): Options => (study.solver?.component === solver ? study.solver.options : {});
  const add = (solver: Solver, scored = true): void => {
    const { name } = solver;
    try {
      const refusal = processes.map((process) => solver.accepts(process)).find((verdict) => verdict !== true);
      if (refusal !== undefined) return void refused.push({ name, reason: String(refusal) });
      const solve = (seed: number): Distribution[] | Invalid => {
        const options = optionsOf(solver);
        return new Predictor({ ...study, seed, solver: { component: solver, options } }).solve([point])[0];
      };
      const began = performance.now();
      const distributions = solve(study.seed);
      const solving = (performance.now() - began) / 1000;
      if (isInvalid(distributions)) return void refused.push({ name, reason: distributions.invalid });
      const before = comparison ?? emptyComparison(study, distributions, within ?? 10 * usual.precision.tolerance);
      const row = measure(before.times, distributions, solving, () => solve(study.seed + 1));
      comparison = withRow(before, { name, ...row, cost: scored ? costOf?.(distributions) : undefined });
      if (first.length === 0) first = distributions;
    } catch (error) {
      refused.push({ name, reason: error instanceof Error ? error.message : String(error), failed: true });
    }
  };

  const order = (solver: Solver): number => (solver === study.solver?.component ? -1e9 : (solver.rank ?? 1e9));
  const solvers = study.registry.all("solvers").sort((a, b) => order(a) - order(b));
  for (const solver of solvers) add(solver);
  if (!comparison) {
    const reasons = refused.map(({ name, reason }) => `${name}: ${reason}`).join("; ");
    return valid<Crosscheck>(study, { invalid: `no solver takes it (${reasons})` });
  }
  const { name } = comparison.rows[0];
  const reference = study.registry.get("solvers", name);
  const draws = drawingSolver(reference, optionsOf(reference));
  // Where a density is not that of the draws, a cost from them would mean something else.
  add(draws, !first.some(({ improper }) => improper));

  const alone = `Only ${name} solves this model, so nothing was compared.`;
  const improper = new Set(first.flatMap((distribution) => distribution.improper ?? []));
  return {
    ...comparison,
    agrees: comparison.agrees && !refused.some(({ failed }) => failed),
    refused: refused.filter((one) => one.failed || one.name !== draws.name),
    warnings: [...(comparison.rows.length === 1 ? [alone] : []), ...improper],
  };
}

/** Solving again under another seed tells whether a solver simulates, and times it once it is warm. */
function measure(
  times: readonly number[],
  distributions: readonly Distribution[],
  solving: number,
  again: () => Distribution[] | Invalid,
): Omit<Candidate, "name"> {
  const grid = Float64Array.from(times);
  const tabulate = (solved: readonly Distribution[]): number[][][] =>
    solved.map((distribution) =>
      Array.from({ length: distribution.responses }, (_, response) => {
        const out = new Float64Array(grid.length);
        distribution.cdf(response, grid, out);
        return [...out];
      }),
    );
  const began = performance.now();
  const cdfs = tabulate(distributions);
  const middle = performance.now();
  const other = again();
  const repeated = isInvalid(other) ? cdfs : tabulate(other);
  const seconds = Math.min(solving + (middle - began) / 1000, (performance.now() - middle) / 1000);
  return {
    cdfs,
    probabilities: cdfs.map((cell, c) => cell.map((_, response) => cdfAt(distributions[c], response, Infinity))),
    error: distributions.reduce((largest, { error }) => Math.max(largest, error), 0),
    noisy: cdfs.some((cell, c) => cell.some((cdf, r) => cdf.some((p, i) => Math.abs(p - repeated[c][r][i]) > 1e-12))),
    seconds,
  };
}

/** Counts a solver's exact draws, which as a rule come from the process's definition and not from its CDF. */
function drawingSolver(solver: Solver, options: Options): Solver {
  return {
    name: `${solver.name} draws`,
    description: "",
    accepts: (process) => solver.accepts(process),
    solve: (processes, request) =>
      solver.solve(processes, { ...request, options }).map((solved) => {
        if (isInvalid(solved) || !solved.draw) return { invalid: "it has no exact draws" };
        const trials = { responses: new Int32Array(drawCount), times: new Float64Array(drawCount) };
        solved.draw(randomStream(request.seed, "crosscheck"), trials.responses, trials.times);
        return new EmpiricalDistribution(trials, new Array<number>(solved.responses).fill(0));
      }),
  };
}

/** The spec's cost for a distribution of each of the study's cells. */
function costsOf(study: Study): ((distributions: readonly Distribution[]) => number) | undefined {
  if (!study.trials) return undefined;
  const scorers = groupsOf(study).map(({ subjects }) => new Scorer(study, subjects));
  return (distributions) =>
    scorers.reduce(
      (sum, { cost, cells }) => sum + cost.evaluate(cells.map((cell) => distributions[study.cells.indexOf(cell)])),
      0,
    );
}

/** Its grid is even, with a round step, over the bulk of the times; and then widens until 99.9% are covered. */
function emptyComparison(study: Study, distributions: readonly Distribution[], within: number): Crosscheck {
  const ends = distributions.map((distribution) => predictedQuantiles(distribution, "any", [0.95, 0.999], 1e-4));
  const latest = (k: number): number => ends.reduce((most, end) => (end[k] < 1e6 ? Math.max(most, end[k]) : most), 0);
  const bulk = latest(0) || 1;
  const decade = 10 ** Math.floor(Math.log10(bulk / 400));
  const step = decade * ([1, 2, 5].find((digit) => digit * decade >= bulk / 400) ?? 10);
  const times = [0];
  for (let k = 0; k * step < Math.max(bulk, latest(1));) {
    k += Math.max(1, Math.ceil((k - bulk / step) / 8));
    times.push(Number((k * step).toPrecision(12)));
  }
  const conditions = study.cells.map(({ condition }) => condition);
  return { agrees: true, within, conditions, responses: study.responses, times, rows: [], refused: [], warnings: [] };
}
