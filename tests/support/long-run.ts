// A small study whose solver can be made to stall or die, for testing what happens to a run that is cut short.
import { spawn } from "node:child_process";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { vi } from "vitest";
import { bin, firstpass, scratch } from "./command.ts";

const spec = `
model: ddm
parameters: { a: { value: 1.2 }, v: { value: 1.5 }, t0: { value: 0.3 } }
data: { files: trials.csv, columns: { subject: id, rt: rt, response: key } }
simulate: { subjects: 6, trials: 60 }
`;

/** A likelihood that, for subject 4, stalls while the file "stall" exists and ends its thread if "die" does. */
const plugin = `
import { appendFileSync, existsSync, readFileSync, rmSync } from "node:fs";
const beside = (name) => new URL(name, import.meta.url);
function prepare({ subjects: [{ name, cells: [{ times }] }] }) {
  appendFileSync(beside("started"), name + "\\n");
  if (name === "4" && existsSync(beside("die"))) {
    if (readFileSync(beside("die"), "utf8") === "once") rmSync(beside("die"));
    process.exit(9);
  }
  while (name === "4" && existsSync(beside("stall"))) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 50);
  function evaluate([distribution]) {
    return times.reduce((cost, own, response) => {
      const densities = new Float64Array(own.length);
      distribution.density(response, own, densities);
      return densities.reduce((sum, density) => sum - Math.log(density), cost);
    }, 0);
  }
  return { name: "fragile", horizon: Infinity, evaluate };
}
export default { name: "fragile", costs: [{ name: "fragile", description: "", prepare }] };
`;

export const fragileFit = ["fit", "model.yaml", "--plugin", "fragile.mjs", "--cost", "fragile"];

export function study(files = {}) {
  const cwd = scratch({ "model.yaml": spec, "fragile.mjs": plugin, ...files });
  firstpass(["simulate", "model.yaml", "--out", "trials.csv"], { cwd });
  return cwd;
}

export const read = (cwd, name) => readFileSync(join(cwd, name), "utf8");

export function kept(cwd, out, kind) {
  const folder = join(cwd, `${out}.checkpoint`);
  return existsSync(folder) ? readdirSync(folder).filter((name) => name.endsWith(`.${kind}.json`)) : [];
}

/** Starts the command; `ended` gives its exit code and standard error. */
export function start(args, options) {
  const child = spawn(process.execPath, [bin, ...args], { ...options, stdio: ["ignore", "ignore", "pipe"] });
  let stderr = "";
  child.stderr.on("data", (chunk) => (stderr += chunk));
  return { child, ended: new Promise((resolve) => child.on("close", (status) => resolve({ status, stderr }))) };
}

export const until = (condition) => vi.waitUntil(condition, { timeout: 100_000, interval: 10 });
