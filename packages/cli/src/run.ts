// Runs a verb whose work comes in tasks, and keeps its result.
import { printResult, resultOf } from "@firstpass/analysis/result";
import { localRunner, type Runner } from "@firstpass/analysis/runner";
import type { Study } from "@firstpass/analysis/study";
import type { Command } from "commander";
import { checkWritable, writeAtomically } from "./disk.ts";
import { wholeNumber, type ModelFlags } from "./flags.ts";
import { ProgressBar } from "./progress.ts";

export interface RunFlags extends ModelFlags {
  readonly out?: string;
  readonly threads?: number;
}

/** Adds the flags of `RunFlags`. */
export function addRunFlags(command: Command): Command {
  return command
    .option("--out <file>", "write a result file (.json), or a table (.csv)")
    .option(
      "--threads <count>",
      "worker threads (default: the cores available); results do not depend on it",
      wholeNumber(1),
    );
}

export interface Run<Output> {
  readonly verb: string;
  readonly study: Study;
  work(runner: Runner): Promise<Output>;
  /** What --out writes to a .csv file. */
  csv(output: Output): string;
  /** Prints the output, and writes any further files. */
  finish(output: Output): void;
}

/** Does the work as the flags ask, writes --out, and then calls `finish`. */
export async function run<Output extends object>(flags: RunFlags, job: Run<Output>): Promise<void> {
  if (flags.out) checkWritable(flags.out);
  const bar = new ProgressBar();
  const runner = localRunner({ onProgress: (...state) => bar.update(...state), onLog: (line) => bar.log(line) });
  const output = await job.work(runner).finally(() => bar.clear());
  if (flags.out)
    writeAtomically(
      flags.out,
      /\.csv$/i.test(flags.out) ? job.csv(output) : printResult(resultOf(job.study, job.verb, output)),
    );
  job.finish(output);
}
