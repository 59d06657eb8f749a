// What is assumed of each free coefficient before the data: its prior, or its population and that one's priors.
import { isInvalid, type Interval, type Point, type Population, type PriorDistribution } from "@firstpass/core";
import type { Subject } from "@firstpass/data";
import { choose, rangeOf, type Choice, type Free } from "@firstpass/spec";
import { definePrior } from "../priors.ts";
import { extremesOf } from "../scorer.ts";
import type { Study } from "../study.ts";

export interface Belief {
  readonly free: Free;
  readonly population: Population;
  /** The names of the population's unknown values. */
  readonly names: readonly string[];
  /** The priors as a spec would state them, by name. */
  readonly stated: readonly (readonly [name: string, prior: Choice])[];
  /** The names among those that the spec gave no prior for. */
  readonly defaulted: readonly string[];
  /** No value lies outside, whatever the population's values are. */
  readonly support: Interval;
  /** The prior is uniform on each subject's own range, which may depend on its response times. */
  readonly onRange: boolean;
  /** The distribution at central values of the population. */
  readonly typical: PriorDistribution;
}

/** `groups` are the sets of subjects that each have one value of a coefficient. */
export function beliefsOf(study: Study, groups: readonly (readonly Subject[])[], hierarchical: boolean): Belief[] {
  const { free } = study.table;
  const extremes = groups.map(extremesOf);
  const noneStated = !free.some(({ population }) => population);
  return free.map((one) => {
    const ranges = extremes.map((own) => rangeOf(one, own));
    const range = ranges.reduce((all, own): Interval => [Math.min(all[0], own[0]), Math.max(all[1], own[1])]);
    if (hierarchical && one.population) return pooledBelief(study, one, one.population, range);
    const plain = plainBelief(study, one, range);
    if (!hierarchical || !noneStated || isHeld(plain)) return plain;
    const [lower, upper] = overlap(plain.support, one.receiver?.domain).map((end) =>
      Number.isFinite(end) ? end : null,
    );
    return pooledBelief(study, one, { name: "tnorm", lower, upper }, range);
  });
}

/** A constant prior takes a coefficient out of the sampling. */
export function isHeld({ support }: { readonly support: Interval }): boolean {
  return support[0] === support[1];
}

export function overlap(first: Interval, second: Interval = first): Interval {
  return [Math.max(first[0], second[0]), Math.min(first[1], second[1])];
}

function uniformOn(study: Study, free: Free, [lower, upper]: Interval): Choice {
  if (upper - lower > 0 && upper - lower < Infinity) return { name: "unif", lower, upper };
  throw study.source.fault(free.path, `sampling needs a prior for ${free.name}, or a finite range to be uniform on.`);
}

function plainBelief(study: Study, free: Free, range: Interval): Belief {
  const choice = free.prior ?? uniformOn(study, free, range);
  const prior = definePrior(study, choice, [...free.path, "prior"]);
  return {
    free,
    population: { priors: [], define: () => prior },
    names: [],
    stated: [[free.name, choice]],
    defaulted: free.prior ? [] : [free.name],
    support: prior.support,
    onRange: !free.prior,
    typical: prior,
  };
}

function pooledBelief(study: Study, free: Free, stated: NonNullable<Free["population"]>, range: Interval): Belief {
  const { registry, source } = study;
  const path = [...free.path, "population"];
  const { location, scale, ...family } = stated;
  const keys = source.at(path, () => registry.get("priors", family.name)).population;
  if (!keys) throw source.fault(path, `${family.name} has no location and scale to estimate. Use tnorm, for example.`);
  if (!(location && scale) && !["mean", "location"].includes(keys[0]))
    throw source.fault(path, `give "location", the prior of ${keys[0]}, and "scale", the prior of ${keys[1]}.`);
  const defaultScale = (): Choice => {
    uniformOn(study, free, range);
    return { name: "tnorm", mean: 0, sd: (range[1] - range[0]) / 4, lower: 0 };
  };
  const choices = [location ?? free.prior ?? uniformOn(study, free, range), scale ?? defaultScale()];
  const names = [`loc.${free.name}`, `scale.${free.name}`];
  const priors = choices.map((choice, v) => definePrior(study, choice, [...path, v === 0 ? "location" : "scale"]));
  const central = { [keys[0]]: priors[0].quantile(0.5), [keys[1]]: priors[1].quantile(0.5) };
  const { component, options } = choose(registry, "priors", { ...family, ...central }, source, path);
  const open = [0, 1].filter((v) => !isHeld(priors[v]));
  const define = (values: Point): PriorDistribution | undefined => {
    const own = { ...options };
    for (let v = 0; v < open.length; v++) own[keys[open[v]]] = values[v];
    const defined = component.define(own);
    return isInvalid(defined) ? undefined : defined;
  };
  const at = (...probs: number[]): PriorDistribution | undefined =>
    define(open.map((v) => priors[v].quantile(probs[v])));
  const [typical, other] = [at(0.5, 0.5), at(0.4, 0.7), at(0.1, 0.9), at(0.05, 0.99)].filter(
    (one) => one !== undefined,
  );
  if (!typical) {
    const defined = component.define(options);
    const reason = isInvalid(defined) ? defined.invalid : "they describe no distribution";
    throw source.fault(path, `at central values of the priors of location and scale, ${reason}. Change those priors.`);
  }
  const end = (side: number): number =>
    typical.support[side] === other?.support[side] ? typical.support[side] : [-Infinity, Infinity][side];
  return {
    free,
    population: { priors: open.map((v) => priors[v]), define },
    names: open.map((v) => names[v]),
    stated: names.map((name, v) => [name, choices[v]]),
    defaulted: names.filter((_, v) => ![location ?? free.prior, scale][v]),
    support: [end(0), end(1)],
    onRange: false,
    typical,
  };
}
