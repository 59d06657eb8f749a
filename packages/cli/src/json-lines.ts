// What the verbs that talk in JSON lines share.
import type { RValue } from "@firstpass/core";

/** In characters. A longer line is refused without being kept. */
export const longestLine: number = 2 ** 28;

/** Each line as soon as it is complete; undefined for one that is too long. */
export async function* linesOf(input: AsyncIterable<Uint8Array>): AsyncGenerator<string | undefined> {
  const decoder = new TextDecoder();
  let pending: string | undefined = "";
  for await (const chunk of input) {
    for (const [i, part] of decoder.decode(chunk, { stream: true }).split("\n").entries()) {
      if (i > 0) {
        yield pending;
        pending = "";
      }
      pending = pending === undefined || pending.length + part.length > longestLine ? undefined : pending + part;
    }
  }
  yield pending;
}

/** Spells out the numbers that JSON lacks. */
export function encoded(value: RValue): RValue {
  if (typeof value === "number")
    return Number.isFinite(value) ? value : Number.isNaN(value) ? "NaN" : value > 0 ? "Inf" : "-Inf";
  if (typeof value !== "object" || value === null) return value;
  if (Array.isArray(value) || ArrayBuffer.isView(value)) return Array.from(value as readonly RValue[], encoded);
  return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, encoded(item)]));
}
