// The two moves of DE-MCMC, on one block of unknowns across all chains.
import type { LogDensity, Point, Random } from "@firstpass/core";
import { drawIndex, shuffle } from "@firstpass/numerics/random";
import { acceptance, evaluate } from "./metropolis.ts";

export interface Block {
  /** One for each chain. The moves replace them, and their log likelihoods. */
  readonly points: number[][];
  readonly logLikelihoods: number[];
  /** The cheap factor of the density, which depends on the rest of the chain. */
  logPrior(point: Point, chain: number): number;
  readonly likelihood?: LogDensity;
}

export interface EnsembleSettings {
  readonly gamma: number | "random";
  readonly jitter: number;
}

export class Ensemble {
  private readonly settings: EnsembleSettings;
  private readonly random: Random;

  constructor(settings: EnsembleSettings, random: Random) {
    this.settings = settings;
    this.random = random;
  }

  /**
   * Crossover of the whole block, or of one unknown. A random half of the chains jumps by differences within the other
   * half, which stands still, and then they swap roles: that keeps the move exact though it is scored in batches.
   */
  cross(block: Block, only?: number): void {
    const { random } = this;
    const { gamma } = this.settings;
    const { points } = block;
    const order = shuffle(random, [...points.keys()]);
    const halves = [order.slice(0, order.length >> 1), order.slice(order.length >> 1)];
    const size = only === undefined ? points[0].length : 1;
    halves.forEach((moving, side) => {
      const still = halves[1 - side];
      const proposals = moving.map((chain) => {
        const first = drawIndex(random, still.length);
        const second = (first + 1 + drawIndex(random, still.length - 1)) % still.length;
        const [to, from] = [points[still[first]], points[still[second]]];
        const multiple = gamma === "random" ? 0.5 + 0.5 * random.uniform() : gamma / Math.sqrt(2 * size);
        return points[chain].map((x, j) => ((only ?? j) === j ? x + multiple * (to[j] - from[j]) + this.noise() : x));
      });
      this.offer(block, moving, proposals);
    });
  }

  /** Offers each of a random cycle of chains the point of the one before. It does not keep the posterior. */
  migrate(block: Block): void {
    const { points } = block;
    const cycle = shuffle(this.random, [...points.keys()]).slice(0, 2 + drawIndex(this.random, points.length - 1));
    const proposals = cycle.map((_, k) => points[cycle.at(k - 1) as number].map((x) => x + this.noise()));
    this.offer(block, cycle, proposals);
  }

  private noise(): number {
    return this.settings.jitter * (2 * this.random.uniform() - 1);
  }

  private offer(block: Block, chains: readonly number[], proposals: readonly number[][]): void {
    const { points, logLikelihoods, likelihood } = block;
    const priorRatios = chains.map((c, k) => block.logPrior(proposals[k], c) - block.logPrior(points[c], c));
    const possible = proposals.map((point, k) => (priorRatios[k] > -Infinity ? point : undefined));
    const offered = likelihood ? evaluate(likelihood, possible) : chains.map(() => 0);
    chains.forEach((c, k) => {
      if (this.random.uniform() >= acceptance(priorRatios[k] + offered[k] - logLikelihoods[c])) return;
      points[c] = proposals[k];
      logLikelihoods[c] = offered[k];
    });
  }
}
