// Moments, quadrature, density, CDF and draws of a quantity that varies from trial to trial.
import type { Interval, Random, Variability, Varying } from "@firstpass/core";
import { betaCdf, logBeta } from "./beta.ts";
import { valueAt, valuesOf, varying } from "./curve.ts";
import { normalCdf, normalDensity, normalLogMass } from "./normal.ts";
import { gaussLegendre, type Rule } from "./quadrature.ts";
import { drawBeta } from "./random.ts";
import { findRoot } from "./roots.ts";
import { condense, ruleOfRecurrence } from "./variability-rule.ts";

type Normal = Extract<Variability, { kind: "normal" }>;
type Written = Extract<Variability, { kind: "density" }>;

/** A value that has a probability of its own. */
export interface Atom {
  readonly value: number;
  readonly mass: number;
}

/** A normal's mass further out than this many SDs is below 1e-17. */
const NORMAL_REACH = 8.5;
const PANEL_NODES = 12;
const WHOLE_LINE: Interval = [-Infinity, Infinity];

/** The standard normal's mass between two points. */
function normalMass(from: number, to: number): number {
  if (from < -NORMAL_REACH && to > NORMAL_REACH) return 1;
  return from < -1 && to > 1 ? 1 - normalCdf(from) - normalCdf(-to) : Math.exp(normalLogMass(from, to));
}

/** Why this describes no distribution, if it does not. All other functions here assume that it does. */
export function faultOf(variability: Variability): string | undefined {
  if (variability.kind === "constant") return Number.isFinite(variability.value) ? undefined : "is not a finite number";
  const from = (variability.range ?? WHOLE_LINE)[0];
  const to = (variability.range ?? WHOLE_LINE)[1];
  if (!(from <= to)) return `has a range from ${from} to ${to}, which is empty`;
  if (variability.kind === "normal") {
    const { mean, sd, clamp } = variability;
    if (!(Number.isFinite(mean) && sd >= 0 && sd < Infinity)) return `has mean ${mean} and SD ${sd}`;
    const outside = Math.max(from - mean, mean - to);
    return !clamp && outside > 30 * sd ? "has no mass inside its range" : undefined;
  }
  if (!Number.isFinite(to - from)) return "needs a finite range";
  if (variability.kind === "beta" && !(variability.shape > 0 && variability.shape < Infinity))
    return `has shape ${variability.shape}, which must be above 0`;
  return variability.kind === "density" && from < to ? densityFault(panelsOf(variability)) : undefined;
}

function densityFault({ total, rule }: Panels): string | undefined {
  const sound = total > 0 && total < Infinity && !rule.weights.some((weight) => weight < 0);
  return sound ? undefined : "has a density that is negative, not finite or 0 throughout";
}

/** The only value that it takes, if there is just one. */
export function constantOf(variability: Variability): number | undefined {
  const from = supportEnd(variability, 0);
  return variability.kind === "constant" || from === supportEnd(variability, 1) ? from : undefined;
}

/** One end of `supportOf`. Unpacking an array costs the compiler dearly, so code that runs for each solve asks for ends. */
export function supportEnd(variability: Variability, side: 0 | 1): number {
  if (variability.kind === "constant") return variability.value;
  const range = variability.range ?? WHOLE_LINE;
  if (variability.kind !== "normal" || variability.sd > 0) return range[side];
  return Math.min(Math.max(variability.mean, range[0]), range[1]);
}

/** The smallest and largest values, which may be infinite. */
export function supportOf(variability: Variability): Interval {
  return [supportEnd(variability, 0), supportEnd(variability, 1)];
}

/** One end of `bulkOf`. */
export function bulkEnd(variability: Variability, side: 0 | 1): number {
  if (variability.kind !== "normal" || !(variability.sd > 0)) return supportEnd(variability, side);
  const { mean, sd, range = WHOLE_LINE } = variability;
  const reach = Math.sqrt((NORMAL_REACH * sd) ** 2 + Math.max(range[0] - mean, mean - range[1], 0) ** 2);
  return side === 0 ? Math.max(range[0], mean - reach) : Math.min(range[1], mean + reach);
}

/** A finite range that holds all but 1e-16 of the mass. */
export function bulkOf(variability: Variability): Interval {
  return [bulkEnd(variability, 0), bulkEnd(variability, 1)];
}

/** The values with a probability of their own: a constant, and the ends of a clamped normal. */
export function atomsOf(variability: Variability): Atom[] {
  const value = constantOf(variability);
  if (value !== undefined) return [{ value, mass: 1 }];
  return variability.kind === "normal" && variability.clamp ? clampedEnds(variability) : [];
}

function clampedEnds(variability: Normal): Atom[] {
  const [from, to] = supportOf(variability);
  const { mean, sd } = variability;
  return [
    { value: from, mass: normalMass(-Infinity, (from - mean) / sd) },
    { value: to, mass: normalMass((to - mean) / sd, Infinity) },
  ].filter(({ mass }) => mass > 0);
}

/** What a normal's density is divided by inside its range. */
export function keptMass({ mean, sd, range, clamp }: Normal): number {
  return range && !clamp ? normalMass((range[0] - mean) / sd, (range[1] - mean) / sd) : 1;
}

/** The density, without the atoms. */
export function densityOf(variability: Variability): (x: number) => number {
  const [from, to] = supportOf(variability);
  if (variability.kind === "constant" || from === to) return () => 0;
  const inside = (density: (x: number) => number) => (x: number) => (x < from || x > to ? 0 : density(x));
  switch (variability.kind) {
    case "uniform":
      return inside(() => 1 / (to - from));
    case "beta": {
      const { shape } = variability;
      const scale = Math.exp((1 - shape) * Math.log(4) - logBeta(shape, shape)) / (to - from);
      return inside((x) => scale * ((4 * (x - from) * (to - x)) / (to - from) ** 2) ** (shape - 1));
    }
    case "normal": {
      const scale = 1 / (variability.sd * keptMass(variability));
      return inside((x) => scale * normalDensity((x - variability.mean) / variability.sd));
    }
    case "density": {
      const { total } = panelsOf(variability);
      return inside((x) => valueAt(variability.density, x) / total);
    }
  }
}

/** The density at many points at once, all of which must lie within the support. */
export function densitiesOf(variability: Variability): Varying["values"] {
  if (variability.kind === "uniform") return (_, out) => out.fill(1 / (variability.range[1] - variability.range[0]));
  if (variability.kind !== "density") return varying(densityOf(variability)).values;
  const { total } = panelsOf(variability);
  return (points, out) => {
    variability.density.values(points, out);
    for (let i = 0; i < out.length; i++) out[i] /= total;
  };
}

/** The probability of a value of at most x, atoms included. */
export function cdfOf(variability: Variability): (x: number) => number {
  const [from, to] = supportOf(variability);
  const inside = (cdf: (x: number) => number) => (x: number) => (x < from ? 0 : x >= to ? 1 : cdf(x));
  if (variability.kind === "constant" || from === to) return inside(() => 1);
  switch (variability.kind) {
    case "uniform":
      return inside((x) => (x - from) / (to - from));
    case "beta":
      return inside((x) => betaCdf((x - from) / (to - from), variability.shape, variability.shape));
    case "normal": {
      const { mean, sd, clamp } = variability;
      const kept = keptMass(variability);
      return inside((x) => normalMass(clamp ? -Infinity : (from - mean) / sd, (x - mean) / sd) / kept);
    }
    case "density": {
      const { edges, below } = panelsOf(variability);
      const densities = densitiesOf(variability);
      const { nodes, weights } = gaussLegendre(PANEL_NODES);
      const [points, heights] = [new Float64Array(PANEL_NODES), new Float64Array(PANEL_NODES)];
      return inside((x) => {
        let panel = 0;
        while (edges[panel + 1] <= x) panel++;
        const half = (x - edges[panel]) / 2;
        if (half === 0) return below[panel];
        for (let i = 0; i < PANEL_NODES; i++) points[i] = edges[panel] + half * (1 + nodes[i]);
        densities(points, heights);
        let area = 0;
        for (let i = 0; i < PANEL_NODES; i++) area += weights[i] * heights[i];
        return below[panel] + half * area;
      });
    }
  }
}

/** A function that draws values. Make it once for many draws. */
export function drawerOf(variability: Variability): (random: Random) => number {
  const [from, to] = supportOf(variability);
  if (from === to) return () => from;
  if (variability.kind === "uniform") return (random) => from + (to - from) * random.uniform();
  if (variability.kind === "beta")
    return (random) => from + (to - from) * drawBeta(random, variability.shape, variability.shape);
  if (variability.kind === "normal" && keptMass(variability) > 0.02) {
    return (random) => {
      for (;;) {
        const value = variability.mean + variability.sd * random.normal();
        if (variability.clamp) return Math.min(Math.max(value, from), to);
        if (value >= from && value <= to) return value;
      }
    };
  }
  const cdf = cdfOf(variability);
  const [low, high] = bulkOf(variability);
  return (random) => {
    const p = random.uniform();
    return findRoot((x) => cdf(x) - p, low, high, 1e-10 * (high - low));
  };
}

export function meanOf(variability: Variability): number {
  return nodesOf(variability, 1).nodes[0];
}

export function sdOf(variability: Variability): number {
  const { nodes, weights } = nodesOf(variability, 2);
  return nodes.length < 2 ? 0 : (nodes[1] - nodes[0]) * Math.sqrt(weights[0] * weights[1]);
}

const standardRules = new Map<string, Rule>();

/**
 * The Gaussian rule with at most `count` nodes, ascending, whose weights total 1: it gives the expectation of a
 * polynomial of degree 2 count - 1 exactly, and moves smoothly with the parameters.
 */
export function nodesOf(variability: Variability, count: number): Rule {
  const [from, to] = supportOf(variability);
  if (from === to) return { nodes: Float64Array.of(from), weights: Float64Array.of(1) };
  const placed = ({ nodes, weights }: Rule, centre: number, scale: number) => ({
    nodes: nodes.map((node) => centre + scale * node),
    weights,
  });
  const symmetric = (squared: (k: number) => number) =>
    ruleOfRecurrence(
      new Float64Array(count),
      Float64Array.from({ length: count }, (_, k) => Math.sqrt(squared(k + 1))),
    );
  if (variability.kind === "uniform") {
    const { nodes, weights } = gaussLegendre(count);
    return placed({ nodes, weights: weights.map((weight) => weight / 2) }, (from + to) / 2, (to - from) / 2);
  }
  if (variability.kind === "beta") {
    const twice = 2 * variability.shape;
    const gegenbauer = (k: number) =>
      k === 1 ? 1 / (twice + 1) : (k * (k + twice - 2)) / ((2 * k + twice - 1) * (2 * k + twice - 3));
    return placed(symmetric(gegenbauer), (from + to) / 2, (to - from) / 2);
  }
  if (variability.kind === "normal" && from === -Infinity && to === Infinity) {
    const key = `hermite ${count}`;
    const rule = standardRules.get(key) ?? symmetric((k) => k);
    standardRules.set(key, rule);
    return placed(rule, variability.mean, variability.sd);
  }
  return condense(fineRuleOf(variability, count), count);
}

/** A composite rule, weights totalling 1, that is good for polynomials of about twice `count` in degree. */
function fineRuleOf(variability: Variability, count: number): Rule {
  if (variability.kind === "density" && constantOf(variability) === undefined) {
    const { edges, total, rule } = panelsOf(variability);
    if (count <= PANEL_NODES) return rule;
    const finer = compositeRule(edges, variability.density, PANEL_NODES + Math.ceil(count / 4));
    return { nodes: finer.nodes, weights: finer.weights.map((weight) => weight / total) };
  }
  if (variability.kind !== "normal" || constantOf(variability) !== undefined) return nodesOf(variability, count);
  const [from, to] = bulkOf(variability);
  const density = densityOf(variability);
  const { nodes, weights } = gaussLegendre(40 + count);
  const atoms = atomsOf(variability);
  const points = nodes.map((node) => from + ((to - from) * (1 + node)) / 2);
  const masses = points.map((point, i) => (density(point) * weights[i] * (to - from)) / 2);
  return {
    nodes: Float64Array.of(...points, ...atoms.map(({ value }) => value)),
    weights: Float64Array.of(...masses, ...atoms.map(({ mass }) => mass)),
  };
}

/** A written density's range, cut into panels on each of which it is close to a polynomial. */
export interface Panels {
  readonly edges: readonly number[];
  /** The probability below each edge. */
  readonly below: readonly number[];
  /** The integral of the density as written. */
  readonly total: number;
  readonly rule: Rule;
}

const knownPanels = new WeakMap<Written, Panels>();

function compositeRule(edges: readonly number[], density: Varying, count: number): Rule {
  const unit = gaussLegendre(count);
  const nodes = new Float64Array((edges.length - 1) * count);
  const half = (i: number) => (edges[Math.floor(i / count) + 1] - edges[Math.floor(i / count)]) / 2;
  for (let i = 0; i < nodes.length; i++)
    nodes[i] = edges[Math.floor(i / count)] + half(i) * (1 + unit.nodes[i % count]);
  const weights = valuesOf(density, nodes);
  for (let i = 0; i < nodes.length; i++) weights[i] *= half(i) * unit.weights[i % count];
  return { nodes, weights };
}

const sum = (values: Float64Array) => values.reduce((total, value) => total + value, 0);

/** Halves each panel until that changes its integral by less than 1e-12 of the whole. */
export function panelsOf(variability: Written): Panels {
  const known = knownPanels.get(variability);
  if (known) return known;
  const { density, range } = variability;
  const [from, to] = range;
  const even = Array.from({ length: 16 }, (_, i) => from + ((to - from) * i) / 16);
  const breaks = (density.breaks ?? []).filter((point) => from < point && point < to);
  const coarse = [...new Set([...even, ...breaks, to])].sort((a, b) => a - b);
  const area = (points: readonly number[]) => sum(compositeRule(points, density, PANEL_NODES).weights);
  const allowed = 1e-12 * Math.abs(area(coarse));
  const edges = [from];
  const split = (low: number, high: number, whole: number, depth: number): void => {
    const middle = (low + high) / 2;
    const [left, right] = [area([low, middle]), area([middle, high])];
    if (Math.abs(left + right - whole) > allowed && depth < 40 && edges.length < 500) {
      split(low, middle, left, depth + 1);
      split(middle, high, right, depth + 1);
    } else edges.push(high);
  };
  coarse.slice(1).forEach((high, i) => split(coarse[i], high, area([coarse[i], high]), 0));
  const { nodes, weights } = compositeRule(edges, density, PANEL_NODES);
  const total = sum(weights);
  const below = [0];
  for (let i = 0; i < weights.length; i++) weights[i] /= total;
  for (let i = 0; i < weights.length; i += PANEL_NODES)
    below.push(below[below.length - 1] + sum(weights.subarray(i, i + PANEL_NODES)));
  const panels = { edges, below, total, rule: { nodes, weights } };
  knownPanels.set(variability, panels);
  return panels;
}

/** E[L_k(X / scale)] for each Legendre polynomial L_k that `out` has room for. */
export function legendreMoments(variability: Variability, scale: number, out: Float64Array): void {
  out.fill(0);
  const spansAll = variability.kind === "beta" && variability.range[0] === -scale && variability.range[1] === scale;
  if (spansAll) {
    const twice = 2 * variability.shape;
    out[0] = 1;
    for (let k = 0; k + 2 < out.length; k += 2)
      out[k + 2] = (out[k] * (k + 1) * (k + 2 - twice)) / ((k + 2) * (k + 1 + twice));
    return;
  }
  if (variability.kind === "constant") return addLegendre(variability.value / scale, 1, out);
  const { nodes, weights } = fineRuleOf(variability, (out.length + 1) >> 1);
  for (let i = 0; i < nodes.length; i++) addLegendre(nodes[i] / scale, weights[i], out);
}

function addLegendre(y: number, weight: number, out: Float64Array): void {
  for (let k = 0, before = 0, value = weight; k < out.length; k++) {
    out[k] += value;
    const next = ((2 * k + 1) * y * value - k * before) / (k + 1);
    before = value;
    value = next;
  }
}
