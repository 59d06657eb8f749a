// A first-passage density as a piecewise polynomial, for its integrals over time. kernels/wiener-table.ts computes them.
import { passageLogDensity } from "./wiener-density.ts";
import { inBlocks, type Passage, RECORD, TABLE, tabulate, wienerKernel } from "./wiener-kernel.ts";
import { envelope, nextEdge } from "./wiener-panels.ts";

export interface Resolution {
  /** Of each panel's polynomial; odd. */
  readonly degree: number;
  /** About how much the log density changes across a panel. */
  readonly change: number;
  /** Times whose envelope lies this far below that of the times asked for are left out. */
  readonly depth: number;
}

/** The stretch of time that a table holds: from `from` to `to`, but only as far as the envelope stays above a floor. */
export interface Span {
  /** An edge between `from` and `to`, and the time whose density is the table's unit. */
  readonly anchor: number;
  readonly from: number;
  readonly to: number;
  readonly earlyFloor: number;
  readonly lateFloor: number;
}

/** Leaves the table in the kernel's scratch area, in units of exp(logUnit). */
function build(passage: Passage, span: Span, { degree, change }: Resolution): { panels: number; logUnit: number } {
  const edges = edgesOf(passage, span, change);
  const logUnit = passageLogDensity(passage, span.anchor);
  tabulate(passage, edges, degree, -logUnit, false);
  return { panels: edges.length - 1, logUnit };
}

/** Writes the mean density, or its logarithm, over the window that ends at each time less `delay`. */
export function windowDensities(
  passage: Passage,
  span: Span,
  resolution: Resolution,
  { delay, window, log }: { delay: number; window: number; log: boolean },
  times: Float64Array,
  out: Float64Array,
): void {
  const { panels, logUnit } = build(passage, span, resolution);
  const { exports, base } = wienerKernel();
  inBlocks(times, out, (count) =>
    exports.windowDensities(base + 8 * TABLE, panels, resolution.degree, base, count, delay, window, logUnit, +log),
  );
}

/** The masses before and after any time of a span. */
export class TailTable {
  private readonly records: Float64Array;
  private readonly degree: number;
  private readonly logUnit: number;

  constructor(passage: Passage, span: Span, resolution: Resolution) {
    const { panels, logUnit } = build(passage, span, resolution);
    const kernel = wienerKernel();
    kernel.exports.accumulate(kernel.base + 8 * TABLE, panels, resolution.degree);
    this.records = kernel.scratch(TABLE).slice(TABLE, TABLE + panels * RECORD);
    this.degree = resolution.degree;
    this.logUnit = logUnit;
  }

  /**
   * Gives a function for the logarithm of the mean mass before (or after) the times of the window that ends at `to`.
   * It holds until the kernel is next used for anything else.
   */
  load(): (to: number, window: number, after: boolean) => number {
    const kernel = wienerKernel();
    kernel.scratch(TABLE + this.records.length).set(this.records, TABLE);
    const [table, panels] = [kernel.base + 8 * TABLE, this.records.length / RECORD];
    return (to, window, after) =>
      Math.min(this.logUnit + Math.log(kernel.exports.windowTail(table, panels, this.degree, to, window, +after)), 0);
  }
}

/** No sound process comes near this; it ends the walk if rounding stalls it. */
const MOST_PANELS = 5000;

function edgesOf(passage: Passage, span: Span, change: number): number[] {
  const edges = [span.anchor];
  for (let edge = span.anchor; edge > span.from && envelope(passage, edge) > span.earlyFloor;) {
    if (edges.push((edge = nextEdge(passage, edge, -change))) > MOST_PANELS) return [NaN, NaN];
  }
  edges.reverse();
  for (let edge = span.anchor; (edge < span.to && envelope(passage, edge) > span.lateFloor) || edges.length < 2;) {
    if (edges.push((edge = nextEdge(passage, edge, change))) > MOST_PANELS) return [NaN, NaN];
  }
  return edges;
}
