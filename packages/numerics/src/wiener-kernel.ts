// Loads the kernel of the Wiener densities (kernels/wiener-*.ts), and lays out its scratch area: a block of times, then
// one table of panels, then that table's nodes.
import { wasm } from "./generated/wiener.ts";
import { gaussLegendre } from "./quadrature.ts";
import { Kernel } from "./wasm.ts";

/** A Wiener process with unit noise, as seen from the boundary that absorbs it. */
export interface Passage {
  /** From the middle of the starts to this boundary. */
  readonly near: number;
  /** From the middle of the starts to the other boundary. */
  readonly far: number;
  /** Starts are uniform within this distance of their middle. It is less than `near` and `far`. */
  readonly reach: number;
  /** The mean drift, positive away from this boundary. */
  readonly drift: number;
  readonly driftVariance: number;
}

type Exports = { readonly memory: WebAssembly.Memory } & Readonly<
  Record<
    | "rule"
    | "fromPoint"
    | "fromRange"
    | "grid"
    | "layNodes"
    | "fitPanels"
    | "accumulate"
    | "windowDensities"
    | "windowTail"
    | "interpolateRun",
    (...values: number[]) => number
  >
>;

/** Times go through the kernel in blocks that stay in the first-level cache. */
export const BLOCK = 2048;
/** Where the table begins in the scratch area, and how many numbers each panel takes. */
export const TABLE: number = BLOCK + 2;
export const RECORD = 78;

let loaded: Kernel<Exports> | undefined;
const gridded: boolean[] = [];

export function wienerKernel(): Kernel<Exports> {
  if (loaded) return loaded;
  loaded = new Kernel<Exports>(wasm);
  for (let pairs = 1; pairs <= 16; pairs++) {
    const { nodes, weights } = gaussLegendre(2 * pairs);
    const rule = new Float64Array(loaded.exports.memory.buffer, loaded.exports.rule(pairs), 2 * pairs);
    for (let i = 0; i < pairs; i++) rule.set([nodes[pairs + i], weights[pairs + i]], 2 * i);
  }
  return loaded;
}

/** The extrema of the Chebyshev polynomial of an odd degree, and the cosine transform of values at them. */
function writeGrid(degree: number): void {
  const { exports } = wienerKernel();
  const grid = Array.from({ length: degree + 1 }, (_, j) => -Math.cos((Math.PI * j) / degree));
  const weight = (k: number, j: number): number =>
    ((j === 0 ? 1 : 2) * Math.cos((Math.PI * j * k) / degree)) / (k % degree === 0 ? 2 * degree : degree);
  for (let k = 0; k < degree; k += 2) for (let j = 0; 2 * j < degree; j++) grid.push(weight(k, j), weight(k + 1, j));
  new Float64Array(exports.memory.buffer, exports.grid(degree), grid.length).set(grid);
  gridded[degree] = true;
}

/**
 * Replaces `count` times of the scratch area, from `first` on and less `delay`, by exp(shift) times their densities, or
 * by the logarithms of that. After an odd count the next number may be overwritten.
 */
export function sumSeries(
  passage: Passage,
  first: number,
  count: number,
  delay: number,
  shift: number,
  log: boolean,
): void {
  const { exports, base } = wienerKernel();
  const { near, far, reach, drift, driftVariance } = passage;
  const at = base + 8 * first;
  // So narrow a range of starts changes no digit.
  if (reach < 1e-100) exports.fromPoint(at, count, delay, near, far, drift, driftVariance, shift, +log);
  else exports.fromRange(at, count, delay, near, far, reach, drift, driftVariance, shift, +log);
}

/** Makes the scratch area's table interpolate what `sumSeries` gives, on the panels between these edges. */
export function tabulate(
  passage: Passage,
  edges: readonly number[],
  degree: number,
  shift: number,
  log: boolean,
): void {
  const kernel = wienerKernel();
  if (!gridded[degree]) writeGrid(degree);
  const panels = edges.length - 1;
  const nodes = TABLE + panels * RECORD;
  const scratch = kernel.scratch(nodes + panels * degree + 2);
  for (let panel = 0; panel < panels; panel++) {
    scratch[TABLE + panel * RECORD] = edges[panel];
    scratch[TABLE + panel * RECORD + 1] = edges[panel + 1];
  }
  kernel.exports.layNodes(kernel.base + 8 * TABLE, panels, degree, kernel.base + 8 * nodes);
  sumSeries(passage, nodes, panels * degree + 1, 0, shift, log);
  kernel.exports.fitPanels(kernel.base + 8 * TABLE, panels, degree, kernel.base + 8 * nodes);
}

/** Passes `times` through the scratch area a block at a time, and leaves what `work` makes of them in `out`. */
export function inBlocks(times: Float64Array, out: Float64Array, work: (count: number) => void): void {
  const kernel = wienerKernel();
  for (let from = 0; from < times.length; from += BLOCK) {
    const count = Math.min(BLOCK, times.length - from);
    kernel.scratch(TABLE).set(count === times.length ? times : times.subarray(from, from + count));
    work(count);
    const scratch = kernel.scratch(TABLE);
    // A view costs more than it saves on a short run.
    if (count < 64) for (let i = 0; i < count; i++) out[from + i] = scratch[i];
    else out.set(scratch.subarray(0, count), from);
  }
}
