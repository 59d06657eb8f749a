import js from "@eslint/js";
import nx from "@nx/eslint-plugin";
import { defineConfig, globalIgnores } from "eslint/config";
import globals from "globals";
import tseslint from "typescript-eslint";

/** Which layers each layer may import. docs/architecture.md gives the reasons. */
const layers = {
  core: [],
  numerics: ["core", "numerics"],
  plugin: ["core", "numerics"],
  spec: ["core", "numerics"],
  data: ["core", "numerics", "spec"],
  conformance: ["core", "numerics", "spec"],
  adapter: ["core", "numerics", "spec", "data", "adapter"],
  analysis: ["core", "numerics", "spec", "data"],
  report: ["core", "numerics", "spec", "data", "analysis"],
  library: ["core", "numerics", "spec", "data", "analysis", "report", "conformance", "plugin", "adapter"],
  play: ["core", "numerics", "spec", "data", "analysis", "report", "library"],
  cli: ["core", "numerics", "spec", "data", "analysis", "report", "conformance", "library", "play"],
};

const depConstraints = Object.entries(layers).map(([layer, allowed]) => ({
  sourceTag: `layer:${layer}`,
  onlyDependOnLibsWithTags: allowed.map((name) => `layer:${name}`),
}));

export default defineConfig(
  globalIgnores(["dist", ".nx", "**/generated", "packages/**/build", "conformance/build"]),
  js.configs.recommended,
  tseslint.configs.strict,
  {
    rules: {
      "no-eval": "error",
      "no-new-func": "error",
      eqeqeq: "error",
      "max-lines": ["error", { max: 400, skipBlankLines: true, skipComments: true }],
    },
  },
  { files: ["**/*.js", "**/*.mjs"], languageOptions: { globals: globals.node } },
  {
    files: ["{packages,conformance}/**/src/**/*.ts"],
    plugins: { "@nx": nx },
    rules: {
      "@nx/enforce-module-boundaries": [
        "error",
        { depConstraints, checkDynamicDependenciesExceptions: ["@firstpass/.*"] },
      ],
    },
  },
  {
    // Everything below the command line runs in a browser too.
    files: ["{packages,conformance}/**/src/**/*.ts"],
    ignores: ["packages/cli/**"],
    rules: { "no-restricted-imports": ["error", { patterns: ["node:*"] }] },
  },
  // In AssemblyScript == compares values of one type, and there is no coercion to guard against.
  { files: ["**/kernels/**/*.ts"], rules: { eqeqeq: "off" } },
);
