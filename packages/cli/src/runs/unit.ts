// One unit of work, as whichever thread or cluster job runs it.
import type { Study } from "@firstpass/analysis/study";
import { loadTask } from "@firstpass/analysis/tasks";
import { ComputeError, InputError, isInputError, type Place } from "@firstpass/core";
import { Checkpoint } from "./checkpoint.ts";

export interface Unit {
  readonly task: string;
  readonly input: unknown;
  /** Where it keeps its state and its output, if anywhere. */
  readonly keep?: { readonly folder: string; readonly key: string };
}

/** An error as plain data; one with a place is a fault in the user's input. */
export interface Failure {
  readonly message: string;
  readonly place?: Place;
}

export type Outcome = { readonly output: unknown } | { readonly failure: Failure };

const saveSeconds = Number(process.env.FIRSTPASS_CHECKPOINT_SECONDS ?? 5);

export async function runUnit(
  study: Study,
  { task, input, keep }: Unit,
  log: (line: string) => void,
): Promise<Outcome> {
  const checkpoint = keep && new Checkpoint(keep.folder);
  let savedAt = Date.now();
  const save = (state: () => unknown): void => {
    if (!checkpoint || Date.now() - savedAt < saveSeconds * 1000) return;
    checkpoint.write(`${keep.key}.state`, state());
    savedAt = Date.now();
  };
  try {
    const saved = checkpoint?.read(`${keep?.key}.state`);
    const output = await (await loadTask(task)).run(study, input, { saved, save, log });
    if (keep) checkpoint?.finish(keep.key, output);
    return { output };
  } catch (error) {
    if (process.env.FIRSTPASS_DEBUG) log(String((error as Error).stack));
    return {
      failure: isInputError(error)
        ? { message: error.reason, place: error.place }
        : { message: (error as Error).message },
    };
  }
}

export function errorOf({ message, place }: Failure): Error {
  return place ? new InputError(message, place) : new ComputeError(message);
}

/** Somewhere that units run. It calls `done` as each finishes, in any order. */
export interface Executor {
  readonly width: number;
  execute(study: Study, units: readonly Unit[], done: (index: number, output: unknown) => void): Promise<void>;
  close(): Promise<void>;
}

/** Thrown to end a run that has done its part and has no result to show. */
export class Paused extends Error {}
