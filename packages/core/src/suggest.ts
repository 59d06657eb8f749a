import { distance } from "fastest-levenshtein";

/** The sentence that follows an unknown name: the nearest valid one, or else the valid ones. */
export function suggest(name: string, valid: readonly string[]): string {
  if (valid.length === 0) return "None is defined.";
  const gaps = valid.map((one) => gapBetween(name.toLowerCase(), one.toLowerCase()));
  const gap = gaps.reduce((least, one) => Math.min(least, one));
  if (gap < name.length && gap <= Math.max(name.length > 3 ? 2 : 1, name.length / 3))
    return `Did you mean "${valid[gaps.indexOf(gap)]}"?`;
  return `Choose from: ${valid.slice(0, 24).join(", ")}${valid.length > 24 ? ", ..." : ""}.`;
}

/** The edit distance, but two swapped letters count as less than one wrong one. */
function gapBetween(a: string, b: string): number {
  const gap = distance(a, b);
  return gap === 2 && [...a].sort().join() === [...b].sort().join() ? 0.9 : gap;
}
