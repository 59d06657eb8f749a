import { isInvalid, type PriorDistribution } from "@firstpass/core";
import { choose, type Choice, type Path } from "@firstpass/spec";
import type { Study } from "./study.ts";

/** The distribution that the spec states at `path`. */
export function definePrior(study: Study, choice: Choice, path: Path): PriorDistribution {
  const { component, options } = choose(study.registry, "priors", choice, study.source, path);
  const prior = component.define(options);
  if (isInvalid(prior)) throw study.source.fault(path, `${prior.invalid.replace(/\.$/, "")}.`);
  return prior;
}

/** For each free coefficient, its prior if it has one. */
export function priorsOf(study: Study): (PriorDistribution | undefined)[] {
  return study.table.free.map(({ prior, path }) => prior && definePrior(study, prior, [...path, "prior"]));
}
