export { defaultPlugins } from "./plugins.ts";
export type * from "@firstpass/core";
