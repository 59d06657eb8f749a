import { isInputError } from "@firstpass/core";

/** Thrown on Ctrl-C or a request to terminate. */
export class Interrupted extends Error {}

/** Reports a failure on standard error, and gives the exit code. */
export function fail(error: unknown): number {
  const message = error instanceof Error ? error.message : String(error);
  process.stderr.write(`error: ${message}\n`);
  if (process.env.FIRSTPASS_DEBUG && error instanceof Error) process.stderr.write(`${error.stack}\n`);
  return isInputError(error) ? 2 : error instanceof Interrupted ? 130 : 1;
}
