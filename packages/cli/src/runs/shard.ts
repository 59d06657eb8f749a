// A shard file: some of a run's units, with all that `merge` needs to finish the run anywhere.
import { existsSync, readFileSync } from "node:fs";
import { InputError } from "@firstpass/core";
import { disk, writeAtomically } from "../disk.ts";
import { checkpointVersion, checkVersion, differenceOf, type Checkpoint, type Identity } from "./checkpoint.ts";
import { decode, encode } from "./codec.ts";
import type { Parcel } from "./parcel.ts";

export interface Shard {
  readonly firstpass: "shard";
  readonly version: number;
  readonly identity: Identity;
  readonly index: number;
  readonly count: number;
  readonly parcel: Parcel;
  /** The verb's own flags. */
  readonly flags: Readonly<Record<string, unknown>>;
  readonly outputs: Readonly<Record<string, unknown>>;
}

function parse(text: string): Shard | undefined {
  try {
    const shard = decode<Shard>(text);
    return shard.firstpass === "shard" ? shard : undefined;
  } catch {
    return undefined;
  }
}

/** Two shards that were given the same --out would lose one of them. */
export function checkShardPath(file: string, index: number): void {
  const there = existsSync(file) ? parse(readFileSync(file, "utf8")) : undefined;
  if (there && there.index !== index)
    throw new InputError(`It holds shard ${there.index}/${there.count}. Give each shard its own --out.`, { file });
}

export function writeShard(
  file: string,
  checkpoint: Checkpoint,
  head: Omit<Shard, "firstpass" | "version" | "outputs">,
): void {
  const keys = checkpoint.names().flatMap((name) => /^(.*)\.done$/.exec(name)?.[1] ?? []);
  const outputs = Object.fromEntries(keys.map((key) => [key, checkpoint.output(key)?.output]));
  writeAtomically(file, encode({ firstpass: "shard", version: checkpointVersion, ...head, outputs } satisfies Shard));
}

/** Reads all the shards of one run, as one. */
export function joinShards(files: readonly string[]): Shard {
  let joined: Shard | undefined;
  const seen = new Set<number>();
  for (const file of files) {
    const shard = parse(Buffer.from(disk.read(file)).toString());
    if (!shard)
      throw new InputError("This is not a whole shard. A run with --shard i/n writes one to its --out.", { file });
    checkVersion(shard, file);
    joined ??= shard;
    const otherFlags = encode(shard.flags) !== encode(joined.flags) || shard.count !== joined.count;
    const difference = differenceOf(shard.identity, joined.identity) ?? (otherFlags ? "other flags" : undefined);
    if (difference)
      throw new InputError(`It is from ${difference} than ${files[0]}. Merge the shards of one run.`, { file });
    Object.assign(joined.outputs, shard.outputs);
    seen.add(shard.index);
  }
  if (!joined) throw new InputError("No shard matches. Check the paths.");
  const { count } = joined;
  const missing = Array.from({ length: count }, (_, i) => i + 1).filter((index) => !seen.has(index));
  if (missing.length > 0)
    throw new InputError(
      `Shard ${missing.join(", ")} of ${count} is missing. Run it with --shard ${missing[0]}/${count}.`,
    );
  return joined;
}
