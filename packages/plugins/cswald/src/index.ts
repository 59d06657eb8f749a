import type { Plugin } from "@firstpass/core";

const plugin: Plugin = { name: "cswald" };

export default plugin;
