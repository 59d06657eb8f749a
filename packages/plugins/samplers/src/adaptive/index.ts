import type { Sampler } from "@firstpass/core";
import { HierarchyChains } from "./hierarchy-chains.ts";
import { SingleChains } from "./single-chains.ts";

/**
 * Metropolis-Hastings with proposals that warm-up fits to the posterior, so that many draws are nearly independent.
 * It needs no gradient, and costs one likelihood a draw (two for each subject in a hierarchy). Choose it unless you
 * are reproducing another package's sampler.
 */
export const adaptive: Sampler = {
  name: "adaptive",
  description: "Metropolis-Hastings with a fitted mixture of t proposals, and transport moves in a hierarchy",
  references: [
    "Giordani, P., & Kohn, R. (2010). Adaptive independent Metropolis-Hastings by fast estimation of mixtures of normals. Journal of Computational and Graphical Statistics, 19, 243-259.",
  ],
  start(posterior, setup) {
    const count = setup.chains ?? 4;
    return posterior.hierarchy
      ? new HierarchyChains(posterior, posterior.hierarchy, count, setup)
      : new SingleChains(posterior, count, setup);
  },
};
