import type { Options } from "@firstpass/core";

export function optionsSchema(properties: Record<string, Options>): Options {
  return { type: "object", additionalProperties: false, properties };
}

export function count(description: string, minimum = 1): Options {
  return { type: "integer", minimum, description };
}

export function amount(description: string, maximum?: number): Options {
  return { type: "number", minimum: 0, ...(maximum !== undefined && { maximum }), description };
}
