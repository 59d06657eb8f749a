import type { Plugin } from "@firstpass/core";

const plugin: Plugin = { name: "priors" };

export default plugin;
