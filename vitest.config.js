import { defineConfig } from "vitest/config";

const external = ["**/*.external.test.ts"];
const exclude = ["**/node_modules/**"];
const shared = { testTimeout: 120_000, hookTimeout: 300_000, setupFiles: ["tests/support/setup.ts"] };

export default defineConfig({
  test: {
    maxWorkers: "100%",
    projects: [
      // Needs Node alone, and no network, so its many processes need not load extra certificates.
      {
        test: {
          ...shared,
          name: "node",
          env: { NODE_EXTRA_CA_CERTS: "" },
          include: ["**/*.test.ts"],
          exclude: [...exclude, ...external],
        },
      },
      // Needs R, Python, Chromium, Slurm or the package registry.
      { test: { ...shared, name: "external", include: external, exclude, fileParallelism: false } },
    ],
  },
});
