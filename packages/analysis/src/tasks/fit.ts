import { fitGroup } from "../fit/group-fit.ts";
import { groupsOf } from "../fit/groups.ts";
import type { Fit, FitFailure } from "../fit/types.ts";
import type { Task } from "../runner.ts";

/** Fits the subject, or the group of all, at this position. */
const task: Task<number, Fit | FitFailure> = {
  name: "fit",
  run: (study, position, context) =>
    fitGroup(study, groupsOf(study)[position], { signal: context.signal, log: (line) => context.log(line) }),
};

export default task;
