// The playground as HTML. Importing this loads the page's script, which is large.
import { printResult, resultOf } from "@firstpass/analysis/result";
import type { Study } from "@firstpass/analysis/study";
import { htmlOf } from "@firstpass/report/html";
import { titleOf } from "@firstpass/report/pages/common";
import { centralValues } from "@firstpass/report/parameters";
import * as assets from "./generated/page.ts";

export interface PlayNames {
  /** The file name that the spec is saved under. */
  readonly name: string;
}

/** The page holds the study as a result file does. Its model, solver and cost must be built-in ones. */
export function playPage(study: Study, names: PlayNames): string {
  // A coefficient that no slider could start from is refused here, and not in the page.
  centralValues(study);
  return htmlOf(`Playground: ${titleOf(study)}`, printResult(resultOf(study, "play", names)), assets, true);
}
