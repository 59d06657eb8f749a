// What an adapter gives the reader, and what it gets back.
import type { Place } from "@firstpass/core";
import type { Ported } from "@firstpass/data";
import type { Dialect } from "./dialect.ts";
import type { Interpreter } from "./interpreter.ts";
import type { Foreign, Functions } from "./values.ts";

export interface RPackage {
  /** Becomes `Ported.source`. */
  readonly name: string;
  /** The R packages that it stands for, as library() and `::` name them. */
  readonly namespaces: readonly string[];
  /**
   * The functions that define a model, its data, priors or fit. S3 methods go under `generic.class`, replacement
   * functions under `name<-`. If one fails or needs a value that could not be followed, reading stops at that line.
   */
  readonly functions: Functions;
  /** The functions that only show or use results. Calls to them are skipped. */
  readonly results?: readonly string[];
  /** The data sets that it ships, each with the R expression for its trials as a data frame. */
  readonly datasets?: Readonly<Record<string, string>>;
  /** Makes the calls that a document with `dialect: NAME` stands for; `port` follows. */
  dialect?(document: Dialect, r: Interpreter): void;
  /** Called after the last line if any of `functions` was called. The main model comes last. */
  port(objects: readonly ScriptObject[], r: Interpreter): ScriptModel[];
}

/** A foreign object that one of the package's functions returned. They are listed in that order. */
export interface ScriptObject {
  readonly object: Foreign;
  /** The variable that was left holding it, such as `fit` or `fits$simon`; undefined if none was. */
  readonly name: string | undefined;
  readonly place: Place;
  /** Its position among the objects of all packages. */
  readonly order: number;
}

export interface ScriptModel extends Omit<Ported, "source" | "skipped"> {
  /** Sorts the models of a script that uses several packages; see `ScriptObject.order`. */
  readonly order?: number;
}
