// Compiles each PACKAGE/kernels/NAME.kernel.ts (AssemblyScript) to PACKAGE/src/generated/NAME.ts, which exports the
// WebAssembly module as base64. Other files in a kernels/ folder are there to be imported.
import { createHash } from "node:crypto";
import { existsSync, readFileSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { globSync } from "tinyglobby";
import { writeGenerated } from "./generated.js";

const flags = ["-O3", "--noAssert", "--uncheckedBehavior", "always", "--runtime", "stub", "--enable", "simd"];

/** TypeScript's parser refuses a decorator on a function, so kernels write `// @inline` and it is restored here. */
function readSource(name, folder) {
  const path = resolve(folder, name);
  return existsSync(path) ? readFileSync(path, "utf8").replaceAll(/^(\s*)\/\/ @inline$/gm, "$1@inline") : null;
}

async function compile(entry) {
  const { default: asc } = await import("assemblyscript/asc");
  let binary;
  const { error, stderr } = await asc.main([entry, "--outFile", "kernel.wasm", "--use", "abort=", ...flags], {
    readFile: readSource,
    writeFile: (name, content) => void (name.endsWith(".wasm") && (binary = content)),
  });
  if (error) throw new Error(`${entry} does not compile:\n${stderr}`);
  return Buffer.from(binary).toString("base64");
}

export async function compileKernels() {
  for (const entry of globSync("packages/**/kernels/*.kernel.ts", { ignore: "**/node_modules" }).sort()) {
    const sources = globSync([`${dirname(entry)}/*.ts`, "packages/numerics/kernels/*.ts", "tools/build/kernels.js"]);
    const hash = createHash("sha256");
    for (const file of sources.sort()) hash.update(readFileSync(file));
    const stamp = `// Compiled from sources ${hash.digest("hex")}\n`;
    const target = join(dirname(entry), "../src/generated", `${basename(entry, ".kernel.ts")}.ts`);
    if (existsSync(target) && readFileSync(target, "utf8").startsWith(stamp)) continue;
    writeGenerated(target, `${stamp}export const wasm: string = "${await compile(entry)}";\n`);
  }
}
