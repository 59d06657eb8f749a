// A Metropolis-Hastings proposal that learns from warm-up: a mixture of t distributions in free coordinates.
import type { Point, Random, Unknown } from "@firstpass/core";
import { isInside } from "../metropolis.ts";
import { type Bend, fitBend, straighten, unstraighten } from "./bend.ts";
import { type WeightedPoint, fitMixture, fitOne } from "./mixture-fit.ts";
import { type Mixture, component, draw, drawNear, logDensity, pick, widened } from "./mixture.ts";
import { fromFree, toFree } from "./space.ts";
import { type Traces, effectiveCount, spreads } from "./traces.ts";

export interface Proposal {
  readonly knees: readonly number[];
  readonly bend?: Bend;
  /** The last component is a wide one, which guards the tails. */
  readonly mixture: Mixture;
  /** The size of a local move, up to 1. */
  step: number;
  /** The running acceptance rate of fresh draws. */
  freshRate: number;
}

export interface Move {
  readonly point: number[];
  /** log q(from | to) - log q(to | from) */
  readonly logRatio: number;
  readonly fresh: boolean;
}

/**
 * What a posterior is expected to look like. A subject's coefficients lie along curved ridges that a logarithm would
 * bend further; a population's scales form funnels, which a logarithm opens.
 */
export type Shape = "ridge" | "funnel";

const guardWeight = 0.04;

export function firstProposal(knees: readonly number[], mixture: Mixture): Proposal {
  return { knees, mixture: [...mixture, widened(mixture[0], guardWeight, 2)], step: 0.5, freshRate: 0.2 };
}

/**
 * A fresh draw, as often as those succeed, or else a local move. Both are reversible with respect to the mixture, so
 * both have the same ratio.
 */
export function propose(proposal: Proposal, unknowns: readonly Unknown[], from: Point, random: Random): Move {
  const { mixture, bend } = proposal;
  const space = { unknowns, knees: proposal.knees };
  const shares: number[] = [];
  const here = toFree(space, from);
  const straight = straighten(bend, here.free);
  const logHere = logDensity(mixture, straight, shares) - here.logJacobian;
  const fresh = random.uniform() < Math.min(0.9, 0.1 + 2.5 * proposal.freshRate);
  const free = fresh
    ? draw(mixture, random)
    : drawNear(mixture[pick(shares, random)], straight, proposal.step * 6 ** -random.uniform(), random);
  const point = fromFree(space, unstraighten(bend, free));
  if (!isInside(unknowns, point)) return { point, logRatio: -Infinity, fresh };
  return { point, logRatio: logHere - logDensity(mixture, free, shares) + toFree(space, point).logJacobian, fresh };
}

/** For warm-up only. */
export function tune(proposal: Proposal, { fresh }: Move, acceptance: number): void {
  if (fresh) proposal.freshRate += 0.02 * (acceptance - proposal.freshRate);
  else proposal.step = Math.min(1, Math.max(1e-4, proposal.step * Math.exp(0.1 * (acceptance - 0.3))));
}

function kneesFor(traces: Traces, fallback: readonly number[], shape: Shape): number[] {
  return spreads(traces).map((spread, j) => (shape === "ridge" ? 0.3 : 1.5) * spread || fallback[j]);
}

/** A proposal without correlations, for when there is no Laplace approximation to begin with. */
export function diagonalProposal(unknowns: readonly Unknown[], traces: Traces): Proposal {
  const widths = unknowns.map(({ range }) => range[1] - range[0]);
  const knees = kneesFor(traces, widths, "funnel");
  const whole = fitOne(
    traces.flat().map((x) => ({ point: toFree({ unknowns, knees }, x).free, weight: 1, shares: [] })),
  );
  const covariance = whole.factor.map((row, i) => row.map((_, j) => (i === j ? Math.hypot(...row) ** 2 : 0)));
  return firstProposal(knees, [component(1, whole.mean, covariance)]);
}

/** Fits the proposal anew to the chains' traces, helped by a few draws of the old one while the traces say little. */
export function refit(
  old: Proposal,
  unknowns: readonly Unknown[],
  traces: Traces,
  shape: Shape,
  random: Random,
): Proposal {
  const before = { unknowns, knees: old.knees };
  const after = { unknowns, knees: kneesFor(traces, old.knees, shape) };
  const fitted = old.mixture.slice(0, -1);
  const points: WeightedPoint[] = [];
  const heights: number[] = [];
  const add = (point: Point, weight: number): void => {
    const shares: number[] = [];
    heights.push(logDensity(fitted, straighten(old.bend, toFree(before, point).free), shares));
    points.push({ point: toFree(after, point).free, weight, shares });
  };
  const effective = effectiveCount(traces);
  const each = effective / (traces.length * traces[0].length);
  for (const trace of traces) {
    for (let first = 0, next = 1; next <= trace.length; next++) {
      if (next < trace.length && trace[next][0] === trace[first][0]) continue;
      add(trace[first], each * (next - first));
      first = next;
    }
  }
  // A chain sticks where the proposal is too thin, so points where the old one was count for more.
  const middle = heights.toSorted((a, b) => a - b)[heights.length >> 1];
  const boost = shape === "ridge" ? 0.13 : 0;
  points.forEach((one, i) => (one.weight *= Math.min(6, Math.exp(boost * (middle - heights[i])))));
  const helpers = 10 * unknowns.length;
  for (let i = 0; i < helpers; i++) {
    const point = fromFree(before, unstraighten(old.bend, draw(fitted, random)));
    if (isInside(unknowns, point)) add(point, Math.min(2 * unknowns.length, effective / 2) / helpers);
  }
  const bend = shape === "ridge" && effective >= 40 ? fitBend(points) : undefined;
  const straight = points.map((one) => ({ ...one, point: straighten(bend, one.point) }));
  const mixture = [...fitMixture(straight), widened(fitOne(straight), guardWeight, 1.8)];
  return { ...old, knees: after.knees, bend, mixture };
}
