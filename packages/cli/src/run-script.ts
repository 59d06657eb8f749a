// Runs an exported script in R or Python: without a shell, in a scratch folder.
import { execFile, type ExecFileException } from "node:child_process";
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, isAbsolute, join, resolve } from "node:path";
import { ComputeError, InputError } from "@firstpass/core";
import { cdfFile } from "@firstpass/data";
import type { Target } from "@firstpass/library/writers";

const minutes = 10;
/** The exit status by which a script says that its package is not installed. */
const absent = 77;

const languages = {
  R: {
    file: "check.R",
    variable: "FIRSTPASS_RSCRIPT",
    programs: ["Rscript"],
    guard: (module: string) => `if (!requireNamespace("${module}", quietly = TRUE)) quit(status = ${absent})`,
    install: (module: string) => `install.packages("${module}")`,
  },
  Python: {
    file: "check.py",
    variable: "FIRSTPASS_PYTHON",
    programs: ["python3", "python"],
    guard: (module: string) =>
      `import importlib.util, sys\nif not importlib.util.find_spec("${module}"): sys.exit(${absent})`,
    install: (module: string) => `pip install ${module}`,
  },
};

/** Every one on the search path, since a machine often has several Pythons and the package is in only one. */
function onPath(programs: readonly string[]): string[] {
  const folders = (process.env.PATH ?? "").split(delimiter).filter((folder) => isAbsolute(folder));
  const ending = process.platform === "win32" ? ".exe" : "";
  return [...new Set(programs.flatMap((program) => folders.map((folder) => join(folder, program + ending))))].filter(
    (path) => existsSync(path),
  );
}

function run(program: string, file: string, cwd: string): Promise<{ error: ExecFileException | null; stderr: string }> {
  return new Promise((done) => {
    const child = execFile(
      program,
      [file],
      { cwd, timeout: minutes * 60_000, maxBuffer: 2 ** 26 },
      (error, _, stderr) => done({ error, stderr }),
    );
    child.stdin?.end();
  });
}

/** Gives the text of the CDFs that the script saves. */
export async function runScript({ name, language, module }: Target, script: string): Promise<string> {
  const { file, variable, programs, guard, install } = languages[language];
  const chosen = process.env[variable];
  const folder = mkdtempSync(join(tmpdir(), "firstpass-"));
  try {
    writeFileSync(join(folder, file), `${guard(module)}\n${script}\n`);
    let lacking: string | undefined;
    for (const program of chosen && /[/\\]/.test(chosen) ? [resolve(chosen)] : onPath(chosen ? [chosen] : programs)) {
      const { error, stderr } = await run(program, file, folder);
      if (!error) return readFileSync(join(folder, cdfFile), "utf8");
      if (error.code === absent) lacking ??= program;
      else if (error.killed) throw new ComputeError(`${name} did not finish in ${minutes} minutes.`);
      else if (error.code !== "ENOENT" && error.code !== "EACCES")
        throw new ComputeError(
          `${name} failed on this model. ${language} said:\n${stderr.trim().split("\n").slice(-6).join("\n")}`,
        );
    }
    const other = `or set ${variable} to the path of ${lacking ? "one that has it" : programs[0]}`;
    throw new InputError(
      lacking
        ? `${name} is not installed for ${lacking}. Install it with ${install(module)}, ${other}.`
        : `${name} needs ${language}, but ${chosen ?? programs[0]} was not found. Install ${language}, ${other}.`,
    );
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
