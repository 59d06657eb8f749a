// Checks on response times that need all of them: the unit, stand-ins for missing values, and an unstated deadline.
import { counted } from "../values.ts";
import type { Sheet } from "./sheet.ts";

/** A median outside these, in seconds, is taken for a mistaken unit. */
const plausible = { shortest: 0.02, longestStated: 100, longestAssumed: 30 };

export interface TimeColumn {
  readonly sheet: Sheet;
  readonly name: string;
  readonly unit: "s" | "ms";
  readonly stated: boolean;
}

export function medianOf(times: readonly number[]): number {
  return Float64Array.from(times).sort()[times.length >> 1];
}

export function likelyUnit(times: readonly number[]): "s" | "ms" {
  return medianOf(times) > plausible.longestAssumed ? "ms" : "s";
}

/** `times` are in the file's unit, positive, and belong to one subject or to the whole file. */
export function checkUnit({ sheet, name, unit, stated }: TimeColumn, times: readonly number[], subject?: string): void {
  if (times.length === 0) return;
  const median = medianOf(times);
  const seconds = unit === "ms" ? median / 1000 : median;
  const tooLong = seconds > (stated ? plausible.longestStated : plausible.longestAssumed);
  if (!tooLong && seconds >= plausible.shortest) return;
  const found = `The median of ${name}${subject ? ` for subject ${subject}` : ""} is ${Number(median.toPrecision(4))}`;
  const [read, other] = unit === "s" ? ["seconds", "milliseconds"] : ["milliseconds", "seconds"];
  if (subject)
    throw sheet.fault(`${found}, which cannot be ${read} like the other times. Convert all times to one unit.`);
  if (tooLong === (unit === "s"))
    throw sheet.fault(
      `${found}: these are ${other}, not ${read}. Set data: {unit: ${unit === "s" ? "ms" : "s"}} in the spec.`,
    );
  throw sheet.fault(
    `${found}, which is no response time in seconds or milliseconds. Check the column, or convert it with data.derive.`,
  );
}

type Times = readonly number[] | Float64Array;

function countOf(times: Times, holds: (time: number) => boolean): number {
  let count = 0;
  for (const time of times) if (holds(time)) count++;
  return count;
}

/** Values such as 99 and 999, where they stand out from the real times. */
export function standIns(times: Times, unit: "s" | "ms"): number[] {
  return [99, 999, 9999, 99_999, 999_999, 9_999_999].filter((nines) => {
    if (!times.includes(nines)) return false;
    const count = countOf(times, (time) => time === nines);
    const near = countOf(times, (time) => Math.abs(time / nines - 1) < (nines > 999 ? 0.3 : 0.03)) - count;
    // In milliseconds, 99 and 999 are real times unless they pile up.
    return unit === "s" || nines > 999 ? near === 0 : count >= 3 && count > near;
  });
}

/** `times` has an entry for each row. */
export function checkStandIns({ sheet, name, unit }: TimeColumn, times: Times): void {
  const [nines] = standIns(times, unit);
  if (nines === undefined) return;
  const count = counted(
    countOf(times, (time) => time === nines),
    "row",
  );
  throw sheet.fault(
    `${name} is ${nines} in ${count}, which looks like a stand-in for a missing time. ${declareAdvice(nines)}`,
    times.indexOf(nines),
  );
}

export function declareAdvice(value: number): string {
  return `Declare it with data: {missing: [${value}]}, or with data: {timeouts: {codes: [${value}], deadline: SECONDS}} if no response was given.`;
}

/** The longest time and how many trials have it, if far more do than have any time just below it. */
export function pileAtEnd(times: Times): { time: number; count: number } | undefined {
  let longest = 0;
  for (const time of times) longest = Math.max(longest, time);
  const all = countOf(times, (time) => time > 0);
  const count = countOf(times, (time) => time === longest);
  const below = countOf(times, (time) => time > 0.97 * longest) - count;
  return count >= 3 && count > 2 * below && count < all / 2 && all >= 20 ? { time: longest, count } : undefined;
}
