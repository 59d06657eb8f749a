// Reads R scripts. An adapter is an RPackage (package.ts): functions made with `define`, which get their arguments as
// `Args`, return `foreign` objects, and stop with `fail` or `unsupported`; and `port`, which turns those into specs.
export type { Args } from "./arguments.ts";
export { fromPlain, toPlain } from "./bridge.ts";
export * from "./coerce.ts";
export type { Dialect } from "./dialect.ts";
export * from "./elementary.ts";
export { Environment } from "./environment.ts";
export {
  asFactor,
  asFrame,
  collate,
  dataFrame,
  rowCount,
  rowNames,
  stack,
  takeRows,
  toTable,
  withColumn,
} from "./frames.ts";
export type { Interpreter } from "./interpreter.ts";
export { refusal } from "./journal.ts";
export type * from "./package.ts";
export * from "./read.ts";
export { explain } from "./script.ts";
export { checkedLength, fail, known, RError, unsupported } from "./signals.ts";
export { commonNode, onGrid, sameNode, symbols, terms, trace } from "./symbolic.ts";
export * from "./syntax.ts";
export * from "./values.ts";
