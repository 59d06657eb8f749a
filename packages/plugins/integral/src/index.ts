import type { Plugin } from "@firstpass/core";
import { integral } from "./solver.ts";

const plugin: Plugin = { name: "integral", solvers: [integral] };

export default plugin;
