// Parsing the program takes longer than most commands do. So the build stores V8's compiled form of it, which Node 20
// can use only for a plain script. Under another release of Node the script is simply compiled.
import { createRequire } from "node:module";
import type { Script } from "node:vm";

type Program = typeof import("../program.ts");

// Importing these as ES modules would load all that they lazily offer.
const require = createRequire(import.meta.url);
const { existsSync, readFileSync } = require("node:fs") as typeof import("node:fs");
const vm = require("node:vm") as typeof import("node:vm");

export const cache: URL = new URL(
  `./program-${process.version}-${process.platform}-${process.arch}.cache`,
  import.meta.url,
);

export const script: Script = new vm.Script(readFileSync(new URL("./program.cjs", import.meta.url), "utf8"), {
  filename: "firstpass/dist/program.cjs",
  cachedData: existsSync(cache) ? readFileSync(cache) : undefined,
});

const loaded = {} as { exports: Program };
script.runInThisContext()(loaded, require, import.meta.url);

export const program: Program = loaded.exports;
Object.assign(program.runtime, {
  folder: new URL(".", import.meta.url).href,
  importModule: (url: string) => import(url),
});
