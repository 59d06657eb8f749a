import type { Task } from "../runner.ts";
import { checkGroup } from "../sample/checks.ts";
import { settingsOf } from "../sample/settings.ts";
import type { SubjectChecks } from "../sample/types.ts";

/** The criteria and predictive summaries of one subject of a hierarchy, or of pooled trials. */
const task: Task<{ readonly index: number; readonly points: number[][] }, SubjectChecks> = {
  name: "sample-checks",
  run: async (study, { index, points }) => checkGroup(study, settingsOf(study), index, points),
};

export default task;
