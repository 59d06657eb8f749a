import { chmodSync } from "node:fs";
import { build } from "esbuild";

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

/** The command, its workers, and the library for Node. Chunks lie beside the entries, where they look for the workers. */
export async function bundleForNode() {
  await build({
    ...shared,
    entryPoints: {
      cli: "packages/cli/src/main.ts",
      worker: "packages/cli/src/worker.ts",
      "array-task": "packages/cli/src/array-task.ts",
      node: "packages/cli/src/node.ts",
    },
    chunkNames: "chunk-[hash]",
    platform: "node",
    external: ["piscina"],
    // Some bundled CommonJS dependencies call require() on Node's own modules.
    banner: {
      js: 'import { createRequire as __createRequire } from "node:module"; const require = __createRequire(import.meta.url);',
    },
  });
  chmodSync("dist/cli.js", 0o755);
}

export async function bundleForBrowser() {
  await build({
    ...shared,
    entryPoints: { index: "packages/firstpass/src/index.ts" },
    chunkNames: "browser/[name]-[hash]",
    platform: "browser",
    // The script parser imports these only where it finds that it runs under Node.
    external: ["fs", "fs/promises", "module", "path", "url", "node:*"],
  });
}
