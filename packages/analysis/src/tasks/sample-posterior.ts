import { isInputError } from "@firstpass/core";
import { randomStream } from "@firstpass/numerics/random";
import type { Task, TaskContext } from "../runner.ts";
import { checkGroup } from "../sample/checks.ts";
import { converge, type Outcome } from "../sample/converge.ts";
import { engineOf, groupName, groupsOf } from "../sample/posterior.ts";
import { findAnchors, holdAt } from "../sample/resolution.ts";
import { advance, newRun, separate, type Run } from "../sample/run.ts";
import { settingsOf } from "../sample/settings.ts";
import type { SubjectChecks } from "../sample/types.ts";
import type { Study } from "../study.ts";

export type PosteriorOutput =
  | { readonly outcome: Outcome; readonly checks?: SubjectChecks; readonly anchors?: number[][] }
  | { readonly runs: Run[]; readonly anchors?: number[][] }
  | { readonly failed: string };

/**
 * Samples the posterior of one subject from start to end. The only posterior of a pooled or hierarchical study is just
 * warmed up here, if its chains can then go on as tasks of their own.
 */
const task: Task<{ readonly index: number }, PosteriorOutput> = {
  name: "sample-posterior",
  async run(study, { index }, context) {
    try {
      return await samplePosterior(study, index, context);
    } catch (error) {
      const settings = settingsOf(study);
      const alone = settings.by !== "subject" || groupsOf(study, settings).length === 1;
      if (alone || !isInputError(error)) throw error;
      return { failed: error.reason };
    }
  },
};

async function samplePosterior(study: Study, index: number, context: TaskContext): Promise<PosteriorOutput> {
  const settings = settingsOf(study);
  const engine = engineOf(study, settings, index);
  const name = groupName(settings, groupsOf(study, settings)[index]);
  const saved = structuredClone(context.saved) as Run | undefined;
  const anchors = saved
    ? saved.anchors
    : await findAnchors(engine, randomStream(study.seed, "sample", "pilot", name), context);
  holdAt(engine, anchors);
  const run = await advance(engine, saved ?? { ...newRun(randomStream(study.seed, "sample", name)), anchors }, context);
  const runs = settings.by === "subject" ? undefined : separate(engine, run);
  if (runs) return { runs, anchors };
  const { length } = engine.posterior.unknowns;
  const outcome = await converge([run], length, settings, async ([next]) => [await advance(engine, next, context)]);
  if (settings.by !== "subject") return { outcome, anchors };
  return {
    outcome: { ...outcome, points: [] },
    checks: checkGroup(study, settings, { index, points: outcome.points, anchor: anchors?.[0] }),
  };
}

export default task;
