import type { Chains, Options, Point, Posterior, Sampler } from "@firstpass/core";
import { RandomStream, randomStream } from "@firstpass/numerics/random";
import fc from "fast-check";
import { usualOptions } from "./options.ts";
import { correlated, hierarchical, type Known, type Scale } from "./posteriors.ts";
import { between, demand, demandClose, type Property, shown, type Skipped } from "./property.ts";
import type { Setting } from "./setting.ts";

type Target = (
  { readonly unknowns: readonly Scale[]; readonly correlation: number } | { readonly observations: readonly number[] }
) & {
  readonly options: Options;
};

const [BATCHES, BATCH_STEPS] = [30, 100];
/** A warm-up that is not over after this many stretches is taken never to be. */
const PATIENCE = 100_000;

const knownOf = (target: Target): Known =>
  "observations" in target ? hierarchical(target.observations) : correlated(target.unknowns, target.correlation);

/** A sampler's chains, with the stream that they draw from. */
class Run {
  private random: RandomStream;
  private readonly restart: (saved?: unknown) => Chains;
  private readonly posterior: Posterior;
  chains: Chains;

  constructor(sampler: Sampler, target: Target, seed: number) {
    const { posterior } = knownOf(target);
    this.posterior = posterior;
    this.random = randomStream(seed, "sampler");
    this.restart = (saved) => sampler.start(posterior, { options: target.options, random: this.random, saved });
    this.chains = this.restart();
  }

  /** Goes on from a state that has been through JSON, as after an interruption. */
  resume(state: unknown = this.chains.state()): void {
    this.random = new RandomStream(this.random.state);
    this.chains = this.restart(JSON.parse(JSON.stringify(state)));
  }

  warmUp(between?: (stretch: number) => void): this {
    for (let stretch = 0; !this.chains.warmUp(); stretch++) {
      demand(stretch < PATIENCE, `warmUp() has not returned true after ${PATIENCE} calls`);
      between?.(stretch);
    }
    return this;
  }

  step(): Point[] {
    const points = this.chains.step();
    const { length } = this.posterior.unknowns;
    demand(
      Array.isArray(points) && points.length > 0 && points.every((point) => point?.length === length),
      () => `step() must give a point of ${length} values for each chain, but gave ${shown(points)}`,
    );
    return points.map((point) => [...point]);
  }
}

/** The mean and the mean square of each standardized unknown are judged by their standard errors, from batch means. */
function followsPosterior(run: Run, { posterior, standardize }: Known): undefined {
  const batches = Array.from({ length: BATCHES }, () => {
    const points = Array.from({ length: BATCH_STEPS }, () => run.step()).flat();
    const stray = points.find((point) => !standardize(point).every(Number.isFinite));
    demand(!stray, () => `it drew ${shown(stray)}, where the density is 0`);
    return points.map(standardize);
  });
  const average = (values: readonly number[]): number => values.reduce((sum, value) => sum + value) / values.length;
  posterior.unknowns.forEach(({ name }, j) => {
    for (const power of [1, 2]) {
      const means = batches.map((batch) => average(batch.map((z) => z[j] ** power)));
      const mean = average(means);
      const error = Math.sqrt(average(means.map((one) => (one - mean) ** 2)) / (BATCHES - 1));
      // Chains that hardly move have a large standard error, which is no excuse.
      const allowed = Math.min(7 * error + 0.01, 0.5);
      demandClose(
        mean,
        power - 1,
        allowed,
        () => `as a standard normal, ${name} has the wrong ${power === 1 ? "mean" : "mean square"}`,
      );
    }
  });
}

export function samplerSuite(sampler: Sampler, { seed }: Setting): Property<Target>[] {
  const options = usualOptions(sampler);
  const unknowns = fc.array(fc.constantFrom<Scale>("real", "positive", "share"), { minLength: 1, maxLength: 3 });
  const sources = [
    fc.record({ unknowns, correlation: between(-0.8, 0.8), options }),
    fc.record({ observations: fc.array(between(-2, 2), { minLength: 2, maxLength: 4 }), options }),
  ];
  const property = (
    name: string,
    check: (begin: () => Run, target: Target) => Skipped | undefined,
  ): Property<Target> => ({
    name,
    sources,
    share: 0.2,
    check: (target) => check(() => new Run(sampler, target, seed), target),
  });
  const someDraws = (run: Run): string => String(Array.from({ length: 10 }, () => run.step()));
  return [
    property("its draws follow the posterior", (begin, target) => followsPosterior(begin().warmUp(), knownOf(target))),
    property("the same seed gives the same draws", (begin) => {
      return void demand(
        someDraws(begin().warmUp()) === someDraws(begin().warmUp()),
        "two runs differ; use setup.random alone",
      );
    }),
    property("it goes on from a saved state to the same draws", (begin) => {
      const broken = begin();
      broken.warmUp((stretch) => stretch % 16 === 0 && broken.resume()).resume();
      return void demand(
        someDraws(broken) === someDraws(begin().warmUp()),
        "a run that is resumed from state(), as JSON, differs from an unbroken one; start() may draw no random number",
      );
    }),
    property("a split chain follows the posterior", (begin, target) => {
      const run = begin().warmUp();
      const states = run.chains.split?.();
      if (!states) return { skipped: "it has no split()" };
      run.resume(states[states.length - 1]);
      return followsPosterior(run, knownOf(target));
    }),
  ];
}
