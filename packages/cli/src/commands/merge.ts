import type { Study } from "@firstpass/analysis/study";
import { InputError } from "@firstpass/core";
import type { Command } from "commander";
import { checkWritable, disk } from "../disk.ts";
import { addExamples, addPluginFlag } from "../flags.ts";
import { addOutputFlags, type RunFlags } from "../run-flags.ts";
import { run, type Run } from "../run.ts";
import { identityOf } from "../runs/checkpoint.ts";
import { unpack } from "../runs/parcel.ts";
import { joinShards } from "../runs/shard.ts";

export default function define(command: Command): void {
  addPluginFlag(addOutputFlags(command))
    .description(
      "Join the shards of a fit, sample or recover run. The result is the same as that of the run in one piece.",
    )
    .argument("<shards...>", "the files that the runs with --shard wrote")
    .option("--draws <file>", "for sample: write the draws as CSV")
    .option("--json", "print one JSON document instead of tables")
    .action(merge);
  addExamples(command, "merge part-1.json part-2.json --out result.json");
}

async function merge(patterns: string[], own: RunFlags): Promise<void> {
  const { identity, parcel, flags: stored, outputs } = joinShards(patterns.flatMap((pattern) => disk.match(pattern)));
  if (own.out) checkWritable(own.out);
  if (!/^(fit|sample|recover)$/.test(identity.verb))
    throw new InputError(`Shards of "${identity.verb}" cannot be merged.`);
  const study = await unpack(parcel, own.plugin);
  if (identityOf(identity.verb, study, own.plugin).plugins !== identity.plugins)
    throw new InputError("The shards were run with other plugins. Give merge the same --plugin files.");
  const { job } = (await import(`./${identity.verb}.ts`)) as { job(study: Study, flags: RunFlags): Run<object> };
  const flags = { ...stored, ...own };
  await run(flags, job(study, flags), outputs);
}
