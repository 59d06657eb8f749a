import { spawnSync } from "node:child_process";
import { existsSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { disk } from "@firstpass/cli/disk";
import { host } from "@firstpass/library/host";

export { open } from "@firstpass/library/open";
host.files = disk;

/** Thrown when a side cannot be measured here. */
export class Skip extends Error {}

const cpuNow = () => {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1e6;
};

/** The CPU seconds of one call, and what it gave. */
export async function timeOnce(work) {
  const before = cpuNow();
  const value = await work();
  return { seconds: cpuNow() - before, value };
}

/** The CPU seconds of a call to the synchronous `work` once it is warm: the median of five rounds of about 0.15 s. */
export function timeRepeated(work) {
  const round = (count) => {
    const before = cpuNow();
    for (let i = 0; i < count; i++) work();
    return (cpuNow() - before) / count;
  };
  let count = 1;
  while (round(count) * count < 0.15) count *= 2;
  return Array.from({ length: 5 }, () => round(count)).sort((a, b) => a - b)[2];
}

export function publicData(name) {
  const path = resolve(process.env.FIRSTPASS_DATA ?? "../shared/data", name);
  if (!existsSync(path)) throw new Skip(`${name} is absent`);
  return path;
}

/** Calls `work` with a folder that is removed afterwards. */
export function inScratch(work) {
  const folder = mkdtempSync(join(tmpdir(), "firstpass-bench-"));
  try {
    return work(folder);
  } finally {
    rmSync(folder, { recursive: true });
  }
}

const succeeds = (command, args) => spawnSync(command, args).status === 0;

function runScript(command, script, input) {
  return inScratch((folder) => {
    writeFileSync(join(folder, "input.json"), JSON.stringify(input));
    const env = { ...process.env, OMP_NUM_THREADS: "1", OPENBLAS_NUM_THREADS: "1" };
    const args = [join("tools/bench/peers", script), join(folder, "input.json")];
    const { status, stdout, stderr } = spawnSync(command, args, { encoding: "utf8", env, maxBuffer: 2 ** 28 });
    if (status !== 0) throw new Error(`${script} failed: ${stderr}`);
    return JSON.parse(stdout.trim().split("\n").at(-1));
  });
}

/** Runs peers/SCRIPT, whose argument is a JSON file that holds `input` and whose last line of output is JSON. */
export function runR(script, packages, input = {}) {
  for (const name of [...packages, "jsonlite"])
    if (!succeeds("Rscript", ["-e", `loadNamespace("${name}")`])) throw new Skip(`${name} is not installed`);
  return runScript("Rscript", script, input);
}

/** Like runR. The interpreter is the first of $PYTHON, python3 and /usr/bin/python3 that has the module. */
export function runPython(script, module, input = {}) {
  const candidates = [process.env.PYTHON, "python3", "/usr/bin/python3"].filter(Boolean);
  const python = candidates.find((one) => succeeds(one, ["-c", `import ${module}`]));
  if (!python) throw new Skip(`${module} is not installed`);
  return runScript(python, script, input);
}
