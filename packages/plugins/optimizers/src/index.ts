import type { Plugin } from "@firstpass/core";
import { auto } from "./auto.ts";
import { bfgs } from "./bfgs.ts";
import { de } from "./de.ts";
import { lBfgsB } from "./l-bfgs-b.ts";
import { nelderMead } from "./nelder-mead.ts";
import { nmkb } from "./nmkb.ts";

const plugin: Plugin = { name: "optimizers", optimizers: [auto, nelderMead, nmkb, bfgs, lBfgsB, de] };

export default plugin;
