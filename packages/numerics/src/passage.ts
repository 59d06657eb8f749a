// Turns decision-time densities at knots, plus non-decision times, into a distribution of response times.
import type { Distribution, Variability } from "@firstpass/core";
import { Delayed, PANEL_SDS } from "./passage-delay.ts";
import { type Passage, PassageTable } from "./passage-table.ts";

export type { Passage };

/** A normal non-decision time that needs more panels than this gets them around each time asked for instead. */
const MOST_PANELS = 2000;

function panelWidth(delay: Variability, sds: number, end: number): number {
  return delay.kind === "normal" && sds * delay.sd * MOST_PANELS > end ? sds * delay.sd : Infinity;
}

/**
 * The logs of the densities are interpolated, so a density is never negative and keeps its relative accuracy in both
 * tails. The CDFs are their integrals. The work is done on first use.
 */
export class PassageDistribution implements Distribution {
  readonly responses = 2;
  private readonly table: PassageTable;
  private readonly nonDecision: readonly Variability[];
  private readonly parts: (Delayed | undefined)[] = [undefined, undefined];
  private readonly rough: boolean;
  private estimate: number | (() => number);

  /** `error` may be a function, which is called when the estimate is first asked for. `tolerance` is for the quadrature. */
  constructor(
    passage: Passage,
    nonDecision: readonly Variability[],
    error: number | (() => number),
    tolerance: number,
  ) {
    const sds = tolerance < 1e-6 ? 2 : PANEL_SDS;
    const end = passage.times[passage.times.length - 1];
    const width = Math.min(panelWidth(nonDecision[0], sds, end), panelWidth(nonDecision[1], sds, end));
    this.table = new PassageTable(passage, width);
    this.nonDecision = nonDecision;
    this.rough = tolerance >= 1e-3;
    this.estimate = error;
  }

  get error(): number {
    if (typeof this.estimate === "function") this.estimate = this.estimate();
    return this.estimate;
  }

  /** How far the masses were from totalling 1 before they were scaled to. */
  get defect(): number {
    return Math.abs(1 / this.table.scale - 1);
  }

  private part(response: number): Delayed {
    return (this.parts[response] ??= new Delayed(this.table, response, this.nonDecision[response], this.rough));
  }

  density(response: number, times: Float64Array, out: Float64Array): void {
    this.part(response).density(times, out, false);
  }

  logDensity(response: number, times: Float64Array, out: Float64Array): void {
    this.part(response).density(times, out, true);
  }

  cdf(response: number, times: Float64Array, out: Float64Array): void {
    const part = this.part(response);
    for (let i = 0; i < times.length; i++) out[i] = Math.min(part.mass(times[i], false), 1);
  }

  survival(time: number): number {
    const { passage, scale } = this.table;
    const undecided = passage.tailRate > 0 ? 0 : passage.survival * scale;
    return Math.min(undecided + this.part(0).mass(time, true) + this.part(1).mass(time, true), 1);
  }
}
