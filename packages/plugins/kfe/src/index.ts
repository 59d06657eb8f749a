import type { Plugin } from "@firstpass/core";
import { diffusion } from "./diffusion.ts";
import { kfe } from "./solver.ts";
import { ssp } from "./ssp.ts";

const plugin: Plugin = { name: "kfe", models: [diffusion, ssp], solvers: [kfe] };

export default plugin;
