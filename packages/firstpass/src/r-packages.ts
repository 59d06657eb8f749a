import { bmm, bmmDialect, bmmDocuments } from "@firstpass/adapter-bmm/reader";
import { dmcfunDialect } from "@firstpass/adapter-dmcfun/dialect";
import { dmcfun } from "@firstpass/adapter-dmcfun/reader";
import { driftdm } from "@firstpass/adapter-driftdm/reader";
import { dstarm, dstarmDialect } from "@firstpass/adapter-dstarm/reader";
import { ggdmcDialect } from "@firstpass/adapter-ggdmc/dialect";
import { ggdmc, ggdmcPriors } from "@firstpass/adapter-ggdmc/reader";
import { evaluateR, readRDialect, type RPackage } from "@firstpass/adapter-r";
import { flattened, following, type Plan } from "@firstpass/adapter-r/calls";
import { rtdists, rtdistsDialect } from "@firstpass/adapter-rtdists/reader";
import type { Ported, PortRequest } from "@firstpass/data";
import type { Source } from "@firstpass/spec";

/** The R packages whose scripts can be read. */
export const rPackages: readonly RPackage[] = [driftdm, dmcfun, ggdmc, dstarm, rtdists, bmm];

const plans: readonly (readonly [RPackage, Plan])[] = [
  [dmcfun, dmcfunDialect],
  [ggdmc, ggdmcDialect],
  [dstarm, dstarmDialect],
  [rtdists, rtdistsDialect],
  [bmmDocuments, bmmDialect],
];

/** dRiftDM's functions as keys, each with the keys of its flat dialect that it stands for. */
const driftdmCalls = {
  ...Object.fromEntries(["drift_dm", "dmc_dm", "ratcliff_dm", "ssp_dm"].map((model) => [model, { model }])),
  modify_flex_prms: {},
  simulate_data: {},
  estimate_dm: { approach: "sep_c" },
};

/** Undefined if no R package has the document's dialect. */
export function readDocumentOfR(
  document: { dialect: unknown },
  request: PortRequest,
  source: Source,
): Promise<Ported[] | undefined> {
  if (String(document.dialect).toLowerCase() === "driftdm") {
    const flat = flattened(document, source, driftdmCalls, { data: "obs_data" });
    return readRDialect({ ...flat, dialect: document.dialect }, request, source, [driftdm]);
  }
  const packages = plans.map(([one, plan]) => ({ ...one, dialect: following(plan, document, source) }));
  return readRDialect(document, request, source, packages);
}

/** What a script prints that only evaluates distribution functions and priors. */
export const printR = (request: PortRequest): Promise<string> => evaluateR(request, [ggdmcPriors]);
