import type { Task } from "../runner.ts";
import { engineOf } from "../sample/posterior.ts";
import { holdAt } from "../sample/resolution.ts";
import { advance, type Run } from "../sample/run.ts";
import { settingsOf } from "../sample/settings.ts";

/** Takes one warm chain of a pooled or hierarchical posterior to its goal. */
const task: Task<Run, Run> = {
  name: "sample-chain",
  run(study, run, context) {
    const engine = engineOf(study, settingsOf(study), 0);
    holdAt(engine, run.anchors);
    return advance(engine, structuredClone((context.saved as Run | undefined) ?? run), context);
  },
};

export default task;
