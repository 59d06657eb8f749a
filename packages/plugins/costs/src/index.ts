import type { Plugin } from "@firstpass/core";
import { negLogLike } from "./neg-log-like.ts";

const plugin: Plugin = { name: "costs", costs: [negLogLike] };

export default plugin;
