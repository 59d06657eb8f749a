import type { ChainSetup, Chains, Point, Posterior, Random } from "@firstpass/core";
import { type Scored, acceptance, evaluate, retreat, scatter } from "../metropolis.ts";
import { type Component, component, distance, draw, widened } from "./mixture.ts";
import { type Mode, climb, laplaceCovariance } from "./mode.ts";
import { type Proposal, firstProposal, propose, refit, tune } from "./proposal.ts";
import { fromFree, searchSpace } from "./space.ts";
import { effectiveCount } from "./traces.ts";

interface State {
  modes: Mode[];
  chains: Scored[];
  proposal?: Proposal;
  window: number;
  traces: number[][][];
}

const climbs = 4;
const fewestWindows = 4;
const mostWindows = 7;

/**
 * The adaptive sampler for a posterior of one level. Warm-up climbs to the modes, proposes from their Laplace
 * approximations, and refits the proposal to all chains in windows that double in length.
 */
export class SingleChains implements Chains {
  private readonly posterior: Posterior;
  private readonly count: number;
  private readonly random: Random;
  private readonly now: State;

  constructor(posterior: Posterior, count: number, { random, saved }: ChainSetup) {
    this.posterior = posterior;
    this.count = count;
    this.random = random;
    this.now = structuredClone(saved as State | undefined) ?? { modes: [], chains: [], window: 0, traces: [] };
  }

  warmUp(): boolean {
    const { now, posterior, random } = this;
    if (!now.proposal) {
      this.search();
      return false;
    }
    const size = posterior.unknowns.length;
    this.move(now.proposal, true);
    now.chains.forEach(({ point }, chain) => now.traces[chain].push(point));
    // From the third window on, the fit also uses the window before, which is half as long.
    const length = Math.max(10, Math.ceil((50 * size) / this.count)) * 2 ** now.window;
    if (now.traces[0].length < (now.window < 2 ? length : 1.5 * length)) return false;
    const settled = effectiveCount(now.traces) >= 60 * size;
    now.proposal = refit(now.proposal, posterior.unknowns, now.traces, "ridge", random);
    const over = ++now.window >= (settled ? fewestWindows : mostWindows);
    now.traces = now.traces.map((trace) => (over || now.window < 2 ? [] : trace.slice(-length)));
    return over;
  }

  step(): readonly Point[] {
    this.move(this.now.proposal as Proposal, false);
    return this.now.chains.map(({ point }) => point);
  }

  state(): unknown {
    return structuredClone(this.now);
  }

  split(): unknown[] {
    return this.now.chains.map((chain) => structuredClone({ ...this.now, chains: [chain] }));
  }

  private move(proposal: Proposal, tuning: boolean): void {
    const { posterior, random } = this;
    const { chains } = this.now;
    const moves = chains.map(({ point }) => propose(proposal, posterior.unknowns, point, random));
    const points = moves.map(({ point }) => point);
    evaluate(posterior, points).forEach((logDensity, chain) => {
      const chance = acceptance(logDensity - chains[chain].logDensity + moves[chain].logRatio);
      if (tuning) tune(proposal, moves[chain], chance);
      if (random.uniform() < chance) chains[chain] = { point: points[chain], logDensity };
    });
  }

  /** One climb; after the last, the chains start from draws twice as wide as the approximation. */
  private search(): void {
    const { now, posterior, random } = this;
    const space = searchSpace(posterior.unknowns);
    const start = now.modes.length === 0 ? posterior.guess : scatter(posterior, 6, random)[0].point;
    now.modes.push(climb(posterior, space, start));
    if (now.modes.length < climbs) return;
    const mixture = this.approximate(now.modes.sort((a, b) => b.logDensity - a.logDensity));
    const wide = mixture.map((part) => widened(part, part.weight, 2));
    const starts = Array.from({ length: this.count }, () => fromFree(space, draw(wide, random)));
    now.chains = retreat(posterior, starts, fromFree(space, mixture[0].mean));
    now.proposal = firstProposal(space.knees, mixture);
    now.traces = now.chains.map(() => []);
    now.modes = [];
  }

  /** A Laplace approximation at each distinct mode that is high enough to matter, the highest first. */
  private approximate(modes: readonly Mode[]): Component[] {
    const space = searchSpace(this.posterior.unknowns);
    const mixture: Component[] = [];
    for (const mode of modes) {
      if (mode.logDensity < modes[0].logDensity - 12 || mixture.some((part) => distance(part, mode.free) < 4)) continue;
      const weight = Math.max(0.2, Math.exp(mode.logDensity - modes[0].logDensity));
      mixture.push(component(weight, mode.free, laplaceCovariance(this.posterior, space, mode)));
    }
    return mixture;
  }
}
