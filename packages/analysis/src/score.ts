import { groupsOf } from "./fit/groups.ts";
import { priorsOf } from "./priors.ts";
import { Scorer } from "./scorer.ts";
import { defaultedValues, needValues, subjectTrials, type Study } from "./study.ts";

export interface Score {
  /** Summed over subjects, unless the spec fits them pooled or averaged. */
  readonly cost: { readonly name: string; readonly value: number; readonly unit?: string };
  /** The log density of the priors at the model's values, if there are any. */
  readonly logPrior?: number;
  readonly subjects: readonly { readonly subject: string; readonly trials: number; readonly cost: number }[];
  readonly warnings: readonly string[];
}

export function scoreStudy(study: Study): Score {
  const groups = groupsOf(study);
  const point = needValues(study);
  const scorers = groups.map(({ subjects }) => new Scorer(study, subjects));
  const solved = scorers.map(({ predictor }) => predictor.at(point));
  const subjects = scorers.map((scorer, i) => ({
    subject: groups[i].name,
    trials: scorer.subjects.reduce((sum, subject) => sum + subjectTrials(subject), 0),
    cost: scorer.cost.evaluate(solved[i]),
  }));
  const { name, unit } = scorers[0].cost;
  const priors = priorsOf(study);
  const logPrior = priors.reduce((sum, prior, i) => sum + (prior?.logDensity(point[i]) ?? 0), 0);
  const impossible = subjects.filter(({ cost }) => !Number.isFinite(cost)).map(({ subject }) => subject);
  const warning = `The cost is not finite for subject ${impossible.join(", ")}: the model rules out some of the trials, as it does those faster than the non-decision time. Change the values, or set observation.lapse or data.trim.`;
  return {
    cost: { name, value: subjects.reduce((sum, { cost }) => sum + cost, 0), unit },
    ...(priors.some(Boolean) && { logPrior }),
    subjects,
    warnings: [
      ...defaultedValues(study),
      ...(impossible.length > 0 ? [warning] : []),
      ...scorers[0].predictor.doubts(solved[0]),
    ],
  };
}
