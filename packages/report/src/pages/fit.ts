// The page on point estimates.
import { failureOf, type Fit, type Fits } from "@firstpass/analysis/fit";
import type { Study } from "@firstpass/analysis/study";
import { decimals, figures, interval } from "../format.ts";
import type { Block, Table } from "../page.ts";
import { labelOf, meaningOf, parameterTable } from "../parameters.ts";
import { agreementOf, factsOf, titleOf, type Content, type Making } from "./common.ts";
import { estimateBlocks, meanPoint } from "./estimates.ts";
import { Methods } from "./methods.ts";
import { processSections } from "./model.ts";

function criteriaOf({ cost, aic, bic, converged }: Fit): Record<string, string> {
  return {
    [`Cost${cost.unit ? ` (${cost.unit})` : ""}`]: figures(cost.value, 6),
    ...(aic !== undefined && { AIC: decimals(aic, 1), BIC: decimals(bic, 1) }),
    Converged: converged ? "yes" : "no",
  };
}

/** The table of a single fit. */
export function fitTable(study: Study, fit: Fit): Table {
  const { parameters, standardErrors, intervals } = fit;
  const criteria = Object.entries(criteriaOf(fit)).map(([name, value]) => `${name}: ${value}.`);
  return {
    kind: "table",
    words: 2,
    header: ["Parameter", "Meaning", "Estimate", ...(standardErrors ? ["SE", "95% interval"] : [])],
    rows: Object.entries(parameters).map(([name, value]) => [
      ...[labelOf(study, name), meaningOf(study, name)?.description ?? "", figures(value, 4)],
      ...(standardErrors ? [figures(standardErrors[name], 2), interval(intervals?.[name])] : []),
    ]),
    note: criteria.join(" "),
  };
}

/** How a search went about it, for fits and recoveries. */
export function searchSentences(
  methods: Methods,
  { cost, standardErrors }: Fit,
  optimizer: string,
  whose: string,
): string[] {
  return [
    `The parameters were estimated ${whose} by minimising the cost ${methods.citeByName("costs", cost.name)} with the optimizer ${methods.citeByName("optimizers", optimizer)}.`,
    ...(standardErrors
      ? ["Standard errors and 95% intervals came from the curvature of the log likelihood at its maximum."]
      : []),
  ];
}

export function fitPage(study: Study, output: Fits, making: Making): Content {
  const { by, fits, free, failures, optimizer } = output;
  const [first] = fits;
  const points = fits.map(({ parameters }) => Float64Array.from(free, (name) => parameters[name]));
  const bySubject = new Map(fits.map(({ subject }, k) => [subject, points[k]]));
  const agreed = agreementOf(study, by === "subject" ? bySubject : points[0], "the estimates", by === "pooled");
  const subjects = fits.map((fit) => ({
    subject: fit.subject,
    estimates: free.map((name) => ({ value: fit.parameters[name], interval: fit.intervals?.[name] })),
    more: { Trials: String(fit.trials), ...criteriaOf(fit) },
  }));
  const estimates: Block[] =
    fits.length > 1 ? estimateBlocks(study, free, subjects, "estimate") : [fitTable(study, first)];
  const whose = {
    subject: "for each subject",
    pooled: "from all trials together",
    average: "from summaries averaged over subjects",
  }[by];
  const methods = new Methods(study).data().model().solvers(points[0]);
  return {
    kind: "Fit",
    title: titleOf(study),
    facts: factsOf(study, {
      Cost: first.cost.name,
      Converged: `${fits.filter(({ converged }) => converged).length} of ${fits.length + failures.length}`,
    }),
    warnings: [
      ...(failures.length > 0 ? failureOf(failures).message.split("\n") : []),
      ...output.warnings,
      ...(study.trials?.reading.warnings ?? []),
      ...agreed.warnings,
    ],
    sections: [
      {
        title: "Estimates",
        blocks: [
          ...estimates,
          { kind: "fold", summary: "All parameters, with their ranges", blocks: [parameterTable(study)] },
        ],
      },
      agreed.section,
      ...processSections(
        study,
        meanPoint(points),
        agreed.end,
        making,
        fits.length > 1 ? "At the mean of the subjects' estimates." : undefined,
      ),
      methods.say(...searchSentences(methods, first, optimizer, whose)).section(making.madeWith),
    ],
  };
}
