// The page on a posterior.
import { definePrior } from "@firstpass/analysis/priors";
import type { Sample, SubjectSample } from "@firstpass/analysis/sample";
import { beliefsOf } from "@firstpass/analysis/sample/beliefs";
import { subjectName } from "@firstpass/analysis/sample/posterior";
import { needTrials, type Study } from "@firstpass/analysis/study";
import type { PriorDistribution } from "@firstpass/core";
import { extentOf } from "../figure.ts";
import { counted, decimals } from "../format.ts";
import type { Block, View } from "../page.ts";
import { choiceText, labelOf } from "../parameters.ts";
import { drawsOf } from "../posterior/numbers.ts";
import type { Draws } from "../posterior/types.ts";
import { agreementOf, factsOf, titleOf, type Content, type Making } from "./common.ts";
import { estimateBlocks, meanPoint } from "./estimates.ts";
import { Methods } from "./methods.ts";
import { processSections } from "./model.ts";

/** How many draws a page holds over all subjects and parameters, and at most of one parameter. */
const [drawBudget, mostDraws] = [300_000, 600];

function priorOf(study: Study, { priors }: Sample, name: string): PriorDistribution | undefined {
  return Object.hasOwn(priors, name) ? definePrior(study, priors[name], ["parameters"]) : undefined;
}

function viewsOf(study: Study, output: Sample, subjects: readonly SubjectSample[]): View<Draws>[] {
  const { by, draws, posterior } = output;
  const keep = Math.max(100, Math.min(mostDraws, drawBudget / Object.keys(draws).length));
  const each = subjects.map(({ subject, posterior: own, predictive = [] }) => {
    // A default prior lies on a range that may depend on the subject's own times.
    const alone = needTrials(study).subjects.filter(({ name }) => name === subject);
    const beliefs = by === "subject" ? beliefsOf(study, [alone], false) : [];
    const sampled = Object.entries(own).map(([name, summary]) => ({
      label: labelOf(study, name),
      chains: draws[output.subjects.length > 1 ? subjectName(name, subject) : name],
      summary,
      prior: beliefs.find(({ free }) => free.name === name)?.typical ?? priorOf(study, output, name),
    }));
    return { label: `Subject ${subject}`, data: drawsOf(sampled, predictive, keep) };
  });
  const population = ["loc", "scale"].flatMap((part) =>
    study.table.free.flatMap(({ name }) => {
      const key = `${part}.${name}`;
      if (by !== "hierarchy" || !Object.hasOwn(posterior, key)) return [];
      return [
        {
          label: labelOf(study, name, key),
          chains: draws[key],
          summary: posterior[key],
          prior: priorOf(study, output, key),
        },
      ];
    }),
  );
  return population.length > 0 ? [{ label: "Population", data: drawsOf(population, [], mostDraws) }, ...each] : each;
}

function criteriaOf({ criteria }: Pick<Sample, "criteria">): Record<string, string> {
  if (!criteria) return {};
  const { waic, dic, bpic } = criteria;
  return { ...(waic !== undefined && { WAIC: decimals(waic, 1) }), DIC: decimals(dic, 1), BPIC: decimals(bpic, 1) };
}

export function samplePage(study: Study, output: Sample, making: Making): Content {
  const { by, sampler, converged } = output;
  const subjects = output.subjects.filter(({ failed }) => failed === undefined);
  const names = Object.keys(subjects[0].posterior);
  // A coefficient with a constant prior has no draws.
  const points = subjects.map(({ posterior }) =>
    Float64Array.from(study.table.free, ({ name }) =>
      Object.hasOwn(posterior, name) ? posterior[name].median : (priorOf(study, output, name)?.support[0] ?? NaN),
    ),
  );
  const bySubject = new Map(subjects.map(({ subject }, k) => [subject, points[k]]));
  const agreed = agreementOf(study, by === "pooled" ? points[0] : bySubject, "the posterior medians", by === "pooled");
  const estimated = subjects.map((one) => ({
    subject: one.subject,
    estimates: names
      .map((name) => one.posterior[name])
      .map(({ median, lower, upper }) => ({ value: median, interval: [lower, upper] as const })),
    more: { Trials: String(one.trials), ...criteriaOf(one), Converged: one.converged ? "yes" : "no" },
  }));
  const priors: Block = {
    kind: "table",
    words: 2,
    header: ["Parameter", "Prior"],
    rows: Object.entries(output.priors).map(([name, prior]) => [name, choiceText(prior)]),
  };

  const summaries = Object.values(output.posterior);
  const rhat = decimals(extentOf(summaries.map((one) => one.rhat))[1], 3);
  const ess = decimals(extentOf(summaries.flatMap(({ essBulk, essTail }) => [essBulk, essTail]))[0], 0);
  const [fewest, most] = extentOf(subjects.map(({ iterations }) => iterations));
  const which = {
    subject: "Each subject's posterior",
    pooled: "The posterior given all trials together",
    hierarchy: "The hierarchical posterior",
  }[by];
  const methods = new Methods(study).data().model().solvers(points[0]);
  methods.say(
    `${which} was drawn by the sampler ${methods.citeByName("samplers", sampler)}, in ${counted(subjects[0].chains, "chain")} of ${fewest < most ? `${fewest} to ` : ""}${most} draws after warm-up.`,
    `The largest rank-normalised split R-hat was ${rhat}, and the smallest effective sample size ${ess}.`,
    !converged && "The chains had not met the criteria of convergence.",
  );
  return {
    kind: by === "hierarchy" ? "Hierarchical posterior" : "Posterior",
    title: titleOf(study),
    facts: factsOf(study, { Converged: converged ? "yes" : "no", "Largest R-hat": rhat, ...criteriaOf(output) }),
    warnings: [...output.warnings, ...(study.trials?.reading.warnings ?? []), ...agreed.warnings],
    sections: [
      {
        title: "Posterior",
        blocks: [
          { kind: "draws", views: viewsOf(study, output, subjects) },
          { kind: "fold", summary: "The priors", blocks: [priors] },
        ],
      },
      ...(subjects.length > 1
        ? [{ title: "Subjects", blocks: estimateBlocks(study, names, estimated, "posterior median") }]
        : []),
      agreed.section,
      ...processSections(
        study,
        meanPoint(points),
        agreed.end,
        making,
        subjects.length > 1 ? "At the mean of the subjects' posterior medians." : undefined,
      ),
      methods.section(making.madeWith),
    ],
  };
}
