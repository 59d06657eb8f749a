// Keeps one decision-time density at a time in the kernel's memory, where it is interpolated and cut into panels.
import { wasm } from "./generated/passage.ts";
import { type Kernel, lazyKernel } from "./wasm.ts";

/** The first-passage densities of two responses at knots in time. */
export interface Passage {
  /** Stretches of `steps` + 1 ascending knots each. The first starts at 0, each other where the one before it ends. */
  readonly times: Float64Array;
  /** At least 5. */
  readonly steps: number;
  /** Upper, then lower, for each knot. They must be finite, except at the first knot of a stretch, which is not read. */
  readonly logDensities: Float64Array;
  /** Towards time 0 a density goes as t^power exp(-barrier / t): upper and lower barrier, upper and lower power. */
  readonly onset: readonly number[];
  /** The mass that is undecided at the last knot. */
  readonly survival: number;
  /** The rate at which that mass decides afterwards; 0 if it never does. */
  readonly tailRate: number;
}

interface Exports {
  interpolate(at: number, knots: number, steps: number, tailRate: number): void;
  tabulate(at: number, width: number, from: number, to: number): void;
  shifted(response: number, at: number, count: number, delay: number, logScale: number, logarithm: boolean): void;
  foldNormal(
    response: number,
    at: number,
    count: number,
    mean: number,
    sd: number,
    low: number,
    high: number,
    logScale: number,
    logarithm: boolean,
    rough: boolean,
  ): void;
  massBefore(response: number, time: number): number;
  panelStart(time: number): number;
  massAfter(response: number, time: number): number;
  rule(response: number, time: number, edges: number, count: number, nodes: number, masses: number): number;
  logRuleScale(): number;
  sumNormalCdf(mean: number, sd: number, offset: number): number;
  massWithNormal(response: number, centre: number, sd: number): number;
}

const passageKernel = lazyKernel<Exports>(wasm);
/** Numbers for each knot (time, logs and row) and for each panel, as kernels/passage-table.ts lays them out. */
const KNOT = 21;
const PANEL = 54;
/** The fewest steps that share a panel. */
const GROUP = 5;

let resident: PassageTable | undefined;

export class PassageTable {
  readonly passage: Passage;
  readonly end: number;
  readonly kernel: Kernel<Exports> = passageKernel();
  /** No panel is wider. */
  readonly width: number;
  /** Where the work space begins, in numbers, and how many panels there can be. */
  work = 0;
  panels = 0;
  private knownScale = 0;

  constructor(passage: Passage, width: number) {
    this.passage = passage;
    this.end = passage.times[passage.times.length - 1];
    this.width = width;
  }

  /** What makes all masses total 1. It differs from 1 by about the solver's error. */
  get scale(): number {
    if (this.knownScale === 0) this.load();
    return this.knownScale;
  }

  /** Makes this the table that the kernel's functions read. */
  load(): Exports {
    const { exports } = this.kernel;
    if (resident === this) return exports;
    this.loadWindow(this.width, 0, this.width < Infinity ? this.end : 0);
    // eslint-disable-next-line @typescript-eslint/no-this-alias -- remembers whose table the kernel holds
    resident = this;
    const undecided = this.passage.tailRate > 0 ? 0 : this.passage.survival;
    this.knownScale ||= 1 / (exports.massBefore(0, Infinity) + exports.massBefore(1, Infinity) + undecided);
    return exports;
  }

  /** Loads the table for one use, with panels of at most `width` between two times. */
  loadWindow(width: number, from: number, to: number): Exports {
    const { times, logDensities, onset, steps, tailRate } = this.passage;
    const { exports, base } = this.kernel;
    const knots = times.length;
    const panelsAt = 4 + knots * KNOT;
    this.panels = (knots / (steps + 1)) * (Math.ceil(steps / GROUP) + 1) + Math.ceil((to - from) / width) + 3;
    this.work = panelsAt + this.panels * PANEL;
    const memory = this.kernel.scratch(this.work);
    for (let i = 0; i < 4; i++) memory[i] = onset[i];
    memory.set(times, 4);
    memory.set(logDensities, 4 + knots);
    exports.interpolate(base, knots, steps, tailRate);
    exports.tabulate(base + 8 * panelsAt, width, from, to);
    resident = undefined;
    return exports;
  }

  /** Copies numbers to the start of the work space, with `room` more after them, and returns their address. */
  put(values: ArrayLike<number>, room: number): number {
    this.kernel.scratch(this.work + values.length + room).set(values, this.work);
    return this.kernel.base + 8 * this.work;
  }

  /** Copies the start of the work space back. */
  take(out: Float64Array): void {
    const memory = this.kernel.scratch(0);
    for (let i = 0, at = this.work; i < out.length; i++) out[i] = memory[at + i];
  }
}
