import type { Plugin } from "@firstpass/core";
import { adaptive } from "./adaptive/index.ts";
import { deMcmc } from "./de-mcmc.ts";

const plugin: Plugin = { name: "samplers", samplers: [adaptive, deMcmc] };

export default plugin;
