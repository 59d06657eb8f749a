// The library's entry under Node: the same exports, able to read files and to use threads.
import { host } from "@firstpass/library/host";
import { disk } from "./disk.ts";
import { transientThreads } from "./runs/dispatch.ts";

export * from "@firstpass/library";

host.files = disk;
host.threads = (count, watch) => transientThreads(count, [], watch);
