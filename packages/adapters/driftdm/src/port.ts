// Picks a script's models out of all the objects that it made on the way.
import { explain, rowCount, stack, type Interpreter, type ScriptModel, type ScriptObject } from "@firstpass/adapter-r";
import { isInputError, type Place } from "@firstpass/core";
import type { Estimate, Estimation } from "./estimate.ts";
import type { Model } from "./model.ts";
import { equalised } from "./parameters.ts";
import { processOf } from "./process.ts";
import type { Simulation } from "./simulate.ts";
import { portAnalysis, type Analysis } from "./spec.ts";
import type { Trials } from "./trials.ts";

interface Candidate {
  name: string | undefined;
  model: Model;
  readonly estimation?: Estimation;
  simulation?: Simulation;
  readonly place: Place;
  order: number;
}

const trialsOf = ({ observed }: Model): Trials | undefined => (observed && "frame" in observed ? observed : undefined);

/** Whether two models predict the same. */
function alike(a: Model, b: Model): boolean {
  const values = ({ parameters: { cells, conditions } }: Model): string =>
    JSON.stringify([
      conditions,
      [...cells].map(([name, row]) => [
        name,
        row.map(({ value, rule, group }) => [value, rule, row.findIndex((cell) => cell.group === group), !group]),
      ]),
    ]);
  return (
    a.components === b.components &&
    a.options === b.options &&
    a.solver === b.solver &&
    a.grid.sigma === b.grid.sigma &&
    a.grid.t_max === b.grid.t_max &&
    values(a) === values(b)
  );
}

/** A model that is fitted, or a fit that only gives the next its start, is the same model as that fit. */
function feeds(one: Candidate, { model, estimation, order }: Candidate): boolean {
  if (!estimation) return false;
  const isSource = one.estimation
    ? estimation.continues && one.order < order
    : !one.model.observed || one.model.observed === model.observed;
  return Boolean(isSource) && alike({ ...one.model, parameters: equalised(one.model.parameters) }, model);
}

/** A loop that fits one model to one participant after another is one fit for each subject. */
function joinsLoop(before: Candidate, next: Candidate): boolean {
  const [earlier, later] = [trialsOf(before.model), trialsOf(next.model)];
  const plan = ({ model, estimation }: Candidate): string =>
    JSON.stringify([
      estimation?.process.choice,
      estimation?.settings,
      estimation?.fit,
      model.cost,
      model.grid,
      [...model.parameters.cells],
    ]);
  if (
    !earlier ||
    later?.subjects.length !== 1 ||
    earlier.subjects.length === 0 ||
    earlier.subjects.includes(later.subjects[0])
  )
    return false;
  if (before.place.line !== next.place.line || plan(before) !== plan(next)) return false;
  const frame = stack([earlier.frame, later.frame], false);
  before.model = {
    ...before.model,
    observed: { ...earlier, frame, subjects: [...earlier.subjects, ...later.subjects], notes: [] },
  };
  before.name = (before.name ?? next.name)?.replace(/(\[\[|\$).*/, "");
  return true;
}

function candidatesOf(objects: readonly ScriptObject[], r: Interpreter): Candidate[] {
  const all: Candidate[] = [];
  const simulations: Candidate[] = [];
  const seen = new Set<unknown>();
  for (const { object, name, place, order } of objects) {
    const payload = object.payload as Partial<Estimate & Simulation>;
    const { estimation } = payload;
    if (payload.simulate)
      simulations.push({ name, model: payload.model as Model, simulation: payload as Simulation, place, order });
    else if (estimation && !seen.has(estimation)) {
      const fit = { name, model: estimation.model, estimation, place, order };
      const before = all.findLast((one) => one.estimation && one.place.line === place.line);
      r.spend(before ? rowCount(trialsOf(before.model)?.frame ?? object) >> 4 : 0);
      if (!(before && joinsLoop(before, fit))) all.push(fit);
    } else if (payload.components && !payload.fitted && name && !seen.has(payload))
      all.push({ name, model: payload as Model, place, order });
    seen.add(estimation ?? payload).add(payload);
  }
  for (const one of simulations) {
    const owners = all.filter(({ model }) => alike(model, one.model));
    for (const owner of owners) {
      owner.simulation = one.simulation;
      if (!owner.estimation) owner.order = Math.max(owner.order, one.order);
    }
    if (owners.length === 0 && one === simulations.at(-1)) all.push(one);
  }
  // A script may only ever pass its model on, as in plot(dmc_dm()).
  const passing = objects.findLast(({ object }) => "components" in (object.payload as object));
  if (all.length === 0 && passing) all.push({ ...passing, name: "model", model: passing.object.payload as Model });
  const lastFit = all.findLast(({ estimation }) => estimation);
  const kept = all.filter((one) => one.name ?? (one === lastFit || !one.estimation));
  return kept.filter((one) => !kept.some((later) => feeds(one, later)));
}

/** Fits come before models that are given data or simulated. A fit to another model's simulated trials must wait for those. */
function rank({ model: { observed }, estimation, simulation }: Candidate): number {
  const awaitsSimulation = observed && "missing" in observed && observed.simulated && !simulation;
  if (awaitsSimulation) return 1;
  return estimation ? 3 : (simulation ?? observed) ? 2 : 0;
}

export function port(objects: readonly ScriptObject[], r: Interpreter): ScriptModel[] {
  const candidates = candidatesOf(objects, r);
  candidates.sort((a, b) => rank(a) - rank(b) || a.order - b.order);
  return candidates.flatMap((candidate, i) => {
    const { model, estimation, simulation, place, order } = candidate;
    const name = candidate.name ?? (estimation ? "fit" : "simulation");
    r.place = place;
    try {
      const analysis: Analysis = {
        name,
        model,
        estimation,
        simulation,
        process: estimation?.process ?? simulation?.process ?? processOf(r, model),
      };
      return [{ ...portAnalysis(r, analysis), order }];
    } catch (error) {
      if (i === candidates.length - 1) throw error;
      r.journal.skip(
        place,
        `The model ${name} is left out. ${isInputError(error) ? error.reason : explain(r, error).reason}`,
      );
      return [];
    }
  });
}
