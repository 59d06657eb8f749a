import { type Distribution, isInvalid, type Objective } from "@firstpass/core";
import { type Box, scales } from "@firstpass/numerics/box";
import { rangeOf } from "@firstpass/spec";
import { Scorer } from "../scorer.ts";
import type { Study } from "../study.ts";
import type { Group } from "./groups.ts";

/** One fit's trials as something to minimise: the box from these trials' own extremes, and a count of the work. */
export class Problem implements Box {
  readonly study: Study;
  readonly group: Group;
  readonly scorer: Scorer;
  readonly names: readonly string[];
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  evaluations: number = 0;
  private readonly signal?: AbortSignal;
  private readonly held: { point: Float64Array; rough: boolean; scorer: Scorer }[] = [];

  constructor(study: Study, group: Group, signal?: AbortSignal) {
    this.study = study;
    this.group = group;
    this.signal = signal;
    this.scorer = new Scorer(study, group.subjects);
    this.names = study.table.free.map(({ name }) => name);
    const ranges = study.table.free.map((free) => {
      const [lower, upper] = rangeOf(free, this.scorer.extremes);
      if (lower < upper) return [lower, upper];
      const advice = "Widen it, or leave out implausible times with data.trim.";
      throw study.source.fault(
        [...free.path, "range"],
        `for these trials it is empty, from ${lower} to ${upper}. ${advice}`,
      );
    });
    this.lower = Float64Array.from(ranges, ([lower]) => lower);
    this.upper = Float64Array.from(ranges, ([, upper]) => upper);
  }

  /** By default at the spec's full tolerance. */
  objective(scorer: Scorer = this.scorer): Objective & Required<Pick<Objective, "near">> {
    return {
      lower: this.lower,
      upper: this.upper,
      negligible: scorer.cost.negligible,
      evaluate: async (points) => scorer.evaluate(this.counted(points)),
      ...(scorer.cost.terms && { terms: async (points) => scorer.terms(this.counted(points)) }),
      ...(scorer.cost.residuals && { residuals: async (points) => scorer.residuals(this.counted(points)) }),
      near: (point, rough) => this.objective(this.near(point, rough)),
    };
  }

  /** Choosing a resolution costs as much as dozens of evaluations, so one that was chosen close by is used again. */
  private near(point: Float64Array, rough: boolean = false): Scorer {
    const reach = scales(this, point).map((scale, i) => Math.min(0.02 * scale, 0.05 * Math.abs(point[i])));
    const known = this.held.find(
      (one) => one.rough === rough && one.point.every((value, i) => Math.abs(value - point[i]) <= reach[i]),
    );
    if (known) return known.scorer;
    const scorer = this.scorer.near(point, rough);
    this.held.push({ point: point.slice(), rough, scorer });
    return scorer;
  }

  /** The cost at the spec's full tolerance, and the distributions behind it. An invalid point has none. */
  exactly(point: Float64Array): { value: number; distributions: readonly Distribution[] } {
    const [solved] = this.scorer.predictor.solve([point]);
    if (isInvalid(solved)) return { value: Infinity, distributions: [] };
    const value = this.scorer.cost.evaluate(solved);
    return { value: Number.isFinite(value) ? value : Infinity, distributions: solved };
  }

  counted(points: readonly Float64Array[]): readonly Float64Array[] {
    this.signal?.throwIfAborted();
    this.evaluations += points.length;
    return points;
  }

  named<T>(values: ArrayLike<T>): Record<string, T> {
    return Object.fromEntries(this.names.map((name, i) => [name, values[i]]));
  }
}
