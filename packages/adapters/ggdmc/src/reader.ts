import type { RPackage } from "@firstpass/adapter-r";
import { inRankOrder } from "@firstpass/adapter-r/porting";
import { bindings } from "./data.ts";
import { models, newerPackages } from "./models.ts";
import { port } from "./port.ts";
import { priors } from "./priors.ts";
import { samplers } from "./sample.ts";
import { simulators } from "./simulate.ts";

const results = `plot_prior plot_priors plot_dist view gelman hgelman gelman.diag.dmc h.gelman.diag.dmc effectiveSize
  effectiveSize.dmc DIC BPIC deviance Dstats.ddm PickStuck pick.stuck.dmc isstuck ismixed isflat iseffective theta2mcmclist
  phi2mcmclist theta.as.mcmc.list phi.as.mcmc.list post.predict.dmc h.post.predict.dmc p.df.dmc table_parameters check_pvec GetNsim ConvertChains
  check.p.vector compare compare_many RebuildPosterior RebuildPosteriors RebuildHyper plot_thetas`;

export const ggdmc: RPackage = {
  name: "ggdmc",
  namespaces: ["ggdmc", ...newerPackages],
  functions: { ...models, ...priors, ...bindings, ...simulators, ...samplers },
  results: results.split(/\s+/),
  port: (objects, r) => inRankOrder(port(objects, r)),
};

/** The priors alone, for a script that is run for what it prints. */
export const ggdmcPriors: RPackage = {
  ...ggdmc,
  functions: priors,
  results: ["plot_prior", "plot_priors"],
  port: () => [],
};
