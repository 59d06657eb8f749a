import type { Plugin } from "@firstpass/core";
import { beta } from "./beta.ts";
import { cauchy } from "./cauchy.ts";
import { constant, unif } from "./flat.ts";
import { functions } from "./functions.ts";
import { norm, tnorm } from "./normal.ts";
import { gamma, lnorm } from "./shifted.ts";

const plugin: Plugin = { name: "priors", priors: [tnorm, norm, beta, gamma, lnorm, cauchy, unif, constant], functions };

export default plugin;
