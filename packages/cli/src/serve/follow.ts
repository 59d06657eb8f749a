import { closeSync, existsSync, openSync, readSync, watch } from "node:fs";

/**
 * What is appended to a file, until the file or this process's parent is gone. R has no portable two-way pipe, so its
 * client writes its requests to a file.
 */
export async function* follow(path: string): AsyncGenerator<Uint8Array> {
  const parent = process.ppid;
  const file = openSync(path, "r");
  const buffer = Buffer.alloc(2 ** 20);
  let wake = (): void => {};
  const watcher = watch(path, () => wake());
  // Some file systems send no notice of a change.
  const timer = setInterval(() => wake(), 200);
  try {
    while (process.ppid === parent && existsSync(path)) {
      const length = readSync(file, buffer);
      if (length > 0) yield buffer.subarray(0, length);
      else await new Promise<void>((resolve) => (wake = resolve));
    }
  } finally {
    clearInterval(timer);
    watcher.close();
    closeSync(file);
  }
}
