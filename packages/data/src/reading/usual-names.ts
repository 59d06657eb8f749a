// What columns and codes are usually called, by hand and by PsychoPy, jsPsych, OpenSesame, E-Prime and the R packages.
import { nameKey } from "../values.ts";

export type Role = "subject" | "rt" | "response" | "accuracy" | "error";

/** For each role, patterns for a name without case and punctuation, from the surest to the least sure. */
const wholeNames: Record<Role, RegExp[]> = {
  subject: [/^(subjects?|subj|sub|participants?|ppt|pp|vp|observer)(id|idx|nr|no|num|number|code)?$/, /^(id|pid|sid)$/],
  rt: [/^(rts?|(reaction|response|resp)times?)(in)?(s|secs?|seconds|ms|msecs?|milliseconds)?$/, /^latency(s|ms)?$/],
  response: [/^(responses?|resp|r|choice)$/, /^(key|keypress|answer)$/],
  accuracy: [/^(is)?(correct|corr|acc|accuracy|accurate)$/],
  error: [/^(is)?(errors?|err|incorrect|wrong)$/],
};

/** The end of a name such as key_resp.rt or Stimulus.ACC. */
const endings: Partial<Record<Role, RegExp>> = {
  rt: /[._]rt$/i,
  response: /\.(keys|resp)$/i,
  accuracy: /\.(corr|acc)$/i,
};

/** The columns that could play a role, in groups from the surest to the least sure. */
export function usualColumns(role: Role, names: readonly string[]): string[][] {
  const groups = wholeNames[role].map((pattern) => names.filter((name) => pattern.test(nameKey(name))));
  // In ggdmc's tables s is the subject, but S the stimulus.
  groups.push(names.filter((name) => (role === "subject" ? name === "s" : endings[role]?.test(name))));
  return groups.filter((group) => group.length > 0);
}

export function playsRole(role: Role, name: string): boolean {
  return usualColumns(role, [name]).length > 0;
}

export function isTimeName(name: string): boolean {
  return name.length < 100 && playsRole("rt", name.trim());
}

export function namesMilliseconds(name: string): boolean {
  return /(rts?|times?|latency)(in)?(ms|msecs?|milliseconds)$/.test(nameKey(name));
}

/** Words that leave no doubt, whatever their column is called. */
export const accuracyWords: Readonly<Record<"correct" | "error", readonly string[]>> = {
  correct: ["correct", "corr"],
  error: ["error", "err", "incorrect", "wrong"],
};

const synonyms = [
  ["comp", "compatible", "congruent", "cong", "con"],
  ["incomp", "incompatible", "incongruent", "incong", "incon", "inc"],
];

/** Other words for a level of a conflict task. */
export function levelSynonyms(level: string): readonly string[] {
  return synonyms.find((words) => words.includes(level.toLowerCase())) ?? [];
}
