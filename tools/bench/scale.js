// Time and memory of reading and fitting a study at 1, 10 and 100 times the usual size: node tools/bench/scale.js
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { wallTime } from "./command.js";

const spec = "specs/examples/dmc.yaml";
/** Subjects, and trials in each of two conditions. */
const sizes = [
  [10, 500],
  [100, 500],
  [1000, 500],
  [10, 5000],
  [10, 50_000],
];
const reportUsage =
  'data:text/javascript,import {isMainThread} from "node:worker_threads"; if (isMainThread) process.on("exit", () => console.error(JSON.stringify(process.resourceUsage())))';

const folder = mkdtempSync(join(tmpdir(), "firstpass-bench-"));
try {
  console.log(
    "| Subjects | Trials | Wall time | CPU time | Peak memory | Converged |\n| --- | --- | --- | --- | --- | --- |",
  );
  for (const [subjects, trials] of sizes) {
    const data = join(folder, `${subjects}-${trials}.csv`);
    wallTime(["dist/cli.js", "simulate", spec, "--subjects", subjects, "--trials", trials, "--out", data]);
    const { seconds, stdout, stderr } = wallTime(["--import", reportUsage, "dist/cli.js", "fit", spec, data, "--json"]);
    const { userCPUTime, systemCPUTime, maxRSS } = JSON.parse(stderr.trim().split("\n").at(-1));
    const converged = JSON.parse(stdout).fits.filter((fit) => fit.converged).length;
    const cells = [
      subjects,
      (2 * subjects * trials).toLocaleString("en"),
      `${seconds.toFixed(1)} s`,
      `${((userCPUTime + systemCPUTime) / 1e6).toFixed(1)} s`,
      `${Math.round(maxRSS / 1024)} MiB`,
      converged,
    ];
    console.log(`| ${cells.join(" | ")} |`);
  }
} finally {
  rmSync(folder, { recursive: true });
}
