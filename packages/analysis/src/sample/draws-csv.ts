import { writeCsv } from "@firstpass/data";
import type { Sample } from "./types.ts";

/** A row for each kept draw and a column for each parameter, in the layout of a draws_df of R's posterior package. */
export function drawsCsv({ draws }: Pick<Sample, "draws">): string {
  const columns = Object.values(draws);
  function* rows(): Generator<number[]> {
    let draw = 0;
    for (const [c, chain] of columns[0].entries()) {
      for (const t of chain.keys()) yield [c + 1, t + 1, ++draw, ...columns.map((column) => column[c][t])];
    }
  }
  return writeCsv([".chain", ".iteration", ".draw", ...Object.keys(draws)], rows());
}
