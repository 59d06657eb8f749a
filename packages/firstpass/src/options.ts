import type { Plugin } from "@firstpass/core";
import type { Spec } from "@firstpass/spec";

/** A file's content, with the name whose ending says what kind of file it is. */
export interface NamedContent {
  readonly name: string;
  readonly content: string | Uint8Array;
}

/** A spec as an object (docs/specs.md), or a spec or script as a path or as content. */
export type ModelInput = string | NamedContent | Spec | Readonly<Record<string, unknown>>;

export type DataValue = string | number | boolean | null;

/** Trials as paths or globs, as a file's content, as columns, or as rows. */
export type DataInput =
  | string
  | readonly string[]
  | NamedContent
  | Readonly<Record<string, ArrayLike<DataValue>>>
  | readonly Readonly<Record<string, DataValue>>[];

/** What every verb that takes a model accepts. */
export interface ModelOptions {
  /** Replaces the data that the model names. */
  readonly data?: DataInput;
  /** New values for parameters. Free ones stay free. */
  readonly set?: Readonly<Record<string, number>>;
  /** Fixes parameters at these values. */
  readonly fix?: Readonly<Record<string, number>>;
  /** Keeps these subjects alone. */
  readonly subjects?: readonly string[];
  readonly solver?: string;
  readonly tolerance?: number;
  readonly seed?: number;
  /** Loaded beside the built-in ones. */
  readonly plugins?: readonly Plugin[];
  /** For fit, sample and recover under Node, without `plugins`; by default 1. Results do not depend on it. */
  readonly threads?: number;
  /** Which of a script's models to take. */
  readonly model?: string;
  /** Keeps a script's own optimizer. */
  readonly keepOptimizer?: boolean;
  /** Cancels the work; the verb's promise rejects. */
  readonly signal?: AbortSignal;
  onProgress?(done: number, total: number, label: string): void;
  onLog?(line: string): void;
  /** Told of doubts about the spec and the data. Those about results are in the results. */
  onWarning?(warning: string): void;
}

export const modelOptionNames: readonly (keyof ModelOptions)[] = [
  "data",
  "set",
  "fix",
  "subjects",
  "solver",
  "tolerance",
  "seed",
  "plugins",
  "threads",
  "model",
  "keepOptimizer",
  "signal",
  "onProgress",
  "onLog",
  "onWarning",
];

export function isNamedContent(value: unknown): value is NamedContent {
  const { name, content } = (value ?? {}) as Partial<NamedContent>;
  return typeof name === "string" && (typeof content === "string" || content instanceof Uint8Array);
}
