import type { Study } from "./study.ts";

/**
 * A piece of work whose output depends on nothing but the study and the input, both plain data. That is what lets it
 * run on any thread or machine, and be kept on disk and not repeated. It is the default export of tasks/NAME.ts.
 */
export interface Task<Input, Output> {
  readonly name: string;
  run(study: Study, input: Input, context: TaskContext): Promise<Output>;
}

export interface TaskContext {
  readonly signal?: AbortSignal;
  /** What this task last passed to `save`, if an earlier attempt was cut short. */
  readonly saved?: unknown;
  /** Offers a state to resume from. It is called on only when a checkpoint is due. */
  save(state: () => unknown): void;
  /** A line for the user, as `verbose` asks for. */
  log(line: string): void;
}

/** Runs tasks: here, on threads or on a cluster. */
export interface Runner {
  /** How many tasks it can run at once. No result may depend on this. */
  readonly width: number;
  /** Outputs are in the order of the inputs. `label` names the units in a progress display; without one there is none. */
  map<Input, Output>(
    study: Study,
    task: Task<Input, Output>,
    inputs: readonly Input[],
    label?: string,
  ): Promise<Output[]>;
}

export interface Watch {
  readonly signal?: AbortSignal;
  onProgress?(done: number, total: number, label: string): void;
  onLog?(line: string): void;
}

/** Runs tasks one after the other on this thread. */
export function localRunner(watch: Watch = {}): Runner {
  const context: TaskContext = { signal: watch.signal, save: () => {}, log: (line) => watch.onLog?.(line) };
  return {
    width: 1,
    async map(study, task, inputs, label) {
      const outputs = [];
      for (const input of inputs) {
        watch.signal?.throwIfAborted();
        if (label) watch.onProgress?.(outputs.length, inputs.length, label);
        outputs.push(await task.run(study, input, context));
      }
      if (label) watch.onProgress?.(inputs.length, inputs.length, label);
      return outputs;
    },
  };
}
