// The page on a bare model.
import { Predictor } from "@firstpass/analysis/predictor";
import type { Study } from "@firstpass/analysis/study";
import { Comparer } from "../agreement/numbers.ts";
import { listed } from "../format.ts";
import type { Section } from "../page.ts";
import { centralValues, parameterTable, priorFigures } from "../parameters.ts";
import { processFigures } from "../process.ts";
import { agreementOf, factsOf, titleOf, type Content, type Making } from "./common.ts";
import { Methods } from "./methods.ts";

export function processSections(
  study: Study,
  point: Float64Array,
  end: number,
  { trace }: Making,
  text?: string,
): Section[] {
  const figures = processFigures(study, new Comparer(study), point, end, trace);
  if (figures.length === 0) return [];
  return [
    { title: "Process", blocks: [...(text ? [{ kind: "text", text } as const] : []), { kind: "figures", figures }] },
  ];
}

export function modelPage(study: Study, making: Making): Content {
  const point = centralValues(study);
  // Without trials, values that cannot be solved leave nothing to show, and this throws.
  if (!study.trials) new Predictor(study, study.cells.slice(0, 1)).at(point);
  const { section, warnings, end } = agreementOf(study, point, "the values in the table, which were not fitted here");
  const unstated = study.table.free.filter(({ value }) => value === undefined).map(({ name }) => name);
  const assumed = `The spec gives no value for ${listed(unstated)}. The figures take the middle of the prior or the range.`;
  return {
    kind: "Model",
    title: titleOf(study),
    facts: factsOf(study, { "Free parameters": String(point.length) }),
    warnings: [
      ...study.table.warnings,
      ...(study.trials?.reading.warnings ?? []),
      ...(unstated.length > 0 ? [assumed] : []),
      ...warnings,
    ],
    sections: [
      {
        title: "Parameters",
        blocks: [parameterTable(study, point), { kind: "figures", figures: priorFigures(study, point) }],
      },
      section,
      ...processSections(study, point, end, making),
      new Methods(study).model().solvers(point).data().section(),
    ],
  };
}
