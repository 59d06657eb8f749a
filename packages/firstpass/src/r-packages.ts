import driftdm from "@firstpass/adapter-driftdm";
import type { RPackage } from "@firstpass/adapter-r";

/** The R packages whose scripts can be read. */
export const rPackages: readonly RPackage[] = [driftdm];
