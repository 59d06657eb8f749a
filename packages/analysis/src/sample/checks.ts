import type { Point } from "@firstpass/core";
import { randomStream } from "@firstpass/numerics/random";
import type { Study } from "../study.ts";
import { evenIndices } from "./converge.ts";
import { criteriaOf } from "./criteria.ts";
import { groupName, groupsOf, likelihoodOf } from "./posterior.ts";
import { predictiveOf } from "./predictive.ts";
import type { Settings } from "./settings.ts";
import type { SubjectChecks } from "./types.ts";

/** The criteria and predictive summaries of group `index`, from draws of its coefficients. */
export function checkGroup(study: Study, settings: Settings, index: number, draws: readonly Point[]): SubjectChecks {
  const likelihood = likelihoodOf(study, settings, index);
  const points = draws.map((point) => likelihood.coefficients(point));
  const some = evenIndices(points.length, settings.predictive).map((k) => points[k]);
  const random = randomStream(
    study.seed,
    "sample",
    "predictive",
    groupName(settings, groupsOf(study, settings)[index]),
  );
  return {
    ...(settings.criteria && { criteria: criteriaOf(likelihood.scorer, points) }),
    ...(some.length > 0 && { predictive: predictiveOf(study, likelihood.scorer, some, random) }),
  };
}
