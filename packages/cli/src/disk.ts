import {
  closeSync,
  existsSync,
  fsyncSync,
  openSync,
  readFileSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  accessSync,
  constants,
  writeFileSync,
} from "node:fs";
import { basename, dirname, isAbsolute, join, resolve } from "node:path";
import { ComputeError, InputError } from "@firstpass/core";
import type { Files } from "@firstpass/data";
import { globSync } from "tinyglobby";

const maxFileBytes = 256 * 2 ** 20;

const reasons: Record<string, string> = {
  ENOENT: "there is no such file or folder",
  ENOTDIR: "a part of the path is not a folder",
  EISDIR: "it is a folder",
  EACCES: "permission is denied",
  EROFS: "the disk is read-only",
  ENOSPC: "the disk is full",
  EDQUOT: "the disk quota is used up",
  EFBIG: "the file would be larger than is allowed",
};

function reasonOf(error: unknown): string {
  const { code = "", message } = error as NodeJS.ErrnoException;
  return reasons[code] ?? message;
}

/** Every file that has been read, so that none is written over. */
const inputs = new Set<string>();

export const disk: Files = {
  read(path) {
    try {
      const stats = statSync(path);
      if (stats.size > maxFileBytes) throw new Error(`it is larger than ${maxFileBytes / 2 ** 20} MiB`);
      if (stats.isCharacterDevice()) throw new Error("it is a device");
      if (stats.isFile()) inputs.add(realpathSync(path));
      return readFileSync(path);
    } catch (error) {
      throw new InputError(`Cannot read it: ${reasonOf(error)}. Check the path.`, { file: path });
    }
  },
  match(pattern) {
    if (existsSync(pattern) || !/[*?[{]/.test(pattern)) return [pattern];
    const portable = process.platform === "win32" ? pattern.replaceAll("\\", "/") : pattern;
    return globSync(portable, { absolute: isAbsolute(pattern), expandDirectories: false }).sort();
  },
  resolve: (from, path) => (isAbsolute(path) ? path : join(dirname(from), path)),
};

/** Refuses, before any work is done, an output that cannot be written or that would replace an input. */
export function checkWritable(path: string): void {
  const refuse = (reason: string): InputError =>
    new InputError(`Cannot write it: ${reason}. Choose another path.`, { file: path });
  try {
    accessSync(dirname(resolve(path)), constants.W_OK);
  } catch (error) {
    throw refuse(reasonOf(error));
  }
  if (!existsSync(path)) return;
  if (statSync(path).isDirectory()) throw refuse(reasons.EISDIR);
  if (inputs.has(realpathSync(path))) throw refuse("it is an input of this command");
}

/** Writes beside the target and then renames, so that the file is whole or as it was, whatever happens. */
export function writeAtomically(path: string, content: string | Uint8Array | Iterable<string>): void {
  checkWritable(path);
  const present = existsSync(path);
  // A pipe or a device is written to, not replaced.
  const direct = present && !statSync(path).isFile();
  const target = present && !direct ? realpathSync(path) : path;
  const draft = direct ? path : join(dirname(target), `.${basename(target)}.${process.pid}.draft`);
  try {
    const file = openSync(draft, "w");
    try {
      for (const part of typeof content === "string" || content instanceof Uint8Array ? [content] : content)
        writeFileSync(file, part);
      if (!direct) fsyncSync(file);
    } finally {
      closeSync(file);
    }
    if (!direct) renameSync(draft, target);
  } catch (error) {
    if (!direct) rmSync(draft, { force: true });
    if (!(error as NodeJS.ErrnoException).code) throw error;
    throw new ComputeError(`${path}: Cannot write it: ${reasonOf(error)}. What was there is unchanged.`);
  }
}
