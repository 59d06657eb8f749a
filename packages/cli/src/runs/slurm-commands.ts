// What is asked of Slurm, through sbatch, squeue, scontrol and scancel. No shell is involved.
import { execFile } from "node:child_process";
import { promisify } from "node:util";
import { InputError } from "@firstpass/core";

async function ask(command: string, args: readonly string[]): Promise<string> {
  try {
    return (await promisify(execFile)(command, args, { maxBuffer: 2 ** 28 })).stdout;
  } catch (error) {
    const { code, stderr = "" } = error as { code?: string; stderr?: string };
    if (code === "ENOENT")
      throw new InputError(
        `--cluster slurm needs ${command}, which is not on the PATH. Run it on a login node, or use --shard.`,
      );
    throw new InputError(`${command} failed: ${stderr.trim().replaceAll("\n", " ")}`);
  }
}

/** The most tasks in one array. Indices run from 0 to MaxArraySize - 1, and max_array_tasks may lower their number. */
export async function arrayLimit(): Promise<number> {
  const config = await ask("scontrol", ["show", "config"]);
  const limits = [/^MaxArraySize\s*=\s*(\d+)/m, /\bmax_array_tasks=(\d+)/].map((pattern) =>
    Number(pattern.exec(config)?.[1] ?? 1001),
  );
  const limit = /max_array_tasks/.test(config) ? Math.min(...limits) : limits[0];
  if (limit < 1) throw new InputError("This cluster allows no job arrays (MaxArraySize is 0). Use --shard.");
  return limit;
}

/** Gives the job's number. */
export async function submit(script: string, size: number, options: readonly string[]): Promise<string> {
  const printed = await ask("sbatch", [
    "--parsable",
    "--job-name=firstpass",
    ...options,
    `--array=0-${size - 1}`,
    script,
  ]);
  // --parsable prints "job" or "job;cluster", and some sites print a notice before it.
  const job = /^(\d+)(;.*)?$/m.exec(printed)?.[1];
  if (!job) throw new InputError(`sbatch printed no job number: ${printed.trim()}`);
  return job;
}

/** A task in any other state may still do its work. */
const ended = new Set(
  "BOOT_FAIL CANCELLED COMPLETED DEADLINE FAILED NODE_FAIL OUT_OF_MEMORY PREEMPTED REVOKED SPECIAL_EXIT TIMEOUT".split(
    " ",
  ),
);

/** The array indices that are waiting or running; undefined if Slurm did not answer. */
export async function liveTasks(job: string): Promise<Set<number> | undefined> {
  try {
    const printed = await ask("squeue", ["--noheader", "--array", "--states=all", `--jobs=${job}`, "--format=%K %T"]);
    const tasks = printed.split("\n").map((line) => line.trim().split(" "));
    return new Set(tasks.filter(([, state]) => state && !ended.has(state)).map(([index]) => Number(index)));
  } catch (error) {
    // Slurm forgets a job some minutes after it ends.
    return /Invalid job id/i.test((error as Error).message) ? new Set() : undefined;
  }
}

export async function cancel(jobs: readonly string[]): Promise<void> {
  if (jobs.length > 0) await ask("scancel", jobs).catch(() => {});
}

/** One word of a shell script. */
export function shellWord(text: string): string {
  return `'${text.replaceAll("'", "'\\''")}'`;
}
