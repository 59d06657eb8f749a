export * from "./data-types.ts";
export * from "./expression/syntax.ts";
export * from "./expression/tree.ts";
export * from "./sample-types.ts";
export * from "./simulate-types.ts";
export * from "./types.ts";
