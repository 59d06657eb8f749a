import { InputError } from "@firstpass/core";

/** Far above real use. docs/data.md lists them. */
export const limits = {
  /** Of one file, and of what a compressed file unpacks to. */
  bytes: 268_435_456,
  columns: 16_384,
  /** Rows times columns, in one file. */
  values: 50_000_000,
  nesting: 32,
  designCells: 10_000,
  /** Subjects times design cells. */
  subjectCells: 2_000_000,
} as const;

export function checkBytes(bytes: number, file: string, what = "The file has"): void {
  if (bytes <= limits.bytes) return;
  const sizes = `${Math.ceil(bytes / 2 ** 20)} MiB; the limit is ${limits.bytes / 2 ** 20} MiB`;
  throw new InputError(`${what} ${sizes}. Split it, or leave out the columns that you do not need.`, { file });
}

export function checkShape(rows: number, columns: number, file: string): void {
  if (columns > limits.columns)
    throw new InputError(`It has more than ${limits.columns} columns. Give one row for each trial.`, { file });
  if (rows * columns > limits.values)
    throw new InputError(
      `It has more than ${limits.values} values (rows times columns). Split it, or leave out the columns that you do not need.`,
      { file },
    );
}
