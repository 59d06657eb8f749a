// What unwinds the evaluator.
import type { Place } from "@firstpass/core";
import type { Environment } from "./environment.ts";
import type { Unknown, Value } from "./values.ts";

/** An error that R itself would raise. The script may catch it. */
export class RError extends Error {
  place?: Place;
  /** Whether the script raised it, by stop() or stopifnot(). */
  deliberate = false;
}

/** Valid R that the reader does not follow. The message says what to write instead. */
export class Unsupported extends Error {}

/** The contents of a fit were needed. */
export class NeedsResult extends Error {}

/** A limit on steps, depth or size was reached. The whole statement is given up. */
export class LimitReached extends Error {}

/** An unknown value was needed. */
export class NeedsUnknown {
  readonly unknown: Unknown;

  constructor(unknown: Unknown) {
    this.unknown = unknown;
  }
}

/** A branch that was not followed may have left its loop or function, so the rest of that is given up too. */
export class Abandoned {
  readonly unknown: Unknown;

  constructor(unknown: Unknown) {
    this.unknown = unknown;
  }
}

/** return(), break and next. */
export class Jump {
  readonly kind: "return" | "break" | "next";
  readonly scope: Environment;
  readonly value: Value;

  constructor(kind: Jump["kind"], scope: Environment, value: Value) {
    this.kind = kind;
    this.scope = scope;
    this.value = value;
  }
}

export function fail(message: string): never {
  throw new RError(message);
}

export function unsupported(message: string): never {
  throw new Unsupported(message);
}

export function known<T extends Value>(value: T): Exclude<T, Unknown> {
  if (value.type === "unknown") throw new NeedsUnknown(value);
  return value as Exclude<T, Unknown>;
}

const maxLength = 5_000_000;

/** Guards every allocation whose size the script chooses. */
export function checkedLength(length: number): number {
  if (!(length >= 0)) fail("invalid length");
  if (length > maxLength) throw new LimitReached(`A vector or text may have ${maxLength} elements at most.`);
  return Math.floor(length);
}

/** R's messages are fragments. */
export const sentence = (message: string): string =>
  /[.?!]$/.test(message) ? message : `R would stop here: ${message}.`;
