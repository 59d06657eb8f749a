import { define, type RPackage } from "@firstpass/adapter-r";
import { inRankOrder } from "@firstpass/adapter-r/porting";
import { fitters } from "./fit.ts";
import { observers } from "./observed.ts";
import { port } from "./port.ts";
import { simulators } from "./simulate.ts";

export const dmcfun: RPackage = {
  name: "DMCfun",
  namespaces: ["DMCfun"],
  functions: { ...observers, ...simulators, ...fitters, "mean.dmcfit_subject": define("...", (_, r) => r.result()) },
  results: ["calculateCAF", "calculateDelta", "dmcCombineObservedData", "addErrorBars"],
  datasets: { flankerData: "DMCfun::flankerData$data", simonData: "DMCfun::simonData$data" },
  port: (objects, r) => inRankOrder(port(objects, r)),
};
