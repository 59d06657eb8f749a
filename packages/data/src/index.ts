export * from "./adapter.ts";
export { decodeText } from "./formats/encoding.ts";
export { tableFrom } from "./formats/objects.ts";
export { readTable, readTables } from "./read-table.ts";
export { readTrials } from "./read-trials.ts";
export * from "./table.ts";
export * from "./trials.ts";
export { writeCsv } from "./write-csv.ts";
