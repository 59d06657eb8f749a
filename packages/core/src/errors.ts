/** Where in the user's input something is. Lines and columns count from 1. */
export interface Place {
  readonly file?: string;
  readonly line?: number;
  readonly column?: number;
}

/** A fault in the user's input. The message names what is wrong and what to do; the command exits 2. */
export class InputError extends Error {
  readonly _tag = "InputError" as const;
  override readonly name = "InputError" as const;
  /** The message without its place. */
  readonly reason: string;
  readonly place: Place;

  constructor(reason: string, place: Place = {}) {
    const { file, line, column } = place;
    const where = [file, line && `line ${line}`, column && `column ${column}`].filter(Boolean).join(", ");
    super(where ? `${where}: ${reason}` : reason);
    this.reason = reason;
    this.place = place;
  }
}

/** Sound input whose computation could not be finished; the command exits 1. */
export class ComputeError extends Error {
  readonly _tag = "ComputeError" as const;
  override readonly name = "ComputeError" as const;
}

/** Parameter values that describe no process. A value, not an exception: searches meet many and go on. */
export interface Invalid {
  readonly invalid: string;
}

export function isInvalid(value: object): value is Invalid {
  return "invalid" in value;
}

/** By tag, since a plugin may throw the classes of its own copy of the library. */
export function isInputError(error: unknown): error is InputError {
  return (error as Partial<InputError> | undefined)?._tag === "InputError";
}
