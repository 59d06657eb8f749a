import { isInvalid } from "@firstpass/core";
import { observedSummary, trialCount } from "@firstpass/summaries/observed";
import { predictedSummary } from "@firstpass/summaries/predicted";
import { sdOverSubjects, seOverSubjects } from "@firstpass/summaries/summary";
import { contrastsOf, type DescribeSettings, planOf } from "./describe/settings.ts";
import { type Summaries, type Tables, tablesOf } from "./describe/tables.ts";
import { Predictor, valid } from "./predictor.ts";
import { needValues, type Study, subjectTrials } from "./study.ts";

export interface Description {
  /** The probabilities of the quantiles; absent if the times are the means of tiles. */
  readonly quantiles?: readonly number[];
  readonly tiles?: number;
  readonly quantileType: number;
  readonly bins: number;
  /** The unweighted mean over subjects, if there are trials. */
  readonly observed?: Tables;
  /** The SD and standard error over subjects of each entry of `observed`, if there are several. */
  readonly sd?: Tables;
  readonly se?: Tables;
  /** If the model has values. */
  readonly predicted?: Tables;
  readonly subjects: readonly DescribedSubject[];
  readonly warnings: readonly string[];
}

export interface DescribedSubject {
  readonly subject: string;
  readonly trials: number;
  readonly observed: Tables;
  /** If the subject has values of its own. */
  readonly predicted?: Tables;
}

/** The free coefficients' values in place of the spec's: one point, or one for each subject, as fits give them. */
export type DescribedValues = Float64Array | ReadonlyMap<string, Float64Array>;

/** With values for each subject, the group's prediction is the mean of theirs. */
export function describeStudy(study: Study, settings: DescribeSettings = {}, values?: DescribedValues): Description {
  const plan = planOf(study, settings);
  const contrasts = contrastsOf(study, settings);
  const subjects = study.trials?.subjects ?? [];
  const observed = subjects.map(({ cells }) =>
    cells.map((trials, i) =>
      trialCount(trials) > 0 ? observedSummary(trials, study.cells[i].correct, plan) : undefined,
    ),
  );

  const warnings = new Set<string>();
  const predictor = new Predictor(study);
  const predict = (point: Float64Array | undefined): Summaries | undefined => {
    if (!point) return undefined;
    const [solved] = predictor.solve([point]);
    // The trials are worth seeing whatever is wrong with the values.
    if (isInvalid(solved) && subjects.length > 0) return void warnings.add(`Nothing is predicted: ${solved.invalid}.`);
    const distributions = valid(study, solved);
    for (const doubt of predictor.doubts(distributions)) warnings.add(doubt);
    return distributions.map((distribution, i) => predictedSummary(distribution, study.cells[i].correct, plan));
  };
  const own = values instanceof Float64Array ? undefined : values;
  const each = subjects.map(({ name }, s) => predict(own?.get(name))?.map((cell, i) => observed[s][i] && cell));
  const stated = subjects.length === 0 || study.table.free.every(({ value }) => value !== undefined);
  const shared = values instanceof Float64Array ? values : !own && stated ? needValues(study) : undefined;
  const predicted = (shared ? [predict(shared)] : each).filter((summaries) => summaries !== undefined);

  const tables = (summaries: readonly Summaries[]): Tables => tablesOf(study, contrasts, summaries);
  return {
    ...("probs" in plan.points ? { quantiles: plan.points.probs } : plan.points),
    quantileType: plan.quantileType,
    bins: plan.bins,
    ...(subjects.length > 0 && { observed: tables(observed) }),
    ...(subjects.length > 1 && {
      sd: tablesOf(study, contrasts, observed, sdOverSubjects),
      se: tablesOf(study, contrasts, observed, seOverSubjects),
    }),
    ...(predicted.length > 0 && { predicted: tables(predicted) }),
    subjects: subjects.map((subject, s) => ({
      subject: subject.name,
      trials: subjectTrials(subject),
      observed: tables([observed[s]]),
      ...(each[s] && { predicted: tables([each[s]]) }),
    })),
    warnings: [...warnings],
  };
}
