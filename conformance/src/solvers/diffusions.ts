// Diffusions of every kind, as recipes that can be printed and shrunk. All are valid, and all end.
import type { Curve, Diffusion, Variability } from "@firstpass/core";
import { varying } from "@firstpass/numerics/curve";
import fc from "fast-check";
import { withoutAbsent } from "../options.ts";
import { between, sometimes } from "../property.ts";

/** A spread of half-width `reach` about a centre. A normal has an SD of reach / 2; a ramp is a rising written density. */
interface Spread {
  readonly shape: "uniform" | "beta" | "normal" | "cut normal" | "ramp";
  readonly reach: number;
}

export interface DiffusionCase {
  readonly drift: number;
  readonly bound: number;
  readonly noise: number;
  /** As a share of the bound, like its spread. */
  readonly start: number;
  readonly nonDecision: number;
  readonly nonDecisionLower?: number;
  readonly driftSpread?: Spread;
  readonly startSpread?: Spread;
  readonly nonDecisionSpread?: Spread;
  /** Adds size exp(-t / time) to the drift. */
  readonly pulse?: Change;
  /** Adds `size` to the drift from `time` on. */
  readonly jump?: Change;
  /** Multiplies the bound by 1 - size t / (t + time). */
  readonly collapse?: Change;
  /** Multiplies the bound by 1 - t / this. */
  readonly closesAt?: number;
  /** Multiplies the noise by 1 + size (1 - exp(-t / time)). */
  readonly noiseRise?: Change;
  readonly leak?: number;
  /** Adds this times sin(2 x / bound) to the drift. */
  readonly wave?: number;
  readonly decisionLimit?: number;
}

interface Change {
  readonly size: number;
  readonly time: number;
}

const change = (least: number, most: number) =>
  fc.record({ size: between(least, most), time: between(0.03, 0.6, 0.2) });
const spread = (most: number, ...shapes: Spread["shape"][]) =>
  fc.record({ shape: fc.constantFrom(...shapes), reach: between(most / 20, most) });

const plain = {
  drift: between(-5, 5),
  bound: between(0.3, 1.5, 1),
  noise: between(0.7, 1.6, 1),
  start: between(-0.6, 0.6),
  nonDecision: between(0.2, 0.5),
  nonDecisionLower: sometimes(between(0.2, 0.5)),
};
const spreads = {
  driftSpread: sometimes(spread(4, "normal", "uniform", "beta", "cut normal"), 2),
  startSpread: sometimes(spread(0.35, "uniform", "beta", "cut normal", "ramp"), 2),
  nonDecisionSpread: sometimes(spread(0.15, "uniform", "beta", "normal", "cut normal", "ramp"), 2),
};
const overTime = {
  pulse: sometimes(change(-6, 6), 2),
  jump: sometimes(change(-3, 3)),
  collapse: sometimes(change(0, 0.8)),
  closesAt: sometimes(between(0.5, 3, 2), 5),
  noiseRise: sometimes(change(-0.3, 1), 4),
  decisionLimit: sometimes(between(0.3, 2, 1), 5),
};
const overEvidence = { leak: sometimes(between(-3, 2), 2), wave: sometimes(between(-1, 2), 2) };

/** From the plainest to the most general, so that a solver of narrow scope finds some that it accepts. */
export const diffusionSources: readonly fc.Arbitrary<DiffusionCase>[] = [
  fc.record({ ...plain, noise: fc.constant(1), start: fc.constant(0), nonDecisionLower: fc.constant(undefined) }),
  fc.record(plain),
  fc.record({ ...plain, ...spreads }),
  fc.record({ ...plain, ...overTime }),
  fc.record({ ...plain, ...overEvidence }),
  fc.record({ ...plain, ...spreads, ...overTime, ...overEvidence }),
].map((source: fc.Arbitrary<DiffusionCase>) => source.map(withoutAbsent));

function variabilityOf(centre: number, spread: Spread | undefined, unit = 1): Variability {
  if (!spread) return { kind: "constant", value: centre * unit };
  const range = [(centre - spread.reach) * unit, (centre + spread.reach) * unit] as const;
  const normal = { kind: "normal", mean: centre * unit, sd: (spread.reach * unit) / 2 } as const;
  const shapes: Record<Spread["shape"], Variability> = {
    uniform: { kind: "uniform", range },
    beta: { kind: "beta", shape: 2.5, range },
    normal,
    "cut normal": { ...normal, range },
    ramp: { kind: "density", density: varying((x) => 1 + (3 * (x - range[0])) / (range[1] - range[0])), range },
  };
  return shapes[spread.shape];
}

const none: Change = { size: 0, time: 1 };

function driftOf({ drift, pulse, jump }: DiffusionCase): Curve {
  if (!pulse && !jump) return drift;
  const { size, time } = pulse ?? none;
  return varying(
    (t) => drift + size * Math.exp(-t / time) + (jump && t >= jump.time ? jump.size : 0),
    (t) => (-size / time) * Math.exp(-t / time),
    jump && [jump.time],
  );
}

function boundOf({ bound, collapse, closesAt = Infinity }: DiffusionCase): Curve {
  if (!collapse && closesAt === Infinity) return bound;
  const { size, time } = collapse ?? none;
  const [kept, open] = [(t: number) => 1 - (size * t) / (t + time), (t: number) => Math.max(1 - t / closesAt, 0)];
  return varying(
    (t) => bound * kept(t) * open(t),
    (t) => (t < closesAt ? -bound * ((size * time * open(t)) / (t + time) ** 2 + kept(t) / closesAt) : 0),
    closesAt < Infinity ? [closesAt] : undefined,
  );
}

function noiseOf({ noise, noiseRise }: DiffusionCase): Curve {
  if (!noiseRise) return noise;
  const { size, time } = noiseRise;
  return varying(
    (t) => noise * (1 - size * Math.expm1(-t / time)),
    (t) => ((noise * size) / time) * Math.exp(-t / time),
  );
}

export function diffusionOf(sample: DiffusionCase): Diffusion {
  const { bound, nonDecision, nonDecisionLower = nonDecision, nonDecisionSpread, driftSpread, wave } = sample;
  const pull = varying((x) => (wave ?? 0) * Math.sin((2 * x) / bound));
  return withoutAbsent({
    kind: "diffusion",
    drift: driftOf(sample),
    driftVariability: driftSpread && variabilityOf(0, driftSpread),
    leak: sample.leak,
    field: wave ? { values: (positions, _, out) => pull.values(positions, out) } : undefined,
    noise: noiseOf(sample),
    bound: boundOf(sample),
    start: variabilityOf(sample.start, sample.startSpread, bound),
    nonDecision: [variabilityOf(nonDecision, nonDecisionSpread), variabilityOf(nonDecisionLower, nonDecisionSpread)],
    decisionLimit: sample.decisionLimit,
  } satisfies Diffusion);
}
