// The pages, with the built-in processes drawn in them. This is large: import it only when a report is wanted.
import type { Study } from "@firstpass/analysis/study";
import { studyReport as reportWith } from "@firstpass/report";
import { trace } from "./tracers.ts";

export { comparisonReport } from "@firstpass/report";

/** On a study's model or, given its output, on a verb's. `madeWith` is the release that gave the output. */
export function studyReport(study: Study, output?: object, madeWith?: string): string {
  return reportWith(study, output, { trace, madeWith });
}
