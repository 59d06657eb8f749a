// The entry of a worker thread.
import { BroadcastChannel } from "node:worker_threads";
import { workerData } from "piscina";
import { unpack, type Parcel } from "./runs/parcel.ts";
import { runUnit, type Outcome, type Unit } from "./runs/unit.ts";

export interface WorkerData {
  readonly parcel: Parcel;
  readonly plugins: readonly string[];
  /** The channel for lines to show to the user. */
  readonly channel: string;
}

const { parcel, plugins, channel } = workerData as WorkerData;
const study = await unpack(parcel, plugins);
const lines = new BroadcastChannel(channel);

export default function work(unit: Unit): Promise<Outcome> {
  return runUnit(study, unit, (line) => lines.postMessage(line));
}
