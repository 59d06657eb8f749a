/** Where the trials are and how to read them. */
export interface DataSpec {
  /** Paths or globs, relative to the spec. */
  files?: string[];
  /** Several data sets, as the levels of a factor. Replaces `files`. */
  sets?: { factor: string; files: Record<string, string[]> };
  /** The column for `subject`, `rt`, `response` and each factor. Several columns are joined by ".". */
  columns?: Record<string, string[]>;
  unit?: "s" | "ms";
  /**
   * What the response column holds: the response given, 1 for a correct one, or 1 for an error. With `sign` there is no
   * such column, and a negative time is the second response. By default found from the column's name and values.
   */
  coding?: "response" | "accuracy" | "error" | "sign";
  /** The codes that stand for each response, by default its name; or for `correct` and `error`, in a column of accuracies. */
  responses?: Record<string, string[]>;
  /** For a factor, the codes that stand for each level. By default its name. */
  levels?: Record<string, Record<string, string[]>>;
  /** New columns, as expressions of others. */
  derive?: Record<string, string>;
  /** Keeps the rows for which all of these expressions hold. */
  filter?: string[];
  /** Keeps response times strictly between these, in seconds. */
  trim?: [number, number];
  /** Trials without a response: the codes that mark them, the deadline in seconds, and whether to drop them. */
  timeouts?: { codes?: string[]; deadline?: number; drop?: boolean };
  /** Further values that mean missing. A number counts as such among times, and among responses unless it is a code. */
  missing?: string[];
  /** Overrides for what is otherwise detected. */
  format?: {
    separator?: string;
    decimal?: "." | ",";
    encoding?: string;
    /** Lines to pass over before the header. */
    skip?: number;
    /** Column names, for a file without a header. */
    names?: string[];
    /** Text from this character to the end of its line is ignored. */
    comment?: string;
    sheet?: string;
  };
}
