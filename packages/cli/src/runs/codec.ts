// JSON that gives back exactly what went in: typed arrays, NaN, infinities, -0 and undefined in a list included.
import { createHash } from "node:crypto";

const typed = { Float64Array, Float32Array, Int32Array, Uint32Array, Uint8Array };

/** Each special value becomes an object with this key, and a real key like it gets one more "$". */
const tag = "$";

function mapValues(value: object, rename: (key: string) => string, map: (item: unknown) => unknown): object {
  const entries = Object.entries(value).filter(([, item]) => item !== undefined);
  return Object.fromEntries(entries.map(([key, item]) => [rename(key), map(item)]));
}

function wrap(value: unknown): unknown {
  if (value === undefined) return { [tag]: "undefined" };
  if (Object.is(value, -0)) return { [tag]: "-0" };
  if (typeof value === "number") return Number.isFinite(value) ? value : { [tag]: String(value) };
  if (typeof value !== "object" || value === null) return value;
  if (Array.isArray(value)) return Array.from(value, wrap);
  if (!ArrayBuffer.isView(value)) return mapValues(value, (key) => key.replace(/^\$/, "$$$$"), wrap);
  return {
    [tag]: value.constructor.name,
    bytes: Buffer.from(value.buffer, value.byteOffset, value.byteLength).toString("base64"),
  };
}

function unwrap(value: unknown): unknown {
  if (typeof value !== "object" || value === null) return value;
  if (Array.isArray(value)) return value.map(unwrap);
  const { [tag]: kind, bytes } = value as Record<string, string | undefined>;
  if (kind === undefined) return mapValues(value, (key) => key.replace(/^\$/, ""), unwrap);
  if (bytes !== undefined)
    return new typed[kind as "Float64Array"](new Uint8Array(Buffer.from(bytes, "base64")).buffer);
  return kind === "undefined" ? undefined : Number(kind);
}

export function encode(value: unknown): string {
  return JSON.stringify(wrap(value));
}

export function decode<T>(text: string): T {
  return unwrap(JSON.parse(text)) as T;
}

export function digest(value: unknown): string {
  return createHash("sha256").update(encode(value)).digest("hex").slice(0, 32);
}
