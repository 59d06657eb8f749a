export * from "./adapter.ts";
export * from "./table.ts";
export * from "./trials.ts";
