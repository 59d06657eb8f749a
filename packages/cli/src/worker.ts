import { BroadcastChannel } from "node:worker_threads";
import { unpack, type Parcel } from "./runs/parcel.ts";
import { runUnit, type Outcome, type Unit } from "./runs/unit.ts";

export interface WorkerData {
  readonly parcel: Parcel;
  readonly plugins: readonly string[];
  /** The channel for lines to show to the user. */
  readonly channel: string;
}

/** Builds the study on this thread, and gives the function that runs units on it. */
export async function startWorker({ parcel, plugins, channel }: WorkerData): Promise<(unit: Unit) => Promise<Outcome>> {
  const study = await unpack(parcel, plugins);
  const lines = new BroadcastChannel(channel);
  return (unit) => runUnit(study, unit, (line) => lines.postMessage(line));
}
