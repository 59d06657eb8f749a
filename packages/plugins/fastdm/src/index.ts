import type { Plugin } from "@firstpass/core";
import { ddModelFunctions } from "./functions/ddmodel.ts";
import { vossDensity } from "./functions/dstarm.ts";
import { fddmFunctions } from "./functions/fddm.ts";
import { rtdistsFunctions } from "./functions/rtdists.ts";
import { ddm } from "./model.ts";
import { fastdm } from "./solver.ts";

const plugin: Plugin = {
  name: "fastdm",
  models: [ddm],
  solvers: [fastdm],
  functions: [...rtdistsFunctions, ...fddmFunctions, ...ddModelFunctions, vossDensity],
};

export default plugin;
