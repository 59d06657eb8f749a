import { callFunction, type CallArguments } from "@firstpass/analysis/call";
import { type Plugin, type Registry, type RValue } from "@firstpass/core";
import { randomStream } from "@firstpass/numerics/random";
import { checkOptionNames, checkSeed, registryFor } from "../open.ts";

export interface CallOptions {
  /** For functions that draw; 1 by default. The same seed gives the same draws. */
  readonly seed?: number;
  /** Loaded beside the built-in ones. */
  readonly plugins?: readonly Plugin[];
}

let builtIn: Registry | undefined;

/** A distribution function under its R name and arguments (docs/functions.md). NA is null. */
export function call(name: string, args: CallArguments, options: CallOptions = {}): RValue {
  checkOptionNames(options, ["seed", "plugins"]);
  const { seed = 1, plugins } = options;
  checkSeed(seed);
  const registry = plugins?.length ? registryFor(options) : (builtIn ??= registryFor({}));
  return callFunction(registry, name, args, randomStream(seed, "call"));
}
