// What the families share: their option schemas, and the checks of their options.
import type { Invalid, Options } from "@firstpass/core";

/** A JSON Schema for numeric options, from their descriptions. A bound may also be null, which means its default. */
export function schema(descriptions: Readonly<Record<string, string>>, required: readonly string[] = []): Options {
  const properties = Object.entries(descriptions).map(([name, description]) => {
    const type = name === "lower" || name === "upper" ? ["number", "null"] : "number";
    return [name, { type, description }];
  });
  return { type: "object", properties: Object.fromEntries(properties), required, additionalProperties: false };
}

export function numberOr(value: unknown, fallback: number): number {
  return (value as number | null | undefined) ?? fallback;
}

export function unlessFinite(name: string, value: number): Invalid | undefined {
  return Number.isFinite(value) ? undefined : { invalid: `${name} must be a finite number` };
}

export function unlessPositive(name: string, value: number): Invalid | undefined {
  return value > 0 && value < Infinity ? undefined : { invalid: `${name} must be finite and greater than 0` };
}

export function unlessOrdered(lower: number, upper: number): Invalid | undefined {
  return lower < upper ? undefined : { invalid: "upper must be greater than lower" };
}

export function unlessFiniteRange(lower: number, upper: number): Invalid | undefined {
  return unlessFinite("lower", lower) ?? unlessFinite("upper", upper) ?? unlessOrdered(lower, upper);
}
