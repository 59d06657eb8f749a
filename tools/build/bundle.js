import { chmodSync } from "node:fs";
import { build } from "esbuild";

// Some bundled CommonJS dependencies of the command call require() on Node's own modules.
const requireShim =
  'import { createRequire as __createRequire } from "node:module"; const require = __createRequire(import.meta.url);';

const shared = {
  bundle: true,
  splitting: true,
  format: "esm",
  target: "es2023",
  outdir: "dist",
  minifyWhitespace: true,
  minifySyntax: true,
  mainFields: ["module", "main"],
  logLevel: "warning",
};

/** Bundles the library, which must load in a browser, and the command with its worker. */
export async function bundle() {
  await Promise.all([
    build({
      ...shared,
      entryPoints: { index: "packages/firstpass/src/index.ts" },
      chunkNames: "library/[name]-[hash]",
      platform: "browser",
      external: ["fs", "fs/promises", "module", "path", "url", "node:*"],
    }),
    build({
      ...shared,
      entryPoints: { cli: "packages/cli/src/main.ts", worker: "packages/cli/src/worker.ts" },
      chunkNames: "command-[name]-[hash]",
      platform: "node",
      external: ["piscina"],
      banner: { js: requireShim },
    }),
  ]);
  chmodSync("dist/cli.js", 0o755);
}
