import { type Invalid, isInvalid, type Solver } from "@firstpass/core";
import { valuesOf } from "@firstpass/numerics/curve";
import { gaussLegendre, type Rule } from "@firstpass/numerics/quadrature";
import { nodesOf, supportOf } from "@firstpass/numerics/variability";
import { lazyKernel } from "@firstpass/numerics/wasm";
import { wasm } from "./generated/walk.ts";
import { type Bounded, isWalk, type Walk } from "./walk.ts";
import { WalkDistribution } from "./walk-distribution.ts";

interface WalkKernel {
  workSize(nodes: number, starts: number): number;
  walk(...addressesAndCounts: number[]): void;
}

const kernel = lazyKernel<WalkKernel>(wasm);

/** The widest bound, start range or range of total drift, in SDs of the noise, that the matrix has room for. */
const widest = 600;

/**
 * The exact distribution of a Gaussian random walk, without simulation: the surviving mass is carried from step to step
 * on quadrature nodes. The error falls like a Gaussian in the node spacing, down to about 1e-8. The cost is linear in
 * the steps and in bound / noise, and about ten times higher where the bound moves. Choose it for any walk.
 */
export const walkSolver: Solver = {
  name: "walk",
  description: "Exact, noise-free distribution of a Gaussian random walk, such as DMCfun's",
  rank: 10,
  accepts: (process) => isWalk(process) || "it solves random walks alone, such as the model dmcfun's",
  solve: (processes, { tolerance, horizon }) =>
    (processes as readonly Walk[]).map((walk) => {
      const needed = Math.ceil((horizon - supportOf(walk.nonDecision)[0]) / walk.step) + 1;
      const steps = Math.max(1, Math.min(walk.steps, needed));
      // Nodes that are s SDs apart miscount 2 exp(-2 pi^2 / s^2) of the mass in each step.
      const spacing = Math.PI * Math.sqrt(2 / Math.log(2e5 / Math.min(Math.max(tolerance, 1e-10), 1e-3)));
      const exits = exitsOf(walk, steps, spacing);
      if (isInvalid(exits)) return exits;
      return new WalkDistribution(walk, exits, tolerance, () => exitsOf(walk, steps, 0.7 * spacing));
    }),
};

const rules = new Map<number, Rule>();

/**
 * Gauss-Legendre nodes spread more evenly by y = asin(a x) / asin(a) (Kosloff and Tal-Ezer 1993), which saves a quarter
 * or more of them. This `a` keeps the error of the map itself near 1e-12.
 */
function evenRule(count: number): Rule {
  let rule = rules.get(count);
  if (rule) return rule;
  const { nodes, weights } = gaussLegendre(count);
  const a = 1 / Math.cosh(14 / count);
  rule = {
    nodes: nodes.map((x) => Math.asin(a * x) / Math.asin(a)),
    weights: weights.map((weight, i) => (weight * a) / (Math.asin(a) * Math.sqrt(1 - (a * nodes[i]) ** 2))),
  };
  rules.set(count, rule);
  return rule;
}

function ruleFor(bound: number, spacing: number): Rule {
  for (let count = 8 * Math.ceil((2 * bound) / spacing / 8 + 1); ; count += 8) {
    const rule = evenRule(count);
    if (bound * rule.weights[count / 2] <= spacing) return rule;
  }
}

const halfWidth = (variability: Bounded): number =>
  variability.kind === "constant" ? 0 : (variability.range[1] - variability.range[0]) / 2;

/** Cells and nearby points share a beta's shape, and its rule costs as much as hundreds of steps. */
const betaRules = new Map<string, Rule>();

/** Writes the start's nodes, in units of `unit`, and then their weights. */
function writeStart(start: Bounded, count: number, unit: number, out: Float64Array): void {
  const shape = start.kind === "beta" ? start.shape : 1;
  const key = `${count} ${shape}`;
  let rule = betaRules.get(key);
  if (betaRules.size > 50) betaRules.clear();
  if (!rule) betaRules.set(key, (rule = nodesOf({ kind: "beta", shape, range: [-1, 1] }, count)));
  const [from, to] = supportOf(start);
  for (let i = 0; i < count; i++) out[i] = (from + ((to - from) * (1 + rule.nodes[i])) / 2) / unit;
  out.set(rule.weights, count);
}

let grid = { step: NaN, times: new Float64Array() };

/** 0, step, 2 step, ..., steps × step. */
function timesOf(step: number, steps: number): Float64Array {
  if (grid.step !== step || grid.times.length <= steps)
    grid = { step, times: new Float64Array(steps + 1).map((_, k) => k * step) };
  return grid.times.subarray(0, steps + 1);
}

/** Room for a walk's drifts and bounds. */
let courses = new Float64Array();

/** The probabilities of ending at steps 1, 2, ..., as pairs of upper and lower. The next call overwrites them. */
function exitsOf(walk: Walk, steps: number, spacing: number): Float64Array | Invalid {
  const { step, onset } = walk;
  const unit = walk.noise * Math.sqrt(step);
  const times = timesOf(step, steps);
  if (courses.length < 2 * steps) courses = new Float64Array(2 * steps);
  const drifts = valuesOf(walk.drift, times.subarray(1), courses.subarray(0, steps));
  const bounds = valuesOf(walk.bound, times.subarray(0, steps), courses.subarray(steps, 2 * steps));
  let highest = 0;
  for (let k = 0; k < steps; k++) {
    bounds[k] = Math.max(bounds[k] / unit, 0);
    highest = Math.max(highest, bounds[k]);
    if (!(Math.abs(drifts[k]) * step < 1e6 * unit)) return { invalid: "the drift of the walk is too large to compute" };
  }
  const startReach = halfWidth(walk.start) / unit;
  // By the last step, a difference in V has moved the walk by this many of its SDs.
  const driftReach = (halfWidth(walk.delayedDrift) * step * Math.sqrt(steps)) / unit;
  if (!(Math.max(highest, startReach, driftReach) <= widest))
    return { invalid: `the bound, or the range of start or drift, is over ${widest} times the noise of the walk` };

  // These rules are used once, not at every step, so they may be coarser.
  const countFor = (reach: number): number => Math.ceil((0.85 * Math.PI * reach) / spacing) + 5;
  const rule = ruleFor(highest, spacing);
  const starts = startReach > 0 ? countFor(startReach) : 1;
  const delayed = nodesOf(walk.delayedDrift, countFor(driftReach));

  const { exports, base } = kernel();
  const nodes = rule.nodes.length;
  const startAt = 2 * nodes;
  const exitsAt = startAt + 2 * starts;
  const driftsAt = exitsAt + 2 * steps;
  const boundsAt = driftsAt + steps;
  const workAt = boundsAt + steps;
  const scratch = kernel().scratch(workAt + exports.workSize(nodes, starts));
  scratch.set(rule.nodes);
  scratch.set(rule.weights, nodes);
  writeStart(walk.start, starts, unit, scratch.subarray(startAt));
  scratch.set(bounds, boundsAt);
  scratch.fill(0, exitsAt, driftsAt);
  const byte = (index: number): number => base + 8 * index;
  for (let i = 0; i < delayed.nodes.length; i++) {
    const [value, scale, delay] = [delayed.nodes[i], step / unit, onset / step];
    for (let k = 0; k < steps; k++)
      scratch[driftsAt + k] = (drifts[k] + (k >= delay ? value : value * Math.max(k + 1 - delay, 0))) * scale;
    const course = [byte(driftsAt), byte(boundsAt), steps];
    exports.walk(base, nodes, byte(startAt), starts, ...course, delayed.weights[i], byte(exitsAt), byte(workAt));
  }
  return scratch.subarray(exitsAt, driftsAt);
}
