// What the readers of other packages' scripts share. It lives here because they hand over tables as well as specs.
import type { DistributionFunction } from "@firstpass/core";
import type { Free, Node, Spec } from "@firstpass/spec";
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
  readonly spec: Spec;
  readonly factors: Readonly<Record<string, readonly string[]>>;
  readonly responses: readonly string[];
  /** The free coefficients, in order. */
  readonly free: readonly Free[];
  readonly cells: readonly ExportCell[];
}

export interface ExportCell {
  readonly condition: string;
  readonly levels: Readonly<Record<string, string>>;
  readonly correct: number;
  /** Each model parameter as an expression of the free coefficients; one record for each accumulator, or just one. */
  readonly inputs: readonly Readonly<Record<string, Node>>[];
}
