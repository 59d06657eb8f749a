import { availableParallelism } from "node:os";
import { localRunner, type Runner, type Task, type Watch } from "@firstpass/analysis/runner";
import type { Study } from "@firstpass/analysis/study";
import { keyOf, type Checkpoint } from "./checkpoint.ts";
import { Paused, type Executor, type Unit } from "./unit.ts";

export interface Dispatch {
  readonly threads?: number;
  readonly plugins: readonly string[];
  readonly watch: Watch;
  readonly checkpoint?: Checkpoint;
  /** Outputs that are known already, by key. */
  readonly known?: Readonly<Record<string, unknown>>;
  /** Does every `count`th unit, from `index` (counting from 1), and then pauses the run. */
  readonly shard?: { readonly index: number; readonly count: number };
  /** Takes the labelled units in place of this machine. */
  readonly cluster?: Executor;
}

/** The cores that this process may use. Slurm does not always confine a job to those that it was given. */
export function availableThreads(): number {
  return Math.min(
    availableParallelism(),
    Number(process.env.SLURM_CPUS_PER_TASK ?? process.env.SLURM_CPUS_ON_NODE) || Infinity,
  );
}

/** The command's runner: it skips the units that are done, and sends the others to threads or to a cluster. */
export class Dispatcher implements Runner {
  readonly width: number;
  private readonly settings: Dispatch;
  private pool?: Executor;

  constructor(settings: Dispatch) {
    this.settings = settings;
    this.width = settings.threads ?? availableThreads();
  }

  async map<Input, Output>(
    study: Study,
    task: Task<Input, Output>,
    inputs: readonly Input[],
    label?: string,
  ): Promise<Output[]> {
    const { watch, known } = this.settings;
    const { checkpoint, shard, cluster } = label ? this.settings : ({} as Partial<Dispatch>);
    const progress = (done: number, total: number): void => void (label && watch.onProgress?.(done, total, label));
    // Work that is kept goes to a worker even alone, which leaves this thread free to answer Ctrl-C.
    if (!checkpoint && !known && (this.width === 1 || inputs.length === 1))
      return localRunner(watch).map(study, task, inputs, label);

    // A lone unit is what later ones start from, so every shard does it.
    const divided = shard && inputs.length > 1 ? shard : undefined;
    const outputs = Array<Output>(inputs.length);
    const pending: (Unit & { readonly index: number })[] = [];
    let total = 0;
    inputs.forEach((input, index) => {
      if (divided && index % divided.count !== divided.index - 1) return;
      total++;
      const key = label && (checkpoint || known) ? keyOf(task.name, input) : "";
      const stored = known && key in known ? { output: known[key] } : checkpoint?.output(key);
      if (stored) outputs[index] = stored.output as Output;
      else pending.push({ task: task.name, input, index, keep: checkpoint && { folder: checkpoint.folder, key } });
    });
    let finished = total - pending.length;
    progress(finished, total);
    if (pending.length > 0) {
      await (cluster ?? (await this.threads())).execute(study, pending, (k, output) => {
        outputs[pending[k].index] = output as Output;
        progress(++finished, total);
      });
    }
    if (divided) throw new Paused(`Shard ${divided.index}/${divided.count} did ${total} of ${inputs.length} ${label}.`);
    return outputs;
  }

  async close(): Promise<void> {
    await this.pool?.close();
  }

  private async threads(): Promise<Executor> {
    const { Pool } = await import("./pool.ts");
    const { plugins, watch } = this.settings;
    return (this.pool ??= new Pool(this.width, plugins, (line) => watch.onLog?.(line), watch.signal));
  }
}

/** For the library: threads that last for one call, so that nothing is left for its caller to close. */
export function transientThreads(threads: number, plugins: readonly string[], watch: Watch): Runner {
  const signal = watch.signal ?? new AbortController().signal;
  return {
    // Starting threads for each batch of one search would cost more than it saves.
    width: 1,
    map(study, task, inputs, label) {
      const dispatcher = new Dispatcher({ threads, plugins, watch: { ...watch, signal } });
      return dispatcher.map(study, task, inputs, label).finally(() => dispatcher.close());
    },
  };
}
