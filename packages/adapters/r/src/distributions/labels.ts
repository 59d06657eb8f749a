// Names a likelihood's conditions after the columns of the script's data that tell them apart.
import { entries, numbers, optionalStrings } from "../coerce.ts";
import { rowCount } from "../frames.ts";
import { grouped } from "../porting.ts";
import { isFrame, isNumeric, isVector, range, type Value } from "../values.ts";
import type { Trial } from "./objective.ts";

const maxColumns = 12;

/** Equal for the same times in any order. */
export const signatureOf = (times: readonly number[]): string => Float64Array.from(times).sort().join();

/** For each trial's key, the levels of the one or two columns whose groups hold exactly the same times. */
export function labelsOf(trials: readonly Trial[], candidates: readonly Value[]): Map<string, string> | undefined {
  const conditions = [...grouped(trials, ({ key }) => key)].map(([key, own]) => [
    key,
    signatureOf(own.map(({ rt }) => rt)),
  ]);
  const whole = signatureOf(trials.map(({ rt }) => rt));
  for (const frame of candidates.filter((one) => isFrame(one) && rowCount(one) === trials.length)) {
    const columns = entries(frame).flatMap(([, column]) => (isVector(column) ? [column] : []));
    const times = columns
      .filter(isNumeric)
      .map(numbers)
      .find((values) => signatureOf(values) === whole);
    if (!times) continue;
    const singles = columns
      .map(optionalStrings)
      .filter((cells) => new Set(cells).size <= conditions.length)
      .slice(0, maxColumns);
    const pairs = singles.flatMap((first, j) =>
      singles.slice(j + 1).map((second) => first.map((cell, i) => `${cell}_${second[i]}`)),
    );
    for (const cells of [...singles, ...pairs]) {
      const groups = [...grouped(range(times.length), (i) => String(cells[i]))];
      const levels = new Map(groups.map(([level, rows]) => [signatureOf(rows.map((i) => times[i])), level]));
      if (conditions.every(([, signature]) => levels.has(signature)))
        return new Map(conditions.map(([key, signature]) => [key, levels.get(signature) as string]));
    }
  }
  return undefined;
}
