import {
  InputError,
  isInvalid,
  type Interval,
  type LogDensity,
  type Point,
  type PriorDistribution,
  type Unknown,
} from "@firstpass/core";
import type { Subject } from "@firstpass/data";
import { randomStream } from "@firstpass/numerics/random";
import { rangeOf } from "@firstpass/spec";
import { Scorer } from "../scorer.ts";
import type { Study } from "../study.ts";
import { isHeld, overlap, type Belief } from "./beliefs.ts";

export function centralRange(distribution: PriorDistribution): Interval {
  return [distribution.quantile(0.01), distribution.quantile(0.99)];
}

const hasRoom = ([lower, upper]: Interval): boolean => upper - lower > 0 && upper - lower < Infinity;

/** The likelihood of one subject's trials, or of several subjects' pooled, as a function of the sampled coefficients. */
export class Likelihood implements LogDensity {
  /** It chooses a resolution for each point. */
  readonly exact: Scorer;
  /** The same, until a resolution is held. */
  scorer: Scorer;
  readonly unknowns: readonly Unknown[];
  private readonly study: Study;
  private readonly beliefs: readonly Belief[];
  /** Where each unknown stands among the free coefficients. */
  private readonly slots: readonly number[];
  private readonly held: Float64Array;
  private found?: Point;

  constructor(study: Study, subjects: readonly Subject[], beliefs: readonly Belief[]) {
    this.study = study;
    this.beliefs = beliefs;
    this.scorer = this.exact = new Scorer(study, subjects);
    this.slots = beliefs.flatMap((belief, k) => (isHeld(belief) ? [] : [k]));
    this.held = Float64Array.from(beliefs, (belief) => (isHeld(belief) ? belief.support[0] : NaN));
    this.unknowns = this.slots.map((k) => this.unknownOf(beliefs[k]));
  }

  /** Found when first asked for, since chains that resume need none. */
  get guess(): Point {
    return (this.found ??= this.search());
  }

  logDensity(points: readonly Point[]): Float64Array {
    const values = this.scorer.evaluate(points.map((point) => this.coefficients(point)));
    for (let i = 0; i < values.length; i++) values[i] = -values[i];
    return values;
  }

  /** Whether a solver of these trials chooses a resolution. */
  hasResolution(): boolean {
    const { predictor } = this.exact;
    const processes = predictor.processes(this.coefficients(this.guess));
    const solvers = isInvalid(processes) ? [] : processes.map((process) => predictor.solverFor(process));
    return solvers.some((solver) => !isInvalid(solver) && solver.plan !== undefined);
  }

  hold(point: Point, rough: boolean = false): void {
    this.scorer = this.exact.near(this.coefficients(point), rough);
  }

  /** All free coefficients, those with a constant prior too. */
  coefficients(point: Point): Float64Array {
    const all = this.held.slice();
    for (let j = 0; j < this.slots.length; j++) all[this.slots[j]] = point[j];
    return all;
  }

  private unknownOf({ free, support: possible, onRange, typical, names }: Belief): Unknown {
    const searched = rangeOf(free, this.scorer.extremes);
    const support = overlap(overlap(possible, free.receiver?.domain), onRange ? searched : undefined);
    const likely = overlap(support, centralRange(typical));
    // A population may be far from where its priors centre it, so only a plain prior narrows the search.
    const choices = [
      overlap(names.length > 0 ? support : likely, searched),
      likely,
      overlap(support, searched),
      support,
    ];
    const range = choices.find(hasRoom);
    if (range) return { name: free.name, support, range };
    throw this.study.source.fault(
      free.path,
      `the prior of ${free.name} leaves it no valid value. Change the prior or the range.`,
    );
  }

  /** The best of the spec's values and of points scattered over the ranges, ever more of them until one is possible. */
  private search(): Point {
    const names = this.scorer.subjects.map(({ name }) => name);
    const random = randomStream(this.study.seed, "sample", "guess", ...names);
    const { minRt } = this.scorer.extremes;
    const stated = this.unknowns.map(({ range: [lower, upper] }, j) => {
      const value = this.beliefs[this.slots[j]].free.value ?? (lower + upper) / 2;
      const margin = 0.02 * (upper - lower);
      return Math.min(Math.max(value, lower + margin), upper - margin);
    });
    // Every other point keeps times below the fastest response, which is what rules out most of a range.
    const scattered = (_: unknown, i: number): Point =>
      this.unknowns.map(({ range: [lower, upper], support }, j) => {
        const early = i % 2 === 1 && this.beliefs[this.slots[j]].free.receiver?.unit === "s" && support[0] < minRt;
        const [from, to] = early
          ? [lower < minRt ? lower : Math.max(0, support[0]), Math.min(upper, minRt)]
          : [lower, upper];
        return from + random.uniform() * (to - from);
      });
    for (let count = 16; count <= 1024; count *= 4) {
      const points = [stated, ...Array.from({ length: count }, scattered)];
      const values = this.logDensity(points);
      const best = Math.max(...values);
      if (best > -Infinity) return points[values.indexOf(best)];
    }
    const [solved] = this.scorer.predictor.solve([this.coefficients(stated)]);
    const reason = isInvalid(solved)
      ? `at the spec's values, ${solved.invalid.replace(/\.$/, "")}. Change the priors or the ranges`
      : `the fastest response takes ${minRt} s. Allow a shorter non-decision time, or set data.trim or observation.lapse`;
    throw new InputError(
      `No value that the priors allow explains the trials of subject ${names.join(", ")}: ${reason}.`,
      {
        file: this.study.source.file,
      },
    );
  }
}
