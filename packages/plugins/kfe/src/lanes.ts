// Runs the kernel on two solves at a time. The lanes never mix, so a result does not depend on its partner.
import type { Field } from "@firstpass/core";
import { borrowed, zeros } from "@firstpass/numerics/passage-arrays";
import { gaussLegendre } from "@firstpass/numerics/quadrature";
import { legendreMoments } from "@firstpass/numerics/variability";
import { lazyKernel } from "@firstpass/numerics/wasm";
import type { Course } from "./course.ts";
import { wasm } from "./generated/forward.ts";

const forwardKernel = lazyKernel<{
  begin(at: number, modes: number, start: number): void;
  advance(first: number, steps: number, field: number): void;
}>(wasm);

/** Numbers for each knot, as kernels/forward.kernel.ts lays them out, and the spare knots before the first. */
const KNOT = 14;
const FIRST = 4 * KNOT;

/** One solve: a process at one value of the trial's own drift. */
export class Job {
  readonly course: Course;
  readonly extraDrift: number;
  /** Upper and lower at each knot; NaN where the polynomials gave a negative flux. */
  readonly logDensities: Float64Array;
  logSurvival = 0;

  constructor(course: Course, extraDrift: number) {
    this.course = course;
    this.extraDrift = extraDrift;
    this.logDensities = zeros(2 * course.step.length);
  }
}

function writeStart({ course }: Job, modes: number, memory: Float64Array, at: number): void {
  const moments = borrowed(modes + 2);
  legendreMoments(course.process.start, course.bound[0], moments);
  for (let k = 0; k < modes; k++) memory[at + 2 * k] = moments[k] - moments[k + 2];
}

function writeStretch({ course, extraDrift }: Job, first: number, memory: Float64Array, lane: number): void {
  const { step, steppedPush, bound, noise, rate } = course;
  const { times, steps } = course.grid;
  let clock = 0;
  let before = noise[first] / bound[first];
  for (let i = first + 1, at = FIRST + KNOT + lane; i <= first + steps; i++, at += KNOT) {
    const perBound = 1 / bound[i];
    const spread = noise[i] * perBound;
    const drift = (steppedPush[i] + extraDrift * step[i]) * perBound;
    const inward = rate ? rate[i] : 0;
    clock += 0.5 * spread * before * (times[i] - times[i - 1]);
    before = spread;
    memory[at] = 0.5 * spread * spread * step[i];
    memory[at + 2] = drift;
    memory[at + 4] = inward;
    memory[at + 6] = Math.abs(drift) + Math.abs(inward);
    memory[at + 8] = step[i];
    memory[at + 10] = clock;
  }
}

let legendreTable = { count: 0, values: new Float64Array(0) };

/** Weight times L_k, for k below `count`, at each of `count` Gauss nodes. */
function weightedLegendre(count: number): Float64Array {
  if (legendreTable.count === count) return legendreTable.values;
  const { nodes, weights } = gaussLegendre(count);
  const values = new Float64Array(count * count);
  nodes.forEach((y, node) => {
    for (let k = 0, before = 0, value = weights[node]; k < count; k++) {
      values[k * count + node] = value;
      [before, value] = [value, ((2 * k + 1) * y * value - k * before) / (k + 1)];
    }
  });
  legendreTable = { count, values };
  return values;
}

/** Writes the Legendre moments of the field at each step, and adds its largest size to the speed. */
function writeField(
  { course }: Job,
  field: Field,
  first: number,
  count: number,
  memory: Float64Array,
  at: number,
): void {
  const { step, bound, grid } = course;
  const { nodes } = gaussLegendre(count);
  const table = weightedLegendre(count);
  const [positions, values, known, moments] = [
    borrowed(count),
    borrowed(count),
    borrowed(count).fill(NaN),
    borrowed(count),
  ];
  for (let n = 1; n <= grid.steps; n++) {
    const i = first + n;
    for (let j = 0; j < count; j++) positions[j] = nodes[j] * bound[i];
    field.values(positions, grid.points[i], values);
    let [largest, same] = [0, true];
    for (let j = 0; j < count; j++) {
      largest = Math.max(largest, Math.abs(values[j]));
      same &&= values[j] === known[j];
    }
    for (let k = 0; k < count && !same; k++) {
      let sum = 0;
      for (let j = 0; j < count; j++) sum += table[k * count + j] * values[j];
      moments[k] = sum;
    }
    known.set(values);
    const scale = step[i] / bound[i];
    for (let k = 0; k < count; k++) memory[at + 2 * ((n - 1) * count + k)] = scale * moments[k];
    memory[FIRST + n * KNOT + 6 + (at & 1)] += 2 * scale * largest;
  }
}

function readStretch(job: Job, first: number, memory: Float64Array, lane: number): void {
  const { logDensities } = job;
  let at = FIRST + lane;
  for (let i = first + 1, last = first + job.course.grid.steps; i <= last; i++) {
    at += KNOT;
    logDensities[2 * i] = memory[at];
    logDensities[2 * i + 1] = memory[at + 2];
  }
  job.logSurvival = memory[at + 4];
}

/** Both jobs have the same number of knots, and both or neither have a field. They may be the same job. */
function runPair(pair: readonly [Job, Job], modes: number): void {
  const kernel = forwardKernel();
  const { times, steps } = pair[0].course.grid;
  const dense = pair[0].course.process.field !== undefined;
  const momentCount = 2 * modes + 3;
  const startAt = FIRST + (steps + 1) * KNOT;
  const fieldAt = startAt + 2 * modes;
  const workAt = fieldAt + (dense ? 2 * steps * momentCount : 0);
  const memory = kernel.scratch(workAt + 32 * modes + 24 + (dense ? 4 * momentCount + 2 * modes * modes : 0));
  const { base, exports } = kernel;
  for (let lane = 0; lane < 2; lane++) writeStart(pair[lane], modes, memory, startAt + lane);
  exports.begin(base + 8 * workAt, modes, base + 8 * startAt);
  for (let first = 0; first < times.length; first += steps + 1) {
    for (let lane = 0; lane < 2; lane++) {
      const { field } = pair[lane].course.process;
      writeStretch(pair[lane], first, memory, lane);
      if (field) writeField(pair[lane], field, first, momentCount, memory, fieldAt + lane);
    }
    exports.advance(base + 8 * FIRST, steps, dense ? base + 8 * fieldAt : 0);
    for (let lane = 0; lane < 2; lane++) readStretch(pair[lane], first, memory, lane);
  }
}

const shapeOf = ({ course }: Job): number => (course.process.field ? -1 : 1) * course.step.length;

export function runAll(jobs: readonly Job[], modes: number): void {
  const waiting: Job[] = [];
  for (let i = 0; i < jobs.length; i++) {
    let partner = waiting.length - 1;
    while (partner >= 0 && shapeOf(waiting[partner]) !== shapeOf(jobs[i])) partner--;
    if (partner < 0) waiting.push(jobs[i]);
    else {
      runPair([waiting[partner], jobs[i]], modes);
      waiting[partner] = waiting[waiting.length - 1];
      waiting.pop();
    }
  }
  for (let i = 0; i < waiting.length; i++) runPair([waiting[i], waiting[i]], modes);
}
