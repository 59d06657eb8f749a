// What the two DMC models share.
import type { CellTrials, Design, ModelParameter, Values, Variability } from "@firstpass/core";
import { ezDiffusion } from "@firstpass/numerics/ez";

export const dmcPaper: string =
  "Ulrich, R., Schröter, H., Leuthold, H., & Birngruber, T. (2015). Automatic and controlled stimulus processing " +
  "in conflict tasks: Superimposed diffusion processes and delta functions. Cognitive Psychology, 78, 148-174.";

export type Kind = Pick<ModelParameter, "domain" | "positive" | "unit">;

export const real: Kind = { domain: [-Infinity, Infinity] };
export const positive: Kind = { domain: [0, Infinity], positive: true };

export function uniformAround(centre: number, width: number): Extract<Variability, { kind: "uniform" | "constant" }> {
  return width > 0
    ? { kind: "uniform", range: [centre - width / 2, centre + width / 2] }
    : { kind: "constant", value: centre };
}

/** Values of `dmc` to start from. `blurred` says that the non-decision time has an SD. */
export function dmcGuess(trials: CellTrials, cell: Design, blurred: boolean): Values {
  const { drift, bound, nonDecision } = ezDiffusion(trials);
  // EZ puts all variance into the decision, where DMC has a varying start and non-decision time too.
  const muc = 1.15 * (cell.correct === 0 ? drift : -drift);
  // The shape starts off 2, where pulseShift makes the cost jump.
  const guess = { muc, b: bound, non_dec: nonDecision, tau: 0.06, a: 2.1 };
  return blurred ? { ...guess, non_dec: nonDecision + 0.03, sd_non_dec: 0.03 } : guess;
}
