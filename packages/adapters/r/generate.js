// Embeds the parser and R's grammar, so that the bundle needs no files beside it.
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { writeGenerated } from "../../../tools/build/generated.js";

const { resolve } = createRequire(import.meta.url);
const embed = (name, file) => `export const ${name}: string = "${readFileSync(resolve(file), "base64")}";\n`;

writeGenerated(
  join(import.meta.dirname, "src/generated/grammar.ts"),
  embed("parserWasm", "web-tree-sitter/web-tree-sitter.wasm") +
    embed("grammarWasm", "@davisvaughan/tree-sitter-r/tree-sitter-r.wasm"),
);
