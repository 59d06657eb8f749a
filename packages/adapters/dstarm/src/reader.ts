import { nil, type RPackage } from "@firstpass/adapter-r";
import type { Plan } from "@firstpass/adapter-r/calls";
import { inRankOrder, madeOf } from "@firstpass/adapter-r/porting";
import { estDstarM, type Estimation } from "./estimate.ts";
import { simData, type Simulation } from "./simulate.ts";

export const dstarm: RPackage = {
  name: "DstarM",
  namespaces: ["DstarM"],
  functions: { simData, estDstarM },
  results:
    "estND estObserved estQdf estCdf getPdfs getSter getTer plotObserved rtDescriptives rtHist chisqFit testFun".split(
      " ",
    ),
  /** The main model is the last fit; or the last simulation, if there is no fit or its trials are not at hand. */
  port(objects) {
    const ranked = [
      ...madeOf<Simulation>(objects, "simulation").map((one) => ({ ...one, rank: 1, usual: "simulation" })),
      ...madeOf<Estimation>(objects, "estimation").map((one) => ({
        ...one,
        rank: one.made.model.tables ? 2 : 0,
        usual: "fit",
      })),
    ];
    const models = ranked
      .sort((a, b) => a.rank - b.rank || a.order - b.order)
      .filter(({ name }, i, all) => name ?? i === all.length - 1)
      .map(({ made, name, usual, order }) => ({ ...made.model, name: name?.replace(/\$dat$/, "") ?? usual, order }));
    return inRankOrder(models);
  },
};

export const dstarmDialect: Plan = {
  matrices: ["pdfND", "restr", "fixed"],
  paths: ["data"],
  steps: [
    {
      role: "simulation",
      functions: ["simData"],
      implied: (has) => (has("n", "pdfND") ? "simData" : undefined),
      links: () => ({ pdfND: nil }),
    },
    {
      role: "fit",
      functions: ["estDstarM"],
      implied: (has, made) =>
        made.has("simulation") && !has("restr", "splits", "lower", "upper", "fixed", "Optim", "formula")
          ? undefined
          : "estDstarM",
      links: (made) => ({ data: made.get("data") ?? made.get("absent") }),
    },
  ],
};
