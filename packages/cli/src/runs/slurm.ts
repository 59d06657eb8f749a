// Runs units as a Slurm job array. The checkpoint folder, which the nodes must share, carries the work both ways.
import { join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import type { Study } from "@firstpass/analysis/study";
import { ComputeError } from "@firstpass/core";
import * as Effect from "effect/Effect";
import { writeAtomically } from "../disk.ts";
import { runtime } from "../runtime.ts";
import type { Checkpoint } from "./checkpoint.ts";
import { pack, type Parcel } from "./parcel.ts";
import { untilInterrupted } from "./pool.ts";
import { arrayLimit, cancel, liveTasks, shellWord, submit } from "./slurm-commands.ts";
import { errorOf, Paused, type Executor, type Failure, type Unit } from "./unit.ts";

export interface SlurmSettings {
  readonly checkpoint: Checkpoint;
  readonly plugins: readonly string[];
  /** Further arguments of sbatch. */
  readonly options: readonly string[];
  /** CPUs for each array task. */
  readonly threads: number;
  readonly detach: boolean;
  log(line: string): void;
}

/** What one array's tasks read: task i does the units in `shares[i]`. */
export interface Batch {
  readonly parcel: Parcel;
  readonly plugins: readonly string[];
  readonly shares: readonly (readonly Unit[])[];
}

/** A submitted array: the keys of each task's units. */
interface Job {
  readonly id: string;
  readonly keys: readonly (readonly string[])[];
}

const maxAttempts = 4;
const keyOfUnit = (unit: Unit): string => unit.keep?.key ?? "";

export class Slurm implements Executor {
  readonly width: number = 1;
  private readonly settings: SlurmSettings;
  private readonly jobs: Job[];

  constructor(settings: SlurmSettings) {
    this.settings = settings;
    const { checkpoint } = settings;
    this.jobs = checkpoint.names().flatMap((name) => (name.endsWith(".job") ? (checkpoint.read<Job>(name) ?? []) : []));
    // A failure of an earlier attempt has been reported, and its cause may be gone.
    for (const name of checkpoint.names()) if (name.endsWith(".failed")) checkpoint.delete(name);
  }

  async execute(study: Study, units: readonly Unit[], done: (index: number, output: unknown) => void): Promise<void> {
    const waiting = new Map(units.map((unit, index) => [index, unit]));
    const attempts = new Map<number, number>();
    let orphans = new Set(waiting.keys());

    const step = async (): Promise<void> => {
      const live = await this.liveKeys();
      this.collect(waiting, done);
      if (!live) return;
      // A shared disk may show a file late, so a unit counts as lost only when it is missing twice in a row.
      const idle = [...waiting].filter(([, unit]) => !live.has(keyOfUnit(unit)));
      const lost = idle.filter(([index]) => orphans.has(index));
      orphans = new Set(idle.filter(([index]) => !orphans.has(index)).map(([index]) => index));
      if (lost.some(([index]) => attempts.get(index) === maxAttempts))
        throw new ComputeError(
          `Slurm lost the same work ${maxAttempts} times. See the .log files in the checkpoint; a longer --time may help.`,
        );
      const again = lost.some(([index]) => attempts.has(index));
      for (const [index] of lost) attempts.set(index, (attempts.get(index) ?? 0) + 1);
      if (lost.length > 0)
        await this.submit(
          study,
          lost.map(([, unit]) => unit),
          again,
        );
      if (this.settings.detach && waiting.size > 0)
        throw new Paused(
          `${waiting.size} units are with Slurm. To collect them, repeat the command with --resume in place of --detach.`,
        );
    };

    const poll = Effect.gen(function* () {
      // Slurm asks its clients to poll sparingly, so the pauses grow.
      for (let pause = 500; waiting.size > 0; pause = Math.min(pause * 1.15, 30_000)) {
        yield* Effect.uninterruptible(Effect.tryPromise({ try: step, catch: (error) => error as Error }));
        if (waiting.size > 0) yield* Effect.sleep(pause);
      }
    });
    try {
      await Effect.runPromise(untilInterrupted(poll));
    } catch (error) {
      if (!(error instanceof Paused)) await this.close();
      throw error;
    }
  }

  /** Cancels whatever is still queued or running. */
  close(): Promise<void> {
    return cancel(this.jobs.map(({ id }) => id));
  }

  private async liveKeys(): Promise<Set<string> | undefined> {
    const keys = new Set<string>();
    for (const job of [...this.jobs]) {
      const live = await liveTasks(job.id);
      if (!live) return undefined;
      if (live.size === 0) this.jobs.splice(this.jobs.indexOf(job), 1);
      for (const index of live) for (const key of job.keys[index] ?? job.keys.flat()) keys.add(key);
    }
    return keys;
  }

  private collect(waiting: Map<number, Unit>, done: (index: number, output: unknown) => void): void {
    const { checkpoint } = this.settings;
    const names = new Set(checkpoint.names());
    for (const [index, unit] of waiting) {
      const key = keyOfUnit(unit);
      const failure = names.has(`${key}.failed`) && checkpoint.read<Failure>(`${key}.failed`);
      if (failure) throw errorOf(failure);
      const stored = names.has(`${key}.done`) && checkpoint.output(key);
      if (stored && waiting.delete(index)) done(index, stored.output);
    }
  }

  private async submit(study: Study, units: readonly Unit[], again: boolean): Promise<void> {
    const { checkpoint, plugins, options, threads, log } = this.settings;
    const folder = resolve(checkpoint.folder);
    const size = Math.min(Math.ceil(units.length / threads), await arrayLimit());
    const shares = Array.from({ length: size }, (): Unit[] => []);
    units.forEach((unit, i) => shares[i % size].push({ ...unit, keep: { folder, key: keyOfUnit(unit) } }));
    const name = `batch-${checkpoint.names().filter((one) => /^batch-\d+$/.test(one)).length + 1}`;
    checkpoint.write(name, { parcel: pack(study), plugins, shares } satisfies Batch);

    const command = [process.execPath, fileURLToPath(new URL("./array-task.js", runtime.folder)), folder, name];
    const script = join(folder, `${name}.sh`);
    writeAtomically(script, `#!/bin/sh\nexec ${command.map(shellWord).join(" ")} "$SLURM_ARRAY_TASK_ID"\n`);
    const id = await submit(script, size, [
      `--chdir=${folder}`,
      `--output=${folder.replaceAll("%", "%%")}/%A_%a.log`,
      `--cpus-per-task=${threads}`,
      ...options,
    ]);
    const job = { id, keys: shares.map((share) => share.map(keyOfUnit)) };
    this.jobs.push(job);
    checkpoint.write(`${name}.job`, job);
    log(`${again ? "Resubmitted lost work as" : "Submitted"} Slurm job ${id}: ${units.length} units in ${size} tasks.`);
  }
}
