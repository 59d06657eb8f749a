// Drives a sampler's chains, in a form that can be stored at any iteration and resumed to the very same draws.
import { ComputeError, type Chains, type Options, type Posterior, type Sampler } from "@firstpass/core";
import { RandomStream } from "@firstpass/numerics/random";
import type { TaskContext } from "../runner.ts";
import type { Likelihood } from "./likelihood.ts";

/** How far to go: every `thin`th draw is stored, up to `iterations` after warm-up. */
export interface Goal {
  readonly iterations: number;
  readonly thin: number;
}

/** Chains that run together, as plain data. */
export interface Run {
  readonly random: number[];
  /** The sampler's own state. */
  readonly state?: unknown;
  /** For each subject, the point at which the solvers' resolution is held. */
  readonly anchors?: number[][];
  readonly warm: boolean;
  /** How many are done, after warm-up. */
  readonly iterations: number;
  readonly goal: Goal;
  /** For each chain, its stored points end to end. */
  readonly draws: number[][];
}

export interface Engine {
  readonly posterior: Posterior;
  /** The factors of the posterior that call on solvers. */
  readonly likelihoods: readonly Likelihood[];
  readonly sampler: Sampler;
  readonly options: Options;
  readonly chains?: number;
}

/** Its goal is warm-up and one draw, which tells how many chains the sampler runs. */
export function newRun(random: RandomStream): Run {
  return { random: random.state, warm: false, iterations: 0, goal: { iterations: 1, thin: 1 }, draws: [] };
}

/** Sets a further goal, whose thinning is a multiple of the last one's. `size` is the length of a point. */
export function withGoal(run: Run, goal: Goal, size: number): Run {
  const every = goal.thin / run.goal.thin;
  const isKept = (_: number, at: number): boolean => (Math.floor(at / size) + 1) % every === 0;
  return { ...run, goal, draws: every === 1 ? run.draws : run.draws.map((chain) => chain.filter(isKept)) };
}

function open({ posterior, sampler, options, chains }: Engine, run: Run, random: RandomStream): Chains {
  return sampler.start(posterior, { chains, options, random, saved: run.state });
}

/** Warms up if need be, and goes on to the run's goal. It appends to the run's draws in place. */
export async function advance(engine: Engine, run: Run, context: TaskContext): Promise<Run> {
  const random = new RandomStream(run.random);
  const chains = open(engine, run, random);
  const { goal, draws } = run;
  const size = engine.posterior.unknowns.length;
  let { warm, iterations } = run;
  const present = (): Run => ({ ...run, random: random.state, state: chains.state(), warm, iterations });
  const snapshot = (): Run => ({ ...present(), draws: draws.map((chain) => chain.slice()) });
  let rested = Date.now();
  while (!warm || iterations < goal.iterations) {
    context.signal?.throwIfAborted();
    if (warm) {
      const points = chains.step();
      if (++iterations % goal.thin === 0) {
        points.forEach((point, c) => {
          if (point.length !== size) throw new ComputeError(`${engine.sampler.name} gave a point of the wrong length.`);
          const chain = (draws[c] ??= []);
          for (let j = 0; j < size; j++) chain.push(point[j]);
        });
      }
    } else warm = chains.warmUp();
    context.save(snapshot);
    // Signals and progress displays need the event loop now and then.
    if (Date.now() - rested > 100) {
      await new Promise((resolve) => setTimeout(resolve));
      rested = Date.now();
    }
  }
  return present();
}

/** A warm run's chains as separate runs, each with its own stream; undefined if the sampler's chains interact. */
export function separate(engine: Engine, run: Run): Run[] | undefined {
  const random = new RandomStream(run.random);
  return open(engine, run, random)
    .split?.()
    .map((state) => ({ ...run, state, iterations: 0, draws: [], random: run.random.map(() => random.bits() | 0) }));
}
