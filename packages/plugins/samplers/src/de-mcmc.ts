import { type ChainSetup, type Chains, InputError, type Point, type Posterior, type Sampler } from "@firstpass/core";
import { type Block, Ensemble, type EnsembleSettings } from "./ensemble.ts";
import {
  distributionsAt,
  joinParts,
  populationLogDensity,
  splitPopulations,
  splitSubjects,
  subjectLogPrior,
} from "./hierarchy.ts";
import { evaluate, retreat, scatter } from "./metropolis.ts";

/**
 * Differential-evolution MCMC: each chain jumps by a multiple of the difference between two others. It costs one
 * likelihood for each chain, subject and block of an iteration, and its draws are as correlated as those of a well-tuned
 * random walk. Choose it to follow an analysis made with ggdmc or dRiftDM.
 */
export const deMcmc: Sampler = {
  name: "de-mcmc",
  description: "Differential-evolution MCMC, with migration in warm-up and optional blocking",
  references: [
    "ter Braak, C. J. F. (2006). A Markov chain Monte Carlo version of the genetic algorithm Differential Evolution. Statistics and Computing, 16, 239-249.",
    "Turner, B. M., Sederberg, P. B., Brown, S. D., & Steyvers, M. (2013). A method for efficiently sampling from distributions with correlated dimensions. Psychological Methods, 18, 368-384.",
  ],
  options: {
    type: "object",
    additionalProperties: false,
    properties: {
      chains: { type: "integer", minimum: 4, description: "By default three for each parameter of a subject." },
      migration: { type: "number", minimum: 0, maximum: 1, default: 0.05, description: "Its chance, in warm-up only." },
      blocking: { type: "boolean", default: false, description: "Move a subject's parameters one at a time." },
      gamma: {
        anyOf: [{ type: "number", exclusiveMinimum: 0 }, { const: "random" }],
        default: 2.38,
        description: "A jump is gamma / sqrt(2 × block size) differences, or for random from 0.5 to 1 of them.",
      },
      jitter: { type: "number", minimum: 0, default: 0.001, description: "Half the width of the noise on a jump." },
    },
  },
  start: (posterior, setup) => new DeChains(posterior, setup),
};

interface Settings extends EnsembleSettings {
  readonly chains?: number;
  readonly migration: number;
  readonly blocking: boolean;
}

interface State {
  /** By subject, then chain. Without a hierarchy the whole point is the one subject. */
  subjects: number[][][];
  logLikelihoods: number[][];
  /** By population, then chain. */
  populations: number[][][];
  iteration: number;
  /** The ensemble's mean log likelihood, summed over each finished window and then the present one. */
  levels: number[];
  /** The iteration at which warm-up ends, once that is known. */
  end?: number;
}

const mostWindows = 40;

class DeChains implements Chains {
  private readonly posterior: Posterior;
  private readonly setup: ChainSetup;
  private readonly settings: Settings;
  private readonly size: number;
  private readonly count: number;
  private readonly ensemble: Ensemble;
  private now: State | undefined;

  constructor(posterior: Posterior, setup: ChainSetup) {
    this.posterior = posterior;
    this.setup = setup;
    this.settings = { migration: 0.05, blocking: false, gamma: 2.38, jitter: 0.001, ...setup.options };
    this.size = posterior.hierarchy?.populations.length ?? posterior.unknowns.length;
    this.count = setup.chains ?? this.settings.chains ?? Math.max(8, 3 * this.size);
    // With fewer, the differences do not span the space, and only the jitter leaves their plane.
    const fewest = this.settings.blocking ? 4 : Math.max(4, this.size + 2);
    if (this.count < fewest) {
      throw new InputError(`de-mcmc needs at least ${fewest} chains for ${this.size} parameters, not ${this.count}.`);
    }
    this.ensemble = new Ensemble(this.settings, setup.random);
    this.now = structuredClone(setup.saved as State | null) ?? undefined;
  }

  /** Migrates until the log likelihood stops rising, then runs as long again without, since migration narrows the chains. */
  warmUp(): boolean {
    const now = (this.now ??= this.begin());
    const searching = now.end === undefined;
    const window = 10 * this.size + 30;
    this.iterate(now, searching ? this.settings.migration : 0);
    now.iteration++;
    if (!searching) return now.iteration >= (now.end as number);
    now.levels[now.levels.length - 1] += now.logLikelihoods.flat().reduce((a, b) => a + b) / (this.count * window);
    if (now.iteration % window > 0) return false;
    const [before, last] = now.levels.slice(-2);
    const flat = last - before < 0.1 * Math.sqrt(this.posterior.unknowns.length);
    const strays = this.recall(now);
    if ((flat && strays === 0) || now.levels.length >= mostWindows) now.end = 2 * now.iteration;
    now.levels.push(0);
    return false;
  }

  step(): readonly Point[] {
    const now = this.now as State;
    this.iterate(now, 0);
    const parts = [...now.populations, ...now.subjects];
    return now.subjects[0].map((_, c) => joinParts(parts.map((part) => part[c])));
  }

  state(): unknown {
    return structuredClone(this.now) ?? null;
  }

  private begin(): State {
    const { posterior, count } = this;
    const { hierarchy } = posterior;
    const { random } = this.setup;
    if (!hierarchy) {
      const starts = scatter(posterior, 5 * count, random).slice(0, count);
      const logLikelihoods = [starts.map(({ logDensity }) => logDensity)];
      return {
        subjects: [starts.map(({ point }) => point)],
        logLikelihoods,
        populations: [],
        iteration: 0,
        levels: [0],
      };
    }
    const nearby = Array.from({ length: count }, () =>
      posterior.unknowns.map(({ range }, j) => {
        const anywhere = range[0] + random.uniform() * (range[1] - range[0]);
        return 0.75 * posterior.guess[j] + 0.25 * anywhere;
      }),
    );
    const starts = retreat(posterior, nearby, posterior.guess).map(({ point }) => point);
    const subjects = transpose(starts.map((point) => splitSubjects(hierarchy, point)));
    const logLikelihoods = subjects.map((points, i) => evaluate(hierarchy.subjects[i], points));
    const populations = transpose(starts.map((point) => splitPopulations(hierarchy, point)));
    return { subjects, logLikelihoods, populations, iteration: 0, levels: [0] };
  }

  private iterate(now: State, migration: number): void {
    const { hierarchy } = this.posterior;
    const move = (block: Block, singly: boolean): void => {
      if (migration > 0 && this.setup.random.uniform() < migration) this.ensemble.migrate(block);
      else if (singly) block.points[0].forEach((_, j) => this.ensemble.cross(block, j));
      else this.ensemble.cross(block);
    };
    const subjectsOf = transpose(now.subjects);
    hierarchy?.populations.forEach((population, j) => {
      if (population.priors.length === 0) return;
      const logPrior = (values: Point, c: number): number => populationLogDensity(population, values, subjectsOf[c], j);
      const points = now.populations[j];
      move({ points, logLikelihoods: points.map(() => 0), logPrior }, false);
    });
    const given = hierarchy && transpose(now.populations).map((values) => distributionsAt(hierarchy, values));
    const logPrior = (point: Point, c: number): number => (given ? subjectLogPrior(given[c], point) : 0);
    now.subjects.forEach((points, i) => {
      const likelihood = hierarchy?.subjects[i] ?? this.posterior;
      move({ points, logLikelihoods: now.logLikelihoods[i], logPrior, likelihood }, this.settings.blocking);
    });
  }

  /** Puts each chain that lags far behind where the best one is, as no difference of the others would bring it in. */
  private recall(now: State): number {
    const totals = transpose(now.logLikelihoods).map((terms) => terms.reduce((a, b) => a + b));
    const best = totals.indexOf(Math.max(...totals));
    const median = totals.toSorted((a, b) => a - b)[totals.length >> 1];
    const lag = 6 + 4 * Math.sqrt(this.posterior.unknowns.length / 2);
    const strays = totals.flatMap((total, c) => (total < median - lag ? [c] : []));
    for (const c of strays) {
      for (const part of [...now.populations, ...now.subjects]) part[c] = [...part[best]];
      for (const terms of now.logLikelihoods) terms[c] = terms[best];
    }
    return strays.length;
  }
}

function transpose<T>(rows: readonly (readonly T[])[]): T[][] {
  return rows[0].map((_, k) => rows.map((row) => row[k]));
}
