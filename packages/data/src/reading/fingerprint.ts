// Stored results hold these digests and are compared by them, so what they cover must never change.
import { sha256 } from "@noble/hashes/sha2.js";
import { bytesToHex, utf8ToBytes } from "@noble/hashes/utils.js";

interface Coded {
  readonly times: readonly (readonly number[])[];
  readonly timeouts: readonly number[];
  readonly swapped: boolean;
}

const digest = (bytes: Uint8Array): string => bytesToHex(sha256(bytes)).slice(0, 32);
const digestOf = (parts: unknown): string => digest(utf8ToBytes(JSON.stringify(parts)));

/** Whole nanoseconds. The odd offset keeps decimal times off the edges, where ms / 1000 and s could fall apart. */
function digestOfTimes(times: readonly number[]): string {
  const nanoseconds = new Float64Array(times).map((time) => Math.floor(time * 1e9 + 0.371)).sort();
  return digest(new Uint8Array(nanoseconds.buffer));
}

/** Covers the times and which of them share a response, but not the cells or the responses' names and order. */
export function subjectFingerprint(bins: readonly Coded[]): string {
  const byCode = bins[0].times.map((_, code) => bins.flatMap((bin) => bin.times[bin.swapped ? 1 - code : code]));
  const groups = byCode.filter((times) => times.length > 0).map(digestOfTimes);
  return digestOf([groups.sort(), digestOfTimes(bins.flatMap((bin) => bin.timeouts))]);
}

export function fingerprintOf(subjects: readonly { readonly name: string; readonly fingerprint: string }[]): string {
  return digestOf(subjects.map(({ name, fingerprint }) => `${fingerprint} ${name}`).sort());
}
