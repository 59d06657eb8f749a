import type { Distribution, Solver, SolveRequest } from "@firstpass/core";
import { valuesOf } from "@firstpass/numerics/curve";
import { branchOf, EmpiricalDistribution } from "@firstpass/numerics/empirical";
import { randomStream } from "@firstpass/numerics/random";
import { bulkOf, drawerOf } from "@firstpass/numerics/variability";
import { drawNormal } from "@firstpass/numerics/ziggurat";
import { isWalk, type Walk } from "./walk.ts";

const defaultTrials = 50_000;

function simulate(walk: Walk, { seed, options }: SolveRequest): Distribution {
  const { trials = defaultTrials } = options as { trials?: number };
  const { step, steps, onset } = walk;
  const ends = new Float64Array(steps).map((_, k) => (k + 1) * step);
  const drifts = valuesOf(walk.drift, ends);
  const bounds = valuesOf(
    walk.bound,
    ends.map((_, k) => k * step),
  );
  const shares = ends.map((end) => Math.min(Math.max((end - onset) / step, 0), 1));
  const sd = walk.noise * Math.sqrt(step);
  const [start, delayedDrift, nonDecision] = [walk.start, walk.delayedDrift, walk.nonDecision].map(drawerOf);
  const seeds = randomStream(seed, "walk");
  const [responses, times] = [new Int32Array(trials).fill(-1), new Float64Array(trials).fill(Infinity)];
  for (let i = 0; i < trials; i++) {
    // With a stream for each trial, nearby walks get nearby trials.
    const random = branchOf(seeds);
    const [delay, extra] = [nonDecision(random), delayedDrift(random)];
    for (let k = 0, x = start(random); k < steps; k++) {
      x += (drifts[k] + extra * shares[k]) * step + sd * drawNormal(random);
      if (Math.abs(x) <= bounds[k]) continue;
      responses[i] = x > 0 ? 0 : 1;
      times[i] = ends[k] + delay;
      break;
    }
  }
  const earliest = bulkOf(walk.nonDecision)[0];
  return new EmpiricalDistribution({ responses, times }, [earliest, earliest]);
}

/**
 * Takes the walk step by step, as DMCfun does. The error is that of chance, about 2.5 / sqrt(trials) at the very most,
 * and the time is in proportion to trials times steps. Choose it only to check `walk`.
 */
export const walkSimulation: Solver = {
  name: "simulated-walk",
  description: "Seeded simulation of a Gaussian random walk; a check on walk",
  options: {
    examples: [{ trials: 8000 }],
    properties: {
      trials: {
        description: "Walks for each condition",
        type: "integer",
        minimum: 100,
        maximum: 1e7,
        default: defaultTrials,
      },
    },
  },
  accepts: (process) => isWalk(process) || "it solves random walks alone, such as the model dmcfun's",
  solve: (processes, request) => processes.map((walk) => simulate(walk as Walk, request)),
};
