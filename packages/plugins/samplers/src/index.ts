import type { Plugin } from "@firstpass/core";

const plugin: Plugin = { name: "samplers" };

export default plugin;
