import type { ChainSetup, Chains, Hierarchy, Point, Posterior, Random, Unknown } from "@firstpass/core";
import { type HierarchyPoint, flatten, joinParts } from "../hierarchy.ts";
import { type Given, HierarchyMoves, type Tuning } from "./hierarchy-moves.ts";
import { type SubjectStart, startChain, startSubject } from "./hierarchy-start.ts";
import { diagonalProposal, refit } from "./proposal.ts";
import { misfit, refitSurrogate } from "./surrogate.ts";
import { effectiveCount } from "./traces.ts";

interface State {
  starts: SubjectStart[];
  chains: HierarchyPoint[];
  tuning: Tuning;
  window: number;
  /** The population values of each chain in this window. */
  traces: number[][][];
  /** Each subject's latest points, with the heights that its surrogate should have there. */
  visits: { points: number[][]; heights: number[] }[];
}

const fewestWindows = 4;
const mostWindows = 7;

/**
 * The adaptive sampler for a hierarchy. A sweep moves the populations, then each subject, then all together. Warm-up
 * refits the subjects' surrogates and the populations' proposal to all chains, in windows that double in length.
 */
export class HierarchyChains implements Chains {
  private readonly posterior: Posterior;
  private readonly hierarchy: Hierarchy;
  /** Those of the populations. */
  private readonly unknowns: readonly Unknown[];
  private readonly count: number;
  private readonly random: Random;
  private readonly now: State;
  private readonly moves: HierarchyMoves;

  constructor(posterior: Posterior, hierarchy: Hierarchy, count: number, { random, saved }: ChainSetup) {
    const { populations, subjects } = hierarchy;
    this.posterior = posterior;
    this.hierarchy = hierarchy;
    this.unknowns = posterior.unknowns.slice(0, -populations.length * subjects.length);
    this.count = count;
    this.random = random;
    const tuning = {
      surrogates: [],
      subjectSteps: subjects.map(() => 0.7),
      populationSteps: populations.map(({ priors }) => priors.map(() => 1.5 / Math.sqrt(subjects.length))),
    };
    const fresh = { starts: [], chains: [], tuning, window: 0, traces: [], visits: [] };
    this.now = structuredClone(saved as State | undefined) ?? fresh;
    this.moves = new HierarchyMoves(hierarchy, this.unknowns, this.now.tuning, random);
  }

  warmUp(): boolean {
    const { now, unknowns } = this;
    if (now.chains.length === 0) {
      this.search();
      return false;
    }
    this.sweep(true);
    now.chains.forEach(({ populations }, c) => now.traces[c].push(joinParts(populations)));
    const size = this.hierarchy.populations.length;
    if (now.traces[0].length < Math.max(8, (12 * size) / this.count) * 2 ** now.window) return false;
    const { tuning, traces } = now;
    tuning.surrogates = now.visits.map(({ points, heights }, i) =>
      refitSurrogate(tuning.surrogates[i], points, heights),
    );
    if (unknowns.length > 0) {
      tuning.proposal = refit(
        tuning.proposal ?? diagonalProposal(unknowns, traces),
        unknowns,
        traces,
        "funnel",
        this.random,
      );
    }
    this.openWindow();
    now.window++;
    return now.window >= (effectiveCount(traces) >= 12 * unknowns.length ? fewestWindows : mostWindows);
  }

  step(): readonly Point[] {
    this.sweep(false);
    return this.now.chains.map(flatten);
  }

  state(): unknown {
    return structuredClone(this.now);
  }

  split(): unknown[] {
    return this.now.chains.map((chain) => structuredClone({ ...this.now, chains: [chain] }));
  }

  private sweep(adapting: boolean): void {
    const { moves } = this;
    const { chains, tuning } = this.now;
    moves.adapting = adapting;
    for (const chain of chains) moves.movePopulations(chain);
    const givens = chains.map(({ populations }) => moves.given(populations));
    for (let i = 0; i < this.hierarchy.subjects.length; i++) moves.moveSubject(i, chains, givens);
    if (adapting) chains.forEach((chain, c) => this.record(chain, givens[c]));
    if (tuning.proposal) moves.moveTogether(chains, givens, tuning.proposal);
  }

  /** Keeps about twenty points for each term of a surrogate. */
  private record({ subjects, logLikelihoods }: HierarchyPoint, { distributions, curves }: Given): void {
    const most = 10 * curves.length * (curves.length + 3) + 100;
    this.now.visits.forEach(({ points, heights }, i) => {
      const height = logLikelihoods[i] + misfit(distributions, curves, subjects[i]);
      points.push(subjects[i]);
      heights.push(Number.isFinite(height) ? height : logLikelihoods[i]);
      if (points.length > most) [points, heights].forEach((list) => list.shift());
    });
  }

  /** Starts one subject; after the last, the chains. */
  private search(): void {
    const { now, hierarchy, count } = this;
    now.starts.push(startSubject(hierarchy, now.starts, count, this.random));
    if (now.starts.length < hierarchy.subjects.length) return;
    now.chains = Array.from({ length: count }, (_, c) => {
      const subjects = now.starts.map(({ points }) => points[c]);
      return startChain(this.posterior, hierarchy, subjects);
    });
    now.tuning.surrogates = now.starts.map(({ surrogate }) => surrogate);
    now.starts = [];
    this.openWindow();
  }

  private openWindow(): void {
    this.now.traces = this.now.chains.map(() => []);
    this.now.visits = this.hierarchy.subjects.map(() => ({ points: [], heights: [] }));
  }
}
