// The library's entry under Node: the same exports, able to read files and to use threads.
import { host } from "@firstpass/library/host";
import { disk } from "./disk.ts";
import { transientThreads } from "./runs/dispatch.ts";
import { runtime } from "./runtime.ts";

export * from "@firstpass/library";

runtime.folder = new URL(".", import.meta.url).href;
host.files = disk;
// A plugin object cannot cross to another thread.
host.threads = (count, options) => (options.plugins?.length ? undefined : transientThreads(count, [], options));
host.runScript = async (target, script) => (await import("./run-script.ts")).runScript(target, script);
