import type { Random } from "./common.ts";

/** A distribution function under the name, arguments and conventions of another package. */
export interface DistributionFunction {
  /** With its package, as in `package::function`. */
  readonly name: string;
  /** Argument names in positional order; `...` takes further named ones. */
  readonly arguments: readonly string[];
  /** Throws an InputError that names the argument at fault. */
  call(args: Readonly<Record<string, RValue>>, random: Random): RValue;
}

/** An R value: null is NA, a flat array a vector, an array of arrays a list, an object a named list or data frame. */
export type RValue = number | string | boolean | null | readonly RValue[] | { readonly [name: string]: RValue };
