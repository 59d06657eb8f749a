// What the readers and writers of other packages' scripts share. It lives here because they hand over tables as well as specs.
import type { DistributionFunction, Interval, Options } from "@firstpass/core";
import type { Choice, Node, Spec } from "@firstpass/spec";
import type { Files, Table } from "./table.ts";

export interface PortRequest {
  /** The script's path and decoded text. */
  readonly file: string;
  readonly text: string;
  readonly files: Files;
  /** Files that replace the data which the script names. */
  readonly data?: readonly string[];
  /** Keep the script's optimizer instead of `auto`. */
  readonly keepOptimizer?: boolean;
  /** For scripts that call distribution functions. */
  readonly functions: readonly DistributionFunction[];
}

/** One model of a script. */
export interface Ported {
  /** The variable that holds it. */
  readonly name: string;
  /** The package that it was written for. */
  readonly source: string;
  readonly spec: Spec;
  /** The trials as the script leaves them; `spec.data` then describes these instead of files. */
  readonly tables?: readonly Table[];
  /** Why the script's data could not be had, and what to do; shown when a verb needs them. */
  readonly missingData?: string;
  readonly carried: readonly string[];
  readonly skipped: readonly { readonly line: number; readonly text: string; readonly reason: string }[];
  /** Where results will differ from the package's, and why. */
  readonly differences: readonly string[];
}

/** A spec with everything resolved, as the writers of scripts need it. */
export interface ExportRequest {
  /** The name of the file that the model came from. */
  readonly origin: string;
  readonly spec: Spec;
  readonly cost: Choice;
  /** A named bound is given as its expression. */
  readonly options: Options;
  readonly factors: Readonly<Record<string, readonly string[]>>;
  readonly responses: readonly string[];
  /** The free coefficients, in order. */
  readonly free: readonly ExportCoefficient[];
  readonly cells: readonly ExportCell[];
  /** Whole seconds that hold every trial, and all but a negligible share of the model's responses. */
  readonly reach: number;
  readonly trials?: ExportTrials;
  /** For a crosscheck: the script then saves its CDFs at these times as `cdfFile`, by cell, response and time. */
  readonly times?: readonly number[];
}

export const cdfFile = "cdfs.txt";

export interface ExportCoefficient {
  /** Letters, digits and underscores, and neither t nor x. */
  readonly name: string;
  readonly value: number;
  /** Finite, and around the value. */
  readonly range: Interval;
  readonly prior?: Choice;
}

export interface ExportCell {
  readonly condition: string;
  readonly levels: Readonly<Record<string, string>>;
  readonly correct: number;
  /** Each model parameter as an expression of the free coefficients; one record for each accumulator, or just one. */
  readonly inputs: readonly Readonly<Record<string, Node>>[];
  readonly lapse: { readonly share: Node; readonly rate: Node };
}

export interface ExportTrials {
  /** The file beside the script that it reads them from. Without one they stand in the script. */
  readonly file?: string;
  readonly subjects: readonly string[];
  readonly rows: readonly ExportTrial[];
}

/** Indices, and a time in seconds. A trial without a response has the response -1. */
export interface ExportTrial {
  readonly subject: number;
  readonly cell: number;
  readonly response: number;
  readonly rt: number;
}

export interface Written {
  readonly script: string;
  /** The content of `ExportTrials.file`. */
  readonly csv?: string;
  /** Where the package's results will differ from ours, and why. */
  readonly differences: readonly string[];
  /** The error of a CDF to expect from the package's numerical method, as the script sets it. */
  readonly error: number;
}
