import type { Point } from "@firstpass/core";
import { randomStream } from "@firstpass/numerics/random";
import type { Study } from "../study.ts";
import { evenIndices } from "./converge.ts";
import { criteriaOf } from "./criteria.ts";
import { groupName, groupsOf, likelihoodOf } from "./posterior.ts";
import { predictiveOf } from "./predictive.ts";
import { errorSpread } from "./resolution.ts";
import type { Settings } from "./settings.ts";
import type { SubjectChecks } from "./types.ts";

export interface CheckRequest {
  readonly index: number;
  /** Draws of the group's coefficients. */
  readonly points: readonly Point[];
  readonly anchor?: Point;
}

/** The criteria and predictive summaries of group `index`. */
export function checkGroup(
  study: Study,
  settings: Settings,
  { index, points: draws, anchor }: CheckRequest,
): SubjectChecks {
  const likelihood = likelihoodOf(study, settings, index);
  if (anchor) likelihood.hold(anchor);
  const points = draws.map((point) => likelihood.coefficients(point));
  const some = evenIndices(points.length, settings.predictive).map((k) => points[k]);
  const random = randomStream(
    study.seed,
    "sample",
    "predictive",
    groupName(settings, groupsOf(study, settings)[index]),
  );
  return {
    ...(anchor && {
      solverError: errorSpread(
        likelihood,
        evenIndices(draws.length, 10).map((k) => draws[k]),
      ),
    }),
    ...(settings.criteria && { criteria: criteriaOf(likelihood.scorer, points) }),
    ...(some.length > 0 && { predictive: predictiveOf(study, likelihood.scorer, some, random) }),
  };
}
