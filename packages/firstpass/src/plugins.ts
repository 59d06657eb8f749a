import type { Plugin } from "@firstpass/core";
import costs from "@firstpass/costs";
import cswald from "@firstpass/cswald";
import dmc from "@firstpass/dmc";
import fastdm from "@firstpass/fastdm";
import integral from "@firstpass/integral";
import kfe from "@firstpass/kfe";
import lba from "@firstpass/lba";
import montecarlo from "@firstpass/montecarlo";
import optimizers from "@firstpass/optimizers";
import priors from "@firstpass/priors";
import samplers from "@firstpass/samplers";

/** What the command and the library load unless told otherwise. */
export const defaultPlugins: readonly Plugin[] = [
  fastdm,
  kfe,
  integral,
  montecarlo,
  cswald,
  lba,
  dmc,
  priors,
  costs,
  optimizers,
  samplers,
];
