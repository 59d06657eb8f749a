// The density of the decision time at one boundary of a Wiener process. kernels/wiener.kernel.ts has the series.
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

interface Exports {
  readonly memory: WebAssembly.Memory;
  rule(pairs: number): number;
  fromPoint(...values: number[]): void;
  fromRange(...values: number[]): void;
}

/** Times go through the kernel in blocks that stay in the first-level cache. */
const BLOCK = 2048;

let loaded: Kernel<Exports> | undefined;

function loadKernel(): Kernel<Exports> {
  const kernel = new Kernel<Exports>(wasm);
  for (let pairs = 1; pairs <= 16; pairs++) {
    const { nodes, weights } = gaussLegendre(2 * pairs);
    const rule = new Float64Array(kernel.exports.memory.buffer, kernel.exports.rule(pairs), 2 * pairs);
    for (let i = 0; i < pairs; i++) rule.set([nodes[pairs + i], weights[pairs + i]], 2 * i);
  }
  return kernel;
}

function evaluate(passage: Passage, count: number, delay: number, shift: number, log: boolean): void {
  const { exports, base } = loaded as Kernel<Exports>;
  const { near, far, reach, drift, driftVariance } = passage;
  // So narrow a range of starts changes no digit.
  if (reach < 1e-100) exports.fromPoint(base, count, delay, near, far, drift, driftVariance, shift, +log);
  else exports.fromRange(base, count, delay, near, far, reach, drift, driftVariance, shift, +log);
}

/**
 * Writes exp(shift) times the density at each time less `delay`, or the logarithm of that. The times may come in any
 * order, and `out` may be `times` itself.
 */
export function passageDensity(
  passage: Passage,
  times: Float64Array,
  out: Float64Array,
  delay: number,
  shift: number,
  log: boolean,
): void {
  const scratch = (loaded ??= loadKernel()).scratch(BLOCK);
  for (let from = 0; from < times.length; from += BLOCK) {
    const count = Math.min(BLOCK, times.length - from);
    // Views cost more than they save on a short run.
    if (count < 64) {
      for (let i = 0; i < count; i++) scratch[i] = times[from + i];
      evaluate(passage, count, delay, shift, log);
      for (let i = 0; i < count; i++) out[from + i] = scratch[i];
    } else {
      scratch.set(times.subarray(from, from + count));
      evaluate(passage, count, delay, shift, log);
      out.set(scratch.subarray(0, count), from);
    }
  }
}

export function passageLogDensity(passage: Passage, time: number): number {
  const scratch = (loaded ??= loadKernel()).scratch(BLOCK);
  scratch[0] = time;
  evaluate(passage, 1, 0, 0, true);
  return scratch[0];
}
