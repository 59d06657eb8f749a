// `dialect: DMCfun`: the arguments of dmcSim() or of a fitter, and of dmcObservedData().
import { doubles } from "@firstpass/adapter-r";
import type { Plan } from "@firstpass/adapter-r/calls";

const simplexKeys = ["startVals", "fitInitialGrid", "fitInitialGridN", "fixedGrid", "optimControl"];
const fitKeys = [
  ...simplexKeys,
  "minVals",
  "maxVals",
  "fixedFit",
  "freeCombined",
  "costFunction",
  "deControl",
  "subjects",
  "resOb",
];
const simulationKeys =
  "amp tau drc bnds resDist resMean resSD aaShape spShape sigm tmax spLim spBias bndsRate bndsSaturation".split(" ");
const fitters = ["dmcFit", "dmcFitDE", "dmcFitSubject", "dmcFitSubjectDE"];

export const dmcfunDialect: Plan = {
  paths: ["dat", "resOb"],
  constructorOf: (argument, keys) => (argument === "resOb" && keys.includes("dat") ? "dmcObservedData" : undefined),
  steps: [
    {
      role: "observed",
      functions: ["dmcObservedData"],
      implied: () => "dmcObservedData",
      links: (made) => ({ dat: made.get("data") ?? made.get("absent"), keepRaw: doubles([1]) }),
      eachFileWith: "freeCombined",
    },
    {
      role: "model",
      functions: ["dmcSim", ...fitters],
      implied(has) {
        if (has(...simulationKeys) || !has("data", "dat", "dmcObservedData", ...fitKeys)) return "dmcSim";
        return `dmcFit${has("subjects") ? "Subject" : ""}${has("deControl") ? "DE" : ""}`;
      },
      links: (made) => ({ resOb: made.get("observed") }),
    },
  ],
};
