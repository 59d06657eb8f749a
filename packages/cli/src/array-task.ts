import { isInputError } from "@firstpass/core";
import { fail } from "./failure.ts";
import { Checkpoint } from "./runs/checkpoint.ts";
import { availableThreads } from "./runs/dispatch.ts";
import { unpack } from "./runs/parcel.ts";
import { Pool } from "./runs/pool.ts";
import type { Batch } from "./runs/slurm.ts";

/** Does one task's share of a batch that was submitted as a Slurm job array. */
export async function runArrayTask([folder, name, index]: readonly string[]): Promise<void> {
  const checkpoint = new Checkpoint(folder);
  const { parcel, plugins, shares } = checkpoint.read(name) as Batch;
  const units = shares[Number(index)].filter(({ keep }) => !checkpoint.output(keep?.key ?? ""));
  const pool = new Pool(availableThreads(), plugins, console.error);
  try {
    if (units.length > 0) await pool.execute(await unpack(parcel, plugins), units, () => {});
  } catch (error) {
    // Other failures may be this node's, so their units are submitted again.
    if (isInputError(error))
      for (const { keep } of units)
        checkpoint.write(`${keep?.key}.failed`, { message: error.reason, place: error.place });
    process.exitCode = fail(error);
  } finally {
    await pool.close();
  }
}
