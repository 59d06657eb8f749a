import { dmcfun } from "@firstpass/adapter-dmcfun/reader";
import { driftdm } from "@firstpass/adapter-driftdm/reader";
import { ggdmc } from "@firstpass/adapter-ggdmc/reader";
import type { RPackage } from "@firstpass/adapter-r";

/** The R packages whose scripts can be read. */
export const rPackages: readonly RPackage[] = [driftdm, dmcfun, ggdmc];
