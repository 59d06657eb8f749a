import { ComputeError, InputError, isInvalid, type Cost, type Distribution, type PreparedCost } from "@firstpass/core";
import type { Subject } from "@firstpass/data";
import type { Chosen, Extremes } from "@firstpass/spec";
import { trialCount } from "@firstpass/summaries/observed";
import { Predictor, type Precision } from "./predictor.ts";
import { type Study, type StudyCell } from "./study.ts";

/** Tolerances of a search: while it explores, and while it finishes if the spec gives none. */
const roughTolerance = 1e-3;
const searchTolerance = 5e-5;

/** Processes in one call to a solver: enough to fill its lanes, and few enough to stay in the cache. */
const batchSize = 64;

/** The cost of some subjects' trials as a function of the free coefficients, at one precision. */
export class Scorer {
  readonly cost: PreparedCost;
  readonly predictor: Predictor;
  /** The cells in which these subjects have trials, and their entries for just those cells. */
  readonly cells: readonly StudyCell[];
  readonly subjects: readonly Subject[];
  readonly extremes: Extremes;
  private precision: Precision;

  constructor(study: Study, subjects: readonly Subject[], cost: Chosen<Cost> = study.cost) {
    const occupied = study.cells.map((_, i) => subjects.some(({ cells }) => trialCount(cells[i]) > 0));
    const kept = <T>(list: readonly T[]): T[] => list.filter((_, i) => occupied[i]);
    this.cells = kept(study.cells);
    if (this.cells.length === 0)
      throw new InputError(
        `Subject ${subjects.map(({ name }) => name).join(", ")} has no trials left. Check data.filter and data.trim.`,
      );
    this.subjects = subjects.map((subject) => ({ ...subject, cells: kept(subject.cells) }));
    this.extremes = extremesOf(subjects);
    if (cost.component.likelihood) checkHorizon(study, subjects);
    const observed = { responses: study.responses, cells: this.cells, subjects: this.subjects };
    this.cost = cost.component.prepare(observed, cost.options);
    this.predictor = new Predictor(study, this.cells, this.cost.horizon);
    this.precision = this.predictor.precision;
  }

  /** Infinity for an invalid point. */
  evaluate(points: readonly Float64Array[]): Float64Array {
    const costs = new Float64Array(points.length).fill(Infinity);
    this.each(points, (distributions, p) => {
      const cost = this.cost.evaluate(distributions);
      if (cost > -Infinity) costs[p] = cost;
    });
    return costs;
  }

  /** A likelihood's cost trial by trial; undefined for an invalid point. */
  terms(points: readonly Float64Array[]): (Float64Array | undefined)[] {
    if (!this.cost.terms) throw new ComputeError(`The cost ${this.cost.name} is not a sum over trials.`);
    return this.parts("terms", points);
  }

  /** A distance's signed differences; undefined for an invalid point. */
  residuals(points: readonly Float64Array[]): (Float64Array | undefined)[] {
    return this.parts("residuals", points);
  }

  /** The scorer for a search around `point`: the solvers' resolutions are chosen there and held, so it is smooth. */
  near(point: Float64Array, rough: boolean = false): Scorer {
    const fine = this.predictor.study.spec.solver?.tolerance ?? searchTolerance;
    const precision = { tolerance: rough ? Math.max(fine, roughTolerance) : fine, approximate: rough };
    return Object.assign(Object.create(Scorer.prototype) as Scorer, this, {
      precision: this.predictor.plan(point, precision),
    });
  }

  private parts(kind: "terms" | "residuals", points: readonly Float64Array[]): (Float64Array | undefined)[] {
    const parts = points.map((): Float64Array | undefined => undefined);
    this.each(points, (distributions, p) => (parts[p] = this.cost[kind]?.(distributions)));
    return parts;
  }

  private each(points: readonly Float64Array[], use: (distributions: Distribution[], p: number) => void): void {
    const step = Math.ceil(batchSize / this.cells.length);
    for (let first = 0; first < points.length; first += step) {
      const solved = this.predictor.solve(
        points.length > step ? points.slice(first, first + step) : points,
        this.precision,
      );
      solved.forEach((distributions, k) => isInvalid(distributions) || use(distributions, first + k));
    }
  }
}

export function extremesOf(subjects: readonly Subject[]): Extremes {
  let [minRt, maxRt] = [Infinity, -Infinity];
  for (const times of subjects.flatMap(({ cells }) => cells.flatMap((cell) => cell.times))) {
    if (times.length > 0) [minRt, maxRt] = [Math.min(minRt, times[0]), Math.max(maxRt, times[times.length - 1])];
  }
  return { minRt, maxRt };
}

function checkHorizon({ spec, source }: Study, subjects: readonly Subject[]): void {
  const horizon = spec.observation?.horizon ?? Infinity;
  for (const subject of subjects) {
    const { maxRt } = extremesOf([subject]);
    if (maxRt > horizon)
      throw source.fault(
        ["observation", "horizon"],
        `subject ${subject.name} has a response time of ${maxRt} s, past the horizon of ${horizon} s. Raise the horizon, or set data.trim.`,
      );
  }
}
