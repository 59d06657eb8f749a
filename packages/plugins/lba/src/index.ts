import type { Plugin } from "@firstpass/core";

const plugin: Plugin = { name: "lba" };

export default plugin;
