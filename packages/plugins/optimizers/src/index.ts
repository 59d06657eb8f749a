import type { Plugin } from "@firstpass/core";

const plugin: Plugin = { name: "optimizers" };

export default plugin;
