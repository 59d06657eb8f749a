import { groupsOf } from "../fit/groups.ts";
import type { Task } from "../runner.ts";
import { Scorer } from "../scorer.ts";
import type { Study } from "../study.ts";

/** A search sends many batches, and preparing the cost for each would take longer than the batch. */
const scorers = new WeakMap<Study, Scorer>();

/** The costs of some points, for a study with a single fit. */
const task: Task<number[][], number[]> = {
  name: "costs",
  async run(study, points) {
    const scorer = scorers.get(study) ?? new Scorer(study, groupsOf(study)[0].subjects);
    scorers.set(study, scorer);
    return Array.from(scorer.evaluate(points.map((point) => Float64Array.from(point))));
  },
};

export default task;
