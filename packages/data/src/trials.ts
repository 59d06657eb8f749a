import type { CellTrials } from "@firstpass/core";
import type { ByLevel } from "@firstpass/spec";

/** What a model needs its trials sorted by. */
export interface TrialDesign {
  /** A factor with no levels takes them from the data, in order of appearance. */
  readonly factors: Readonly<Record<string, readonly string[]>>;
  readonly responses: readonly string[];
  /** The spec's `correct`, which turns a column of accuracies into responses. By default the first response. */
  readonly correct?: ByLevel<string>;
}

/** Trials by subject and design cell. Plain data, so it passes to a worker as it is. */
export interface Trials {
  /** Every factor's levels, those read from the data included. */
  readonly factors: Readonly<Record<string, readonly string[]>>;
  /** The combinations of levels that occur. */
  readonly cells: readonly Readonly<Record<string, string>>[];
  /** In order of appearance. A lone table without a subject column gives the one subject "1". */
  readonly subjects: readonly Subject[];
  /** Changes with the trials as read, but not with the file's format or the model's names and order for things. */
  readonly fingerprint: string;
  /** How the data were read, for `check`. */
  readonly reading: Reading;
}

export interface Subject {
  readonly name: string;
  /** An entry for each of `Trials.cells`, empty or not. */
  readonly cells: readonly CellTrials[];
  /** Like `Trials.fingerprint`, for this subject's trials alone. */
  readonly fingerprint: string;
}

export interface Reading {
  readonly rows: number;
  readonly kept: number;
  /** Sentences on what was detected and mapped. */
  readonly notes: readonly string[];
  /** How many rows each rule left out. */
  readonly leftOut: readonly { readonly rule: string; readonly rows: number }[];
  readonly warnings: readonly string[];
}
