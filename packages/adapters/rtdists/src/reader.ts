import { doubles, type RPackage } from "@firstpass/adapter-r";
import type { Plan } from "@firstpass/adapter-r/calls";
import { distributionPackage } from "@firstpass/adapter-r/distributions/package";
import { ddiffusion, dfddm, rdiffusion } from "./diffusion.ts";
import { dLBA, n1PDF, rateArguments, rLBA } from "./lba.ts";

export const rtdists: RPackage = distributionPackage({
  name: "rtdists",
  namespaces: ["rtdists", "fddm"],
  densities: { ddiffusion, dLBA, n1PDF, dfddm },
  generators: { rdiffusion, rLBA },
  datasets: { rr98: "rtdists::rr98", speed_acc: "rtdists::speed_acc", med_dec: "fddm::med_dec" },
});

export const rtdistsDialect: Plan = {
  steps: [
    {
      role: "model",
      functions: ["rdiffusion", "rLBA"],
      implied: (has) => (has("A", "b", "mean_v", "distribution") ? "rLBA" : "rdiffusion"),
      links: () => ({ n: doubles([100]) }),
      further: Object.values(rateArguments).flat(),
    },
  ],
};
