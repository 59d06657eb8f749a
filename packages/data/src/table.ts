/** Columns of text or numbers, before any meaning is given to them. */
export interface Table {
  /** The file, or whatever else messages should call it. */
  readonly name: string;
  readonly rows: number;
  /** In the file's order. */
  readonly columns: ReadonlyMap<string, Column>;
  /** The line on which each row starts, if it came from a file. */
  readonly lines?: ArrayLike<number>;
  /** Sentences on what was detected while it was read. */
  readonly notes?: readonly string[];
  /** Names that head several columns with different contents. The later ones are kept as NAME.1, NAME.2, ... */
  readonly repeated?: readonly string[];
  /** The level of `data.sets.factor` that it belongs to. */
  readonly set?: string;
}

/** null is a missing value. Text stays as it was written, so that subject 01 is not subject 1. */
export type Column = ArrayLike<Value>;
export type Value = string | number | null;

/** The only way out to files. The command reads the disk; a browser page passes what was dropped on it. */
export interface Files {
  /** Throws an InputError if it cannot be read. */
  read(path: string): Uint8Array;
  /** The paths that a glob matches, sorted; a plain path matches itself. */
  match(pattern: string): string[];
  /** `path` as seen from the folder that holds the file `from`. */
  resolve(from: string, path: string): string;
}
