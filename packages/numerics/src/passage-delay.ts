// Adds a non-decision time to one response's decision time.
import type { Variability } from "@firstpass/core";
import { LOG_SQRT_2PI, normalCdf, normalLogMass } from "./normal.ts";
import type { PassageTable } from "./passage-table.ts";
import { type Atom, atomsOf, bulkEnd, cdfOf, densitiesOf, keptMass, panelsOf, supportEnd } from "./variability.ts";

type Normal = Extract<Variability, { kind: "normal" }>;

/** Eight nodes integrate a normal density over this many SDs to 2e-7. */
export const PANEL_SDS = 4;

const logSum = (a: number, b: number) => {
  const high = Math.max(a, b);
  return high === -Infinity ? high : high + Math.log1p(Math.exp(Math.min(a, b) - high));
};

const even = (from: number, to: number, count: number) =>
  Array.from({ length: count + 1 }, (_, i) => from + ((to - from) * i) / count);

/** Points that cut the non-decision density into pieces close to polynomials; none if it has only atoms. */
function edgesOf(variability: Variability, panelWidth: number): readonly number[] {
  const from = bulkEnd(variability, 0);
  const to = bulkEnd(variability, 1);
  if (!(from < to)) return [];
  if (variability.kind === "density") return panelsOf(variability).edges;
  if (variability.kind === "normal" && panelWidth > PANEL_SDS * variability.sd) return even(from, to, 8);
  return variability.kind === "beta" ? betaEdges(from, to, variability.shape) : [from, to];
}

function betaEdges(from: number, to: number, shape: number): number[] {
  const inner = even(from, to, 4 + Math.ceil(2 * Math.sqrt(shape)));
  const levels = Math.min(Math.ceil(14 / shape), 22);
  const gaps = Array.from({ length: levels }, (_, i) => (inner[1] - from) / 3 ** (i + 1));
  return [...inner, ...gaps.map((gap) => from + gap), ...gaps.map((gap) => to - gap)].sort((a, b) => a - b);
}

/** One response's time: its decision time from a table, plus a non-decision time. */
export class Delayed {
  private readonly table: PassageTable;
  private readonly response: number;
  private readonly variability: Variability;
  /** Whether a relative error of 1e-6 will do. */
  private readonly rough: boolean;
  private readonly atoms: readonly Atom[];
  private readonly edges: readonly number[];
  private densities?: (points: Float64Array, out: Float64Array) => void;
  private cdf?: (x: number) => number;
  /** Where the last rule's nodes and masses begin in the kernel's memory. */
  private nodesAt = 0;
  private massesAt = 0;

  constructor(table: PassageTable, response: number, variability: Variability, rough: boolean) {
    this.rough = rough;
    this.table = table;
    this.response = response;
    this.variability = variability;
    this.atoms = atomsOf(variability);
    this.edges = edgesOf(variability, table.width);
  }

  density(times: Float64Array, out: Float64Array, logarithm: boolean): void {
    const { atoms, edges, variability } = this;
    if (edges.length === 0) return this.afterAtom(atoms[0], times, out, logarithm);
    // The caller may pass one array as both.
    const asked = times === out ? times.slice() : times;
    if (variability.kind === "normal") this.afterNormal(variability, asked, out, logarithm);
    else this.afterAny(asked, out, logarithm);
    for (let i = 0; i < atoms.length; i++) this.addAtom(atoms[i], asked, out, logarithm);
  }

  private addAtom(atom: Atom, times: Float64Array, out: Float64Array, logarithm: boolean): void {
    const part = new Float64Array(times.length);
    this.afterAtom(atom, times, part, logarithm);
    for (let i = 0; i < out.length; i++) out[i] = logarithm ? logSum(out[i], part[i]) : out[i] + part[i];
  }

  private afterAtom({ value, mass }: Atom, times: Float64Array, out: Float64Array, logarithm: boolean): void {
    const { table } = this;
    const kernel = table.load();
    kernel.shifted(this.response, table.put(times, 2), times.length, value, Math.log(mass * table.scale), logarithm);
    table.take(out);
  }

  private afterNormal(normal: Normal, times: Float64Array, out: Float64Array, logarithm: boolean): void {
    const { table } = this;
    const { mean, sd } = normal;
    const logScale = Math.log(table.scale / keptMass(normal));
    if (table.width <= PANEL_SDS * sd) {
      table.load();
      this.fold(normal, logScale, times, out, logarithm);
    } else {
      // The SD is too small for narrow panels everywhere, so each time gets its own.
      for (let i = 0; i < times.length; i++) {
        const centre = Math.min(Math.max(times[i] - mean, 0), table.end);
        table.loadWindow(0.5 * PANEL_SDS * sd, centre - 60 * sd, centre + 100 * sd);
        this.fold(normal, logScale, times.subarray(i, i + 1), out.subarray(i, i + 1), logarithm);
      }
    }
    if (table.passage.tailRate !== 0 && times[times.length - 1] > table.end + this.edges[0])
      this.addTail(normal, logScale, times, out, logarithm);
  }

  private fold(normal: Normal, logScale: number, times: Float64Array, out: Float64Array, logarithm: boolean): void {
    const { table, response } = this;
    const { mean, sd } = normal;
    const low = supportEnd(normal, 0);
    const high = supportEnd(normal, 1);
    const logHeight = logScale - Math.log(sd) - LOG_SQRT_2PI;
    const at = table.put(times, times.length + 4 + 16 * table.panels);
    table.kernel.exports.foldNormal(response, at, times.length, mean, sd, low, high, logHeight, logarithm, this.rough);
    table.take(out);
  }

  private addTail(normal: Normal, logScale: number, times: Float64Array, out: Float64Array, logarithm: boolean): void {
    const { table } = this;
    const { mean, sd } = normal;
    const [low, high] = [supportEnd(normal, 0), supportEnd(normal, 1)];
    const { tailRate, logDensities } = table.passage;
    const lastLog = logDensities[logDensities.length - 2 + this.response] + logScale;
    for (let i = times.length - 1; i >= 0 && times[i] > table.end + this.edges[0]; i--) {
      // An exponential times a normal density is a normal density, moved by rate sd^2.
      const moved = mean + tailRate * sd * sd;
      const inside = normalLogMass((low - moved) / sd, (Math.min(high, times[i] - table.end) - moved) / sd);
      const tail = lastLog - tailRate * (times[i] - table.end - (mean + moved) / 2) + inside;
      if (times[i] === Infinity) out[i] = logarithm ? -Infinity : 0;
      else out[i] = logarithm ? logSum(out[i], tail) : out[i] + Math.exp(tail);
    }
  }

  private afterAny(times: Float64Array, out: Float64Array, logarithm: boolean): void {
    const { table } = this;
    const densities = (this.densities ??= densitiesOf(this.variability));
    for (let i = 0; i < times.length; i++) {
      const count = times[i] < Infinity ? this.rule(times[i], this.edges) : 0;
      const memory = table.kernel.scratch(0);
      const { nodesAt, massesAt } = this;
      const heightsAt = 2 * massesAt - nodesAt;
      densities(memory.subarray(nodesAt, nodesAt + count), memory.subarray(heightsAt, heightsAt + count));
      let sum = 0;
      // A node that rounds onto a pole of the density stands for no mass worth keeping.
      for (let j = 0; j < count; j++)
        if (memory[heightsAt + j] < Infinity) sum += memory[massesAt + j] * memory[heightsAt + j];
      const logScale = table.kernel.exports.logRuleScale();
      out[i] = logarithm ? Math.log(sum * table.scale) + logScale : sum * table.scale * Math.exp(logScale);
    }
  }

  /** Has the kernel write a quadrature rule for this response time, and returns its length. */
  private rule(time: number, edges: readonly number[]): number {
    const { table } = this;
    const kernel = table.load();
    const room = 8 * (table.panels + 10 * edges.length);
    const at = table.put(edges, 3 * room);
    this.nodesAt = table.work + edges.length;
    this.massesAt = this.nodesAt + room;
    const nodes = at + 8 * edges.length;
    return kernel.rule(this.response, time, at, edges.length, nodes, nodes + 8 * room);
  }

  /** The probability of this response by `time` or, if `later`, after it. */
  mass(time: number, later: boolean): number {
    const { kind } = this.variability;
    const mass = this.summedMass(time, later);
    if ((kind !== "beta" && kind !== "density") || mass === 0) return mass;
    // The edges of such a density cut the panels anew at each time. Dividing by both parts keeps the error of that
    // quadrature from making a CDF wobble where it is nearly flat.
    return (this.summedMass(Infinity, false) * mass) / (mass + this.summedMass(time, !later));
  }

  private summedMass(time: number, later: boolean): number {
    const { table, response, variability } = this;
    const kernel = table.load();
    if (this.edges.length > 0 && !later && variability.kind === "normal" && this.isPlainAt(variability, time))
      return table.scale * kernel.massWithNormal(response, time - variability.mean, variability.sd);
    const edges = later ? this.edges : this.edgesBefore(time);
    const delay = edges.length === 0 ? this.atoms[0].value : edges[later ? 0 : edges.length - 1];
    const sure = later ? kernel.massAfter(response, time - delay) : kernel.massBefore(response, time - delay);
    if (edges.length === 0 || !Number.isFinite(time)) return table.scale * sure;
    const count = this.rule(time, edges);
    let sum: number;
    if (variability.kind === "normal") {
      const { mean, clamp } = variability;
      const sd = later ? -variability.sd : variability.sd;
      const cut = clamp ? 0 : normalCdf((supportEnd(variability, later ? 1 : 0) - mean) / sd);
      const kept = keptMass(variability);
      // Past its mean a normal's CDF has lost the digits that a range far out in the tail needs.
      sum = kept > 1e-3 ? kernel.sumNormalCdf(mean, sd, cut) / kept : this.sumCdf(count, later);
    } else sum = this.sumCdf(count, later);
    return table.scale * (sure + Math.max(sum, 0) * Math.exp(kernel.logRuleScale()));
  }

  /**
   * A normal's far end is no kink, so it is moved out to the start of a panel. The two parts of a panel do not add up to
   * quite its mass, which would make a CDF wobble where it is nearly flat.
   */
  private edgesBefore(time: number): readonly number[] {
    const { edges, variability } = this;
    if (variability.kind !== "normal" || edges.length !== 2 || !Number.isFinite(time)) return edges;
    if (edges[1] === supportEnd(variability, 1)) return edges;
    const longest = (time - this.table.load().panelStart(time - edges[1])) * (1 + 1e-12);
    return [edges[0], Math.max(longest, edges[1])];
  }

  /** Whether the table's own panels will do: they are narrow, and neither the normal's ends nor the tail matter. */
  private isPlainAt({ mean, sd, range }: Normal, time: number): boolean {
    const uncut = !range || Math.min(mean - range[0], range[1] - mean) > 6.5 * sd;
    const inside = time > (range?.[0] ?? -Infinity) && time - mean + 6.5 * sd < this.table.end;
    return uncut && inside && this.table.width <= PANEL_SDS * sd;
  }

  private sumCdf(count: number, later: boolean): number {
    const cdf = (this.cdf ??= cdfOf(this.variability));
    const memory = this.table.kernel.scratch(0);
    let sum = 0;
    for (let j = 0; j < count; j++) {
      const below = cdf(memory[this.nodesAt + j]);
      sum += memory[this.massesAt + j] * (later ? 1 - below : below);
    }
    return sum;
  }
}
