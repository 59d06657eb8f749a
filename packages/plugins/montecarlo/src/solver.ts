import { type Diffusion, type Distribution, type Invalid, isDiffusion, isInvalid } from "@firstpass/core";
import type { Solver, SolveRequest } from "@firstpass/core";
import { branchOf, EmpiricalDistribution, largestGap, type Simulated } from "@firstpass/numerics/empirical";
import { checked } from "@firstpass/numerics/passage-check";
import { isSteady, longestStep, Paths } from "@firstpass/numerics/paths";
import { randomStream } from "@firstpass/numerics/random";
import { bulkOf, drawerOf } from "@firstpass/numerics/variability";

const defaults = { trials: 50_000, step: 0.004 };

/** Paths that advance together: few enough to stay in the cache. */
const block = 2048;
/** A process may all but never end. Paths are given up after this many steps of the default size, on average. */
const patience = 4000;

interface Simulation extends Simulated {
  /** The share of trials that were given up before the horizon. */
  readonly abandoned: number;
}

/** Each trial has a stream that depends on the seed and its number alone, so nearby processes get nearby trials. */
function simulate(process: Diffusion, trials: number, step: number, request: SolveRequest): Simulation | Invalid {
  const seeds = randomStream(request.seed, "montecarlo");
  const delays = randomStream(request.seed, "montecarlo", "non-decision");
  const nonDecision = process.nonDecision.map(drawerOf);
  const needed = request.horizon - Math.min(...process.nonDecision.map((one) => bulkOf(one)[0]));
  // Going past the horizon keeps the smoothing even up to it.
  const end = Math.min(1.25 * needed, process.decisionLimit ?? Infinity);
  const [responses, times] = [new Int32Array(trials), new Float64Array(trials)];
  let abandoned = 0;
  for (let first = 0; first < trials; first += block) {
    const streams = Array.from({ length: Math.min(block, trials - first) }, () => branchOf(seeds));
    const paths = new Paths(process, streams, step);
    // A step has a cost of its own, of about ten paths'.
    let budget =
      patience * Math.max(streams.length, 100) * Math.max(1, Math.min(defaults.step, longestStep(process)) / step);
    for (; paths.live > 0 && paths.time < end && budget > 0; budget -= paths.live + 10)
      if (!paths.advance(end))
        return { invalid: `the drift, bound or noise is not finite at ${Number(paths.time.toPrecision(4))} s` };
    if (paths.time < Math.min(end, needed)) abandoned += paths.live / trials;
    responses.set(paths.responses, first);
    paths.decisionTimes.forEach((time, i) => {
      const own = branchOf(delays);
      times[first + i] = time + (paths.responses[i] < 0 ? 0 : nonDecision[paths.responses[i]](own));
    });
  }
  return { responses, times, abandoned };
}

function solve(given: Diffusion, request: SolveRequest): Distribution | Invalid {
  const process = checked(given);
  if (isInvalid(process)) return process;
  const steady = isSteady(process);
  const { trials = defaults.trials, step: asked = steady ? Infinity : defaults.step } = request.options as Partial<
    typeof defaults
  >;
  const step = Math.min(asked, longestStep(process));
  const simulation = simulate(process, trials, step, request);
  if (isInvalid(simulation)) return simulation;
  // What twice the step changes, beyond the usual difference of two samples, bounds the bias of a method of order 1 or more.
  const stepBias = (): number => {
    const coarse = simulate(process, trials, 2 * step, request);
    if (isInvalid(coarse)) return Infinity;
    return Math.max(largestGap(simulation, coarse, 2) - 1.2 / Math.sqrt(trials), 0);
  };
  const earliest = process.nonDecision.map((one) => bulkOf(one)[0]);
  return new EmpiricalDistribution(simulation, earliest, () => simulation.abandoned + (steady ? 0 : stepBias()));
}

/**
 * Simulated paths, with a Brownian bridge between steps: exact for constant drift, bound and noise, and otherwise of
 * order 1 to 2 in the step. The error is that of chance, about 2.5 / sqrt(trials) at the very most, and the tolerance is
 * ignored. The time is in proportion to trials over step. Choose it to check the other solvers, with which it shares no
 * method, or for a bound that jumps.
 */
export const montecarlo: Solver = {
  name: "montecarlo",
  description: "Seeded simulation of paths, for any diffusion; a check on the other solvers",
  options: {
    examples: [{ trials: 4000 }],
    properties: {
      trials: {
        description: "Paths for each condition",
        type: "integer",
        minimum: 100,
        maximum: 1e7,
        default: defaults.trials,
      },
      step: {
        description: "The longest time step, in seconds",
        type: "number",
        minimum: 1e-6,
        maximum: 0.05,
        default: defaults.step,
      },
    },
  },
  accepts: (process) => isDiffusion(process) || `it solves diffusions, not a ${process.kind}`,
  solve: (processes, request) => processes.map((process) => solve(process as Diffusion, request)),
};
