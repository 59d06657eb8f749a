import type { Plugin } from "@firstpass/core";
import { dmc } from "./dmc.ts";

const plugin: Plugin = { name: "dmc", models: [dmc] };

export default plugin;
