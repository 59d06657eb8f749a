// Reports as HTML. Importing this loads the pages' script, which is large: import it only when a report is wanted.
import type { Comparison } from "@firstpass/analysis/compare";
import type { Crosscheck } from "@firstpass/analysis/crosscheck";
import type { Fits } from "@firstpass/analysis/fit";
import type { Recovery } from "@firstpass/analysis/recover";
import type { Sample } from "@firstpass/analysis/sample";
import { needTrials, type Study } from "@firstpass/analysis/study";
import { version } from "@firstpass/analysis/version";
import { InputError } from "@firstpass/core";
import * as assets from "./generated/page.ts";
import { htmlOf } from "./html.ts";
import type { Page } from "./page.ts";
import type { Content, Making } from "./pages/common.ts";
import { comparisonPage } from "./pages/comparison.ts";
import { crosscheckPage } from "./pages/crosscheck.ts";
import { fitPage } from "./pages/fit.ts";
import { modelPage } from "./pages/model.ts";
import { recoveryPage } from "./pages/recovery.ts";
import { samplePage } from "./pages/sample.ts";

/** A report on a study's model or, given its output, on a verb's. */
export function studyReport(study: Study, output: object | undefined, making: Making): string {
  return printed(output === undefined ? modelPage(study, making) : pageOn(study, output, making));
}

export function comparisonReport(comparison: Comparison): string {
  return printed(comparisonPage(comparison));
}

function pageOn(study: Study, output: object, making: Making): Content {
  const fault = (message: string): InputError => new InputError(message, { file: study.source.file });
  const has = (key: string): boolean =>
    Boolean((output as Record<string, unknown[] | undefined> | null)?.[key]?.length);
  const free = study.table.free.map(({ name }) => name);
  const check = (fingerprint: string | undefined, suits: boolean): void => {
    if (fingerprint && fingerprint !== needTrials(study).fingerprint)
      throw fault("The result is from other trials than these. Pass the data and subjects that it was made with.");
    if (!suits)
      throw fault("The result has other free parameters than this model. Pass the model that it was made with.");
  };
  if (has("fits")) {
    const fits = output as Fits;
    check(fits.fingerprint, String(fits.free) === String(free));
    return fitPage(study, fits, making);
  }
  if (has("subjects") && "draws" in output) {
    const sample = output as Sample;
    const stated = Object.keys(sample.priors).map((name) =>
      free.includes(name) ? name : name.replace(/^(loc|scale)\./, ""),
    );
    check(sample.fingerprint, String([...new Set(stated)]) === String(free));
    return samplePage(study, sample, making);
  }
  if (has("runs") && has("parameters")) {
    const recovery = output as Recovery;
    check(undefined, String(recovery.parameters.map(({ name }) => name)) === String(free));
    return recoveryPage(study, recovery, making);
  }
  if (has("rows") && has("times")) return crosscheckPage(study, output as Crosscheck, making);
  throw fault("This is not what fit, sample, recover or crosscheck gives, so there is nothing to report on.");
}

function printed(content: Content): string {
  const page: Page = { ...content, warnings: [...new Set(content.warnings)], version };
  // Tables hold their numbers as text, and no figure shows more digits than these.
  const json = JSON.stringify(page, (_, value: unknown) =>
    typeof value === "number" && !Number.isInteger(value) ? Number(value.toPrecision(5)) : value,
  );
  return htmlOf(`${page.kind}: ${page.title}`, json, assets);
}
