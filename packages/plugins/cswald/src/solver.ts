import type { Solver } from "@firstpass/core";
import { CompetingRisksDistribution, SimpleDistribution } from "./distributions.ts";
import type { CensoredWald } from "./model.ts";

/**
 * Closed forms for the censored shifted Wald model, at a few normal CDFs a trial. Only the CDF of the competing-risks
 * version is a quadrature. It is the only solver for this kind of process, and ignores the tolerance.
 */
export const waldSolver: Solver = {
  name: "cswald",
  description: "Closed forms and exact draws for the censored shifted Wald model",
  rank: 10,
  accepts: (process) => process.kind === "cswald" || "it is not a censored shifted Wald process",
  solve: (processes) =>
    (processes as readonly CensoredWald[]).map((process) => {
      const { drift, toUpper, toLower = 1, nonDecision } = process;
      if (!(toUpper > 0 && toLower > 0 && Number.isFinite(drift + toUpper + toLower + nonDecision)))
        return { invalid: "the distances to the boundaries must be positive, and all values finite" };
      return process.toLower === undefined ? new SimpleDistribution(process) : new CompetingRisksDistribution(process);
    }),
};
