import { InputError, isInputError, type Place } from "@firstpass/core";

/** The keys and indices that lead to a value in a document. */
export type Path = readonly (string | number)[];

/** Where a document came from, for pointing at faults in it. */
export class Source {
  readonly file: string;
  private readonly places = new Map<string, Place & { readonly spelling?: string }>();

  constructor(file = "spec") {
    this.file = file;
  }

  /** Records where a value stands and, for a scalar, how it was written. */
  mark(path: Path, line: number, column: number, spelling?: string): void {
    this.places.set(JSON.stringify(path), { line, column, spelling });
  }

  spelling(path: Path): string | undefined {
    return this.places.get(JSON.stringify(path))?.spelling;
  }

  /** An error at the value, or at the nearest one around it that the document has. */
  fault(path: Path, message: string): InputError {
    let known = path;
    while (known.length > 0 && !this.places.has(JSON.stringify(known))) known = known.slice(0, -1);
    const { line, column } = this.places.get(JSON.stringify(known)) ?? {};
    const key = path.map((step) => (typeof step === "number" ? `[${step + 1}]` : `.${step}`)).join("");
    return new InputError(key ? `${key.replace(/^\./, "")}: ${message}` : message, { file: this.file, line, column });
  }

  /** Runs `work`, and puts at `path` any InputError of its that has no place yet. */
  at<T>(path: Path, work: () => T): T {
    try {
      return work();
    } catch (error) {
      throw isInputError(error) && !error.place.file ? this.fault(path, error.reason) : error;
    }
  }
}
