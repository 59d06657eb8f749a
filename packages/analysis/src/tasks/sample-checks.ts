import type { Task } from "../runner.ts";
import { checkGroup, type CheckRequest } from "../sample/checks.ts";
import { settingsOf } from "../sample/settings.ts";
import type { SubjectChecks } from "../sample/types.ts";

/** The criteria and predictive summaries of one subject of a hierarchy, or of pooled trials. */
const task: Task<CheckRequest, SubjectChecks> = {
  name: "sample-checks",
  run: async (study, request) => checkGroup(study, settingsOf(study), request),
};

export default task;
