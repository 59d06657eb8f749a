// Costs that are sums of Euclidean lengths.
import type { Distribution, PreparedCost } from "@firstpass/core";
import { dot } from "@firstpass/numerics/matrix";
import { orInfinity } from "./cells.ts";

const lengthOf = (part: readonly number[]): number => Math.sqrt(dot(part, part));
const totalLength = (parts: readonly number[][]): number => parts.reduce((sum, part) => sum + lengthOf(part), 0);

/** The cost that adds up the lengths of some lists of differences. */
export function summedLengths(
  partsOf: (distributions: readonly Distribution[]) => number[][],
): Pick<PreparedCost, "evaluate" | "residuals"> {
  return {
    evaluate: (distributions) => orInfinity(totalLength(partsOf(distributions))),
    residuals(distributions) {
      const parts = partsOf(distributions);
      const total = totalLength(parts);
      // Times sqrt(total / length), a part's squares add up to length × total, and so all of them to total².
      return new Float64Array(
        parts.flatMap((part) => {
          const factor = Math.sqrt(total / (lengthOf(part) || 1));
          return part.map((difference) => factor * difference);
        }),
      );
    },
  };
}
