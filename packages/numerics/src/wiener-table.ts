// A first-passage density as a piecewise polynomial. Its integrals give the average over a uniform non-decision time,
// the CDF and the survivor function, each as a sum of positive panel masses, so none cancels in a tail.
import { chebyshevGrid, integrateSeries, interpolate, seriesAt } from "./chebyshev.ts";
import { type Passage, passageDensity, passageLogDensity } from "./wiener-density.ts";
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

/** Over less than this share of a panel, a two-point Gauss rule is more exact than a difference of integrals. */
const NARROW = 1e-3;
const GAUSS_NODE = 0.5 / Math.sqrt(3);

let values = new Float64Array(0);

export class PassageTable {
  /** The logarithm of the unit that all results are in. */
  readonly logUnit: number;
  private readonly edges: number[];
  private readonly degree: number;
  /** For each panel, `stride` coefficients of each of: the density, its integral, and the integral of that. */
  private readonly series: Float64Array;
  private readonly stride: number;
  private readonly masses: number[] = [];
  /** The mass below and above each panel, once a CDF or a survivor has been asked for. */
  private outside?: { readonly below: number[]; readonly above: number[] };
  /** The panel in which the last window began: windows mostly ascend. */
  private cursor = 0;

  /** The table keeps its series in `storage` if that is large enough. */
  constructor(passage: Passage, span: Span, { degree, change }: Resolution, storage?: Float64Array) {
    const edges = (this.edges = edgesOf(passage, span, change));
    const panels = edges.length - 1;
    this.logUnit = passageLogDensity(passage, span.anchor);
    this.degree = degree;
    this.stride = degree + 3;
    const length = 3 * panels * this.stride;
    this.series = storage && storage.length >= length ? storage : new Float64Array(length);

    const grid = chebyshevGrid(degree);
    const count = panels * degree + 1;
    if (values.length < count) values = new Float64Array(2 * count);
    for (let panel = 0; panel < panels; panel++) {
      const half = (edges[panel + 1] - edges[panel]) / 2;
      for (let j = 0; j <= degree; j++) values[panel * degree + j] = edges[panel] + half * (1 + grid.nodes[j]);
    }
    const used = values.subarray(0, count);
    passageDensity(passage, used, used, 0, -this.logUnit, false);
    for (let panel = 0; panel < panels; panel++) {
      interpolate(grid, values, panel * degree, this.series, 3 * panel * this.stride);
      this.masses.push(this.integrate(panel, 0));
    }
  }

  /** The mean of the density over the window that ends at `to`. */
  density(to: number, window: number): number {
    const { edges, masses } = this;
    const from = to - window;
    let panel = this.locate(from);
    if (from >= edges[panel] && to <= edges[panel + 1]) return this.mean(panel, 0, from, to);
    let mass = 0;
    for (; panel < masses.length && edges[panel] < to; panel++) {
      const left = Math.max(from, edges[panel]);
      const right = Math.min(to, edges[panel + 1]);
      if (left === edges[panel] && right === edges[panel + 1]) mass += masses[panel];
      else if (right > left) mass += (right - left) * this.mean(panel, 0, left, right);
    }
    return mass > 0 ? mass / (to - from) : 0;
  }

  /** The mean, over the window that ends at `to`, of the mass before each time, or with `after` of the mass after it. */
  tail(to: number, window: number, after: boolean): number {
    const { edges, masses } = this;
    const { below, above } = (this.outside ??= this.accumulate());
    const from = to - window;
    const last = masses.length;
    const [atFirst, atLast] = after ? [below[last], 0] : [0, below[last]];
    if (to <= edges[0]) return atFirst;
    if (from >= edges[last]) return atLast;
    const meanIn = (panel: number, left: number, right: number): number => {
      const inside = Math.min(Math.max(this.mean(panel, 1, left, right), 0), masses[panel]);
      return after ? above[panel] + (masses[panel] - inside) : below[panel] + inside;
    };
    let panel = this.locate(from);
    if (from >= edges[panel] && to <= edges[panel + 1]) return meanIn(panel, from, to);
    let sum = atFirst * Math.max(edges[0] - from, 0) + atLast * Math.max(to - edges[last], 0);
    for (; panel < last && edges[panel] < to; panel++) {
      const left = Math.max(from, edges[panel]);
      const right = Math.min(to, edges[panel + 1]);
      sum += (right - left) * meanIn(panel, left, right);
    }
    return sum / (to - from);
  }

  /** The panel that holds `time`, or the nearest one. */
  private locate(time: number): number {
    const { edges } = this;
    let panel = this.cursor;
    while (panel > 0 && time < edges[panel]) panel--;
    while (panel < edges.length - 2 && time >= edges[panel + 1]) panel++;
    return (this.cursor = panel);
  }

  /** The mean over part of a panel of the density (order 0), or of its integral from the panel's first edge (order 1). */
  private mean(panel: number, order: number, from: number, to: number): number {
    const { series, stride } = this;
    const edge = this.edges[panel];
    const scale = 2 / (this.edges[panel + 1] - edge);
    const left = (from - edge) * scale - 1;
    const right = (to - edge) * scale - 1;
    const at = (3 * panel + order) * stride;
    const degree = this.degree + order;
    if (right === left) return seriesAt(series, at, degree, left);
    if (right - left < NARROW) {
      const middle = (left + right) / 2;
      const offset = (right - left) * GAUSS_NODE;
      return (seriesAt(series, at, degree, middle - offset) + seriesAt(series, at, degree, middle + offset)) / 2;
    }
    const whole = order === 0 && to === this.edges[panel + 1];
    const upTo = whole ? this.masses[panel] : seriesAt(series, at + stride, degree + 1, right);
    return (from === edge ? upTo : upTo - seriesAt(series, at + stride, degree + 1, left)) / (to - from);
  }

  private integrate(panel: number, order: number): number {
    const at = (3 * panel + order) * this.stride;
    const half = (this.edges[panel + 1] - this.edges[panel]) / 2;
    return integrateSeries(this.series, at, this.degree + order, half, at + this.stride);
  }

  private accumulate(): { below: number[]; above: number[] } {
    const { masses } = this;
    const below = [0];
    const above = masses.map(() => 0);
    masses.forEach((mass, panel) => {
      this.integrate(panel, 1);
      below.push(below[panel] + mass);
    });
    for (let panel = masses.length - 1; panel > 0; panel--) above[panel - 1] = above[panel] + masses[panel];
    return { below, above };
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
