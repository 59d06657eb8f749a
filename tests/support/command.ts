import { spawnSync } from "node:child_process";
import { existsSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join, resolve } from "node:path";
import { onTestFinished } from "vitest";

export const root = resolve(import.meta.dirname, "../..");
export const bin = join(root, "dist/cli.js");
export const example = (name) => join(root, "specs/examples", name);

/** Runs the built command. */
export function firstpass(args, options = {}) {
  return spawnSync(process.execPath, [bin, ...args], { cwd: root, encoding: "utf8", maxBuffer: 2 ** 28, ...options });
}

/** Runs the built command with --json, and fails unless it exits 0. */
export function ask(args, options = {}) {
  const { status, stdout, stderr } = firstpass([...args, "--json"], options);
  if (status !== 0) throw new Error(`firstpass ${args.join(" ")} exited ${status}: ${stderr}`);
  return JSON.parse(stdout);
}

/** A folder that holds `files` and is removed when the test ends. */
export function scratch(files = {}) {
  const folder = mkdtempSync(join(tmpdir(), "firstpass-"));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
  return folder;
}

/** The path of a public data set, which is not part of the repository. Says so and gives undefined if it is absent. */
export function publicData(name) {
  const path = join(process.env.FIRSTPASS_DATA ?? join(root, "../shared/data"), name);
  if (existsSync(path)) return path;
  console.warn(`Skipping the tests on ${name}: set FIRSTPASS_DATA to the folder that holds it.`);
  return undefined;
}
