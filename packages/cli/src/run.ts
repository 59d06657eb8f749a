// Runs a verb whose work comes in tasks, and keeps its result.
import { existsSync, statSync } from "node:fs";
import { printResult, resultOf } from "@firstpass/analysis/result";
import type { Runner } from "@firstpass/analysis/runner";
import type { Study } from "@firstpass/analysis/study";
import { isInputError } from "@firstpass/core";
import { checkWritable, writeAtomically } from "./disk.ts";
import { ProgressBar } from "./progress.ts";
import { writeReport } from "./report-flag.ts";
import { checkRunFlags, computingFlags, sbatchOptions, type RunFlags } from "./run-flags.ts";
import { Checkpoint, identityOf } from "./runs/checkpoint.ts";
import { Dispatcher } from "./runs/dispatch.ts";
import { absolute, pack } from "./runs/parcel.ts";
import { checkShardPath, writeShard } from "./runs/shard.ts";
import { Paused, type Executor } from "./runs/unit.ts";

export { addRunFlags, type RunFlags } from "./run-flags.ts";

export interface Run<Output> {
  readonly verb: string;
  readonly study: Study;
  work(runner: Runner): Promise<Output>;
  /** What --out writes to a .csv file. */
  csv(output: Output): string;
  /** Prints the output, and writes any further files. */
  finish(output: Output): void;
}

/** Does the work as the flags ask, writes --out, calls `finish`, and writes --report. `known` holds outputs from shards. */
export async function run<Output extends object>(
  flags: RunFlags,
  job: Run<Output>,
  known?: Readonly<Record<string, unknown>>,
): Promise<void> {
  checkRunFlags(flags);
  const { out, shard, threads } = flags;
  const checkpoint = known ? undefined : openCheckpoint(flags, job);
  const [bar, plugins] = [new ProgressBar(), absolute(flags.plugin)];
  const cluster = checkpoint && flags.cluster && (await slurm(flags, checkpoint, bar));
  const runner = new Dispatcher({ threads, plugins, watch: bar.watch, checkpoint, known, shard, cluster });
  try {
    const output = await job
      .work(runner)
      .catch((error: unknown) => (error instanceof Paused ? error : Promise.reject(error)));
    bar.clear();
    if (out && shard && checkpoint) {
      const identity = identityOf(job.verb, job.study, plugins);
      writeShard(out, checkpoint, { ...shard, identity, parcel: pack(job.study), flags: computingFlags(flags) });
      bar.log(
        `Wrote shard ${shard.index}/${shard.count} to ${out}. Join all ${shard.count} with: firstpass merge FILES`,
      );
    } else if (output instanceof Paused) return bar.log(output.message);
    else {
      if (out)
        writeAtomically(
          out,
          /\.csv$/i.test(out) ? job.csv(output) : printResult(resultOf(job.study, job.verb, output)),
        );
      job.finish(output);
      await writeReport(flags, ({ studyReport }) => studyReport(job.study, output));
    }
    checkpoint?.remove();
  } catch (error) {
    bar.clear();
    await runner.close();
    // The input must change after a fault in it, and a checkpoint serves only the same input.
    if (!checkpoint?.holdsWork() || (isInputError(error) && !flags.resume && !flags.cluster)) checkpoint?.remove();
    else
      (error as Error).message +=
        ` The finished work is kept in ${checkpoint.folder}; repeat the command with --resume.`;
    throw error;
  } finally {
    await runner.close();
  }
}

function openCheckpoint(
  { out, shard, plugin, resume = false }: RunFlags,
  { verb, study }: Run<object>,
): Checkpoint | undefined {
  if (!out) return undefined;
  checkWritable(out);
  if (existsSync(out) && !statSync(out).isFile()) return undefined;
  if (shard) checkShardPath(out, shard.index);
  return Checkpoint.open(
    out,
    { ...identityOf(verb, study, plugin), shard: shard && `${shard.index}/${shard.count}` },
    resume,
  );
}

async function slurm(flags: RunFlags, checkpoint: Checkpoint, bar: ProgressBar): Promise<Executor> {
  const { Slurm } = await import("./runs/slurm.ts");
  const { threads = 1, detach = false } = flags;
  return new Slurm({
    checkpoint,
    plugins: absolute(flags.plugin),
    options: sbatchOptions(flags),
    threads,
    detach,
    log: (line) => bar.log(line),
  });
}
