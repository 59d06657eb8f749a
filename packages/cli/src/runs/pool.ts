import { randomUUID } from "node:crypto";
import { BroadcastChannel } from "node:worker_threads";
import type { Study } from "@firstpass/analysis/study";
import { ComputeError } from "@firstpass/core";
import * as Effect from "effect/Effect";
import { Piscina } from "piscina";
import { Interrupted } from "../failure.ts";
import { runtime } from "../runtime.ts";
import type { WorkerData } from "../worker.ts";
import { pack } from "./parcel.ts";
import { errorOf, type Executor, type Outcome, type Unit } from "./unit.ts";

/** How often a unit is tried again after the worker that ran it died. */
const retries = 2;

/** Ends `work`, running its finalisers, on Ctrl-C or SIGTERM. */
export function untilInterrupted<A, E>(work: Effect.Effect<A, E>): Effect.Effect<A, E | Interrupted> {
  const signalled = Effect.callback<never, Interrupted>((resume) => {
    const stop = (): void => resume(Effect.fail(new Interrupted("Stopped.")));
    process.once("SIGINT", stop).once("SIGTERM", stop);
    return Effect.sync(() => void process.off("SIGINT", stop).off("SIGTERM", stop));
  });
  return Effect.raceFirst(work, signalled);
}

/** Runs units on worker threads, which stay alive from one call to the next. */
export class Pool implements Executor {
  readonly width: number;
  private readonly plugins: readonly string[];
  private readonly log: (line: string) => void;
  private readonly signal?: AbortSignal;
  private readonly channel = randomUUID();
  private readonly lines = new BroadcastChannel(this.channel);
  private current?: { readonly study: Study; readonly workers: Piscina };

  /** With a `signal`, that is what stops the work, and the process's own signals are left alone. */
  constructor(width: number, plugins: readonly string[], log: (line: string) => void, signal?: AbortSignal) {
    this.signal = signal;
    this.width = width;
    this.plugins = plugins;
    this.log = log;
    this.lines.onmessage = (event) => log(String(event.data));
  }

  async execute(study: Study, units: readonly Unit[], done: (index: number, output: unknown) => void): Promise<void> {
    const workers = await this.workersFor(study, units.length);
    const runOne = (unit: Unit, index: number): Effect.Effect<void, Error> =>
      Effect.tryPromise({ try: () => workers.run(unit) as Promise<Outcome>, catch: (error) => error as Error }).pipe(
        Effect.tapError(({ message }) =>
          Effect.sync(() => this.log(`warning: A worker died (${message}) and was replaced.`)),
        ),
        Effect.retry({ times: retries }),
        Effect.mapError(
          ({ message }) => new ComputeError(`A worker died ${retries + 1} times on the same piece of work: ${message}`),
        ),
        Effect.flatMap((outcome) =>
          "failure" in outcome ? Effect.fail(errorOf(outcome.failure)) : Effect.sync(() => done(index, outcome.output)),
        ),
      );
    const all = Effect.forEach(units, runOne, { concurrency: this.width, discard: true });
    const { signal } = this;
    await Effect.runPromise(signal ? all : untilInterrupted(all), { signal }).finally(() => signal?.throwIfAborted());
  }

  async close(): Promise<void> {
    await this.current?.workers.destroy();
    this.lines.close();
  }

  private async workersFor(study: Study, units: number): Promise<Piscina> {
    if (this.current?.study === study) return this.current.workers;
    await this.current?.workers.destroy();
    const workers = new Piscina({
      filename: new URL("./worker.js", runtime.folder).href,
      minThreads: Math.min(this.width, units),
      maxThreads: this.width,
      idleTimeout: Infinity,
      recordTiming: false,
      workerData: { parcel: pack(study), plugins: this.plugins, channel: this.channel } satisfies WorkerData,
    });
    // A worker that dies between units takes no work with it.
    workers.on("error", (error: Error) => this.log(`warning: A worker died (${error.message}).`));
    this.current = { study, workers };
    return workers;
  }
}
