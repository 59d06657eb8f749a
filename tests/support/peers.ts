import { spawnSync } from "node:child_process";

const modules = { driftdm: "dRiftDM", dmcfun: "DMCfun", ggdmc: "ggdmc", rtdists: "rtdists" };
const installed = new Map();

/** Skips aloud where the package is absent. CI installs rtdists, so that one must be there. */
export function need(context, to) {
  const [programs, args] =
    to === "pyddm"
      ? [
          [process.env.FIRSTPASS_PYTHON, "python3", "/usr/bin/python3"],
          ["-c", "import pyddm, pandas"],
        ]
      : [
          [process.env.FIRSTPASS_RSCRIPT, "Rscript"],
          ["-e", `library(${modules[to]})`],
        ];
  if (!installed.has(to))
    installed.set(
      to,
      programs.find((program) => program && spawnSync(program, args).status === 0),
    );
  if (installed.get(to)) return;
  if (to === "rtdists") throw new Error("R with rtdists is needed. On Debian, install r-cran-rtdists.");
  console.warn(`Skipping a test in ${to}, which is not installed.`);
  context.skip();
}

/** Runs a script from another folder than its own, and gives what it prints. Fails unless it exits 0. */
export function runIn(to, file) {
  const { status, stdout, stderr } = spawnSync(installed.get(to), [file], { encoding: "utf8", timeout: 600_000 });
  if (status !== 0) throw new Error(`${file} exited ${status}:\n${stderr}`);
  return stdout;
}
