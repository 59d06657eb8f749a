import { InputError, isInputError } from "@firstpass/core";
import { host } from "@firstpass/library/host";
import type { Command } from "commander";
import { disk } from "../disk.ts";
import { addPluginFlag } from "../flags.ts";
import { linesOf } from "../json-lines.ts";
import { loadPlugins } from "../load-plugins.ts";
import { jsonOf } from "../output.ts";
import { availableThreads, transientThreads } from "../runs/dispatch.ts";
import { absolute } from "../runs/parcel.ts";
import { answerVerb, caller, type Request } from "../serve/answers.ts";
import { follow } from "../serve/follow.ts";

export default function define(command: Command): void {
  addPluginFlag(command)
    .description(
      "Answer the requests of the R and Python clients, as JSON lines, until the input ends. See docs/clients.md.",
    )
    .option("--follow <file>", "take the requests from what is appended to this file, not from standard input")
    .action(serve);
}

function send(message: object): void {
  process.stdout.write(`${jsonOf(message)}\n`);
}

async function serve(flags: { plugin?: string[]; follow?: string }): Promise<void> {
  const plugins = await loadPlugins(flags.plugin);
  const paths = absolute(flags.plugin);
  const call = caller(plugins);
  host.files = disk;
  host.threads = (count, watch) => transientThreads(count, paths, watch);
  const watch = {
    onProgress: (done: number, total: number, label: string) => send({ progress: { done, total, label } }),
    onLog: (log: string) => send({ log }),
    onWarning: (warning: string) => send({ warning }),
  };
  send({ ready: process.pid });
  for await (const line of linesOf(flags.follow ? follow(flags.follow) : process.stdin)) {
    if (line?.trim() === "") continue;
    try {
      if (line === undefined) throw new InputError("The request is too large. Pass the data as a file.");
      const request = JSON.parse(line) as Request & { folder?: string };
      if (request.folder) process.chdir(request.folder);
      const options = { threads: availableThreads(), ...request.options, plugins, ...watch };
      const answer = request.verb === "call" ? call(request) : await answerVerb(request, options);
      for (const warning of (answer.value as { warnings?: string[] } | undefined)?.warnings ?? []) send({ warning });
      send({ answer });
    } catch (error) {
      send({ error: (error as Error).message, input: isInputError(error) });
    }
  }
}
