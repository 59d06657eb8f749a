// What a parameter of the `diffusion` model is, judged by where its name stands alone.
import type { ModelParameter } from "@firstpass/core";
import type { EzEstimate } from "@firstpass/numerics/ez";

/** How the model's units relate to seconds and a noise of 1. */
export interface Units {
  readonly name: string;
  /** Units of time in a second. */
  readonly perSecond: number;
  /** The noise over one second, as far as it is known before the parameters are. */
  readonly evidence: number;
}

export interface Role extends Omit<ModelParameter, "name"> {
  /** From estimates in seconds at a noise of 1. */
  readonly guess?: (estimate: EzEstimate) => number;
}

const real = { domain: [-Infinity, Infinity] } as const;
const positive = { domain: [0, Infinity], positive: true } as const;
const nonNegative = { domain: [0, Infinity] } as const;

export type RoleName =
  | "drift"
  | "driftCentre"
  | "driftSd"
  | "bound"
  | "firstBound"
  | "noise"
  | "relativeStart"
  | "absoluteStart"
  | "startSd"
  | "nonDecision"
  | "nonDecisionCentre"
  | "nonDecisionEnd"
  | "nonDecisionSd"
  | "shape"
  | "decisionLimit"
  | "collapsedShare"
  | "collapseTime"
  | "collapseShape"
  | "collapseSlope"
  | "collapseRate";

export function rolesIn({ name: unit, perSecond, evidence }: Units): Readonly<Record<RoleName, Role>> {
  const sized = (scale: number, value: number, lower: number, upper: number) => {
    const scaled = (x: number) => Number((x * scale).toPrecision(3));
    return { value: scaled(value), range: [scaled(lower), scaled(upper)] as const };
  };
  const time = (value: number, lower: number, upper: number) => ({ unit, ...sized(perSecond, value, lower, upper) });
  const speed = evidence / perSecond;
  const drift = (value: number, lower: number, upper: number) => ({
    unit: `1/${unit}`,
    ...sized(speed, value, lower, upper),
  });
  const bound = { ...positive, ...sized(evidence, 0.8, 0.1, 3) };
  const delay = (later: number) => (estimate: EzEstimate) => (estimate.nonDecision + later) * perSecond;
  return {
    drift: { description: "Drift", ...real, ...drift(1, -10, 10), guess: (estimate) => estimate.drift * speed },
    driftCentre: { description: "Of the drift's variability", ...real, ...drift(0, -5, 5) },
    driftSd: { description: "SD of the drift", ...nonNegative, ...drift(0.5, 0, 3) },
    bound: { description: "Bound: half the separation", ...bound, guess: (estimate) => estimate.bound * evidence },
    firstBound: { description: "Bound at time 0", ...bound, guess: (estimate) => 1.3 * estimate.bound * evidence },
    noise: { description: "Noise", ...positive, ...sized(evidence / Math.sqrt(perSecond), 1, 0.1, 4) },
    relativeStart: { description: "Start, as a fraction of the bound", domain: [-1, 1], ...sized(1, 0, -0.9, 0.9) },
    absoluteStart: { description: "Start", ...real, ...sized(evidence, 0, -0.5, 0.5) },
    startSd: { description: "SD of the start", ...nonNegative, ...sized(1, 0.1, 0, 1) },
    nonDecision: { description: "Non-decision time", ...nonNegative, ...time(0.3, 0, 1), guess: delay(0) },
    nonDecisionCentre: {
      description: "Mean non-decision time",
      ...nonNegative,
      ...time(0.3, 0, 1),
      guess: delay(0.02),
    },
    nonDecisionEnd: {
      description: "Longest non-decision time",
      ...nonNegative,
      ...time(0.4, 0, 1.5),
      guess: delay(0.1),
    },
    nonDecisionSd: { description: "SD of the non-decision time", ...nonNegative, ...time(0.03, 0.005, 0.15) },
    shape: { description: "Shape of a beta distribution", ...positive, ...sized(1, 3, 1, 10) },
    decisionLimit: { description: "Longest decision time", ...positive, ...time(2, 0.1, 10) },
    collapsedShare: { description: "Share of the bound that is lost", ...real, ...sized(1, 0.5, 0, 1) },
    collapseTime: { description: "Time scale of the collapse", ...positive, ...time(0.4, 0.02, 3) },
    collapseShape: { description: "Shape of the collapse", ...positive, ...sized(1, 3, 0.5, 6) },
    collapseSlope: { description: "Speed of the collapse", ...real, ...drift(0.3, 0, 5) },
    collapseRate: {
      description: "Rate of the collapse",
      unit: `1/${unit}`,
      ...real,
      ...sized(1 / perSecond, 0.5, 0, 5),
    },
  };
}

/** The named bounds, and the roles of their parameters. */
export const boundShapes: Readonly<Record<string, { text: string; roles: Readonly<Record<string, RoleName>> }>> = {
  hyperbolic: {
    text: "b0 * (1 - kappa * t / (t + t05))",
    roles: { b0: "firstBound", kappa: "collapsedShare", t05: "collapseTime" },
  },
  weibull: {
    text: "b0 * (1 - kappa * (1 - exp(-(t / lambda)^k)))",
    roles: { b0: "firstBound", kappa: "collapsedShare", lambda: "collapseTime", k: "collapseShape" },
  },
  linear: { text: "b0 - collapse * t", roles: { b0: "firstBound", collapse: "collapseSlope" } },
  exponential: { text: "b0 * exp(-collapse * t)", roles: { b0: "firstBound", collapse: "collapseRate" } },
};
