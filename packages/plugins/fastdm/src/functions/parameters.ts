// The parameters of rtdists, into which the functions of the other packages convert theirs.
import type { InputError } from "@firstpass/core";
import { refusal } from "@firstpass/numerics/arguments";
import { WienerDistribution } from "@firstpass/numerics/wiener";

/** z and sz are in the units of a, and t0 is the lower edge of the non-decision time. */
export type Parameters = Readonly<Record<"a" | "v" | "t0" | "z" | "d" | "sz" | "sv" | "st0" | "s", number>>;

const names = ["a", "v", "t0", "z", "d", "sz", "sv", "st0", "s"] as const;

export const UPPER = 0;
export const LOWER = 1;

/** The first parameter that describes no process, and why. */
export function faultOf(parameters: Parameters): readonly [name: string, problem: string] | undefined {
  const { a, t0, z, d, sz } = parameters;
  for (const name of names) if (!Number.isFinite(parameters[name])) return [name, "must be finite"];
  for (const name of ["a", "s"] as const) if (parameters[name] <= 0) return [name, "must be positive"];
  for (const name of ["sz", "sv", "st0", "t0"] as const)
    if (parameters[name] < 0) return [name, "must not be negative"];
  if (!(z > 0 && z < a)) return ["z", "must lie between 0 and a"];
  if (!(sz / 2 < z && sz / 2 < a - z)) return ["sz", "must keep z - sz/2 above 0 and z + sz/2 below a"];
  if (t0 < Math.abs(d) / 2) return ["d", "must be at most twice t0 in size"];
  return undefined;
}

export function faultError(parameters: Parameters, [name, problem]: readonly [string, string]): InputError {
  return refusal(name, `${problem}, but it is ${parameters[name as keyof Parameters]}`);
}

/** For parameters without a fault. */
export function distributionOf({ a, v, t0, z, d, sz, sv, st0, s }: Parameters): WienerDistribution {
  return new WienerDistribution({
    drift: v / s,
    driftSd: sv / s,
    toUpper: (a - z) / s,
    toLower: z / s,
    reach: sz / 2 / s,
    nonDecision: [
      [t0 - d / 2, t0 - d / 2 + st0],
      [t0 + d / 2, t0 + d / 2 + st0],
    ],
  });
}
