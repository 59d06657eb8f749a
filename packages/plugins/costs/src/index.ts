import type { Plugin } from "@firstpass/core";
import { dmcfunCs, dmcfunGs } from "./dmcfun-bins.ts";
import { dmcfunRmse } from "./dmcfun-rmse.ts";
import { dmcfunSpe } from "./dmcfun-spe.ts";
import { dstarm } from "./dstarm.ts";
import { fastdmCs } from "./fastdm-cs.ts";
import { fastdmKs, ks } from "./kolmogorov.ts";
import { chiSquare, gSquared } from "./multinomial.ts";
import { negLogLike } from "./neg-log-like.ts";
import { rmse } from "./rmse.ts";

const plugin: Plugin = {
  name: "costs",
  costs: [
    negLogLike,
    rmse,
    gSquared,
    chiSquare,
    ks,
    dstarm,
    dmcfunRmse,
    dmcfunSpe,
    dmcfunGs,
    dmcfunCs,
    fastdmKs,
    fastdmCs,
  ],
};

export default plugin;
