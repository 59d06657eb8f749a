import { InputError, suggest } from "@firstpass/core";
import { writeCsv } from "@firstpass/data";
import { lowest } from "@firstpass/numerics/box";
import { type Candidate, type Entry, entryOf } from "./compare/entries.ts";
import { shortList } from "./fit/warnings.ts";

export type { Candidate } from "./compare/entries.ts";

export interface Standing {
  readonly model: string;
  /** Every criterion that all the results hold. Lower is better. */
  readonly criteria: Readonly<Record<string, number>>;
  /** In the chosen criterion, from the best model. */
  readonly difference: number;
  /** exp(-difference / 2), scaled to total 1. Null for a bare cost. */
  readonly weight: number | null;
}

export interface Ranking {
  readonly best: string;
  /** In the order given. */
  readonly models: readonly Standing[];
}

export interface Comparison {
  /** What differences and weights are of. */
  readonly criterion: string;
  /** `parameters` counts the free ones of one subject; `wins` the subjects for which the model is best. */
  readonly models: readonly { readonly name: string; readonly parameters: number; readonly wins: number }[];
  /** By criteria summed over the subjects. */
  readonly group: Ranking;
  readonly subjects: readonly (Ranking & { readonly subject: string })[];
  readonly warnings: readonly string[];
}

/** Ranks fits, or posteriors, of different models to the same trials. */
export function compareResults(candidates: readonly Candidate[], chosen?: string): Comparison {
  const entries = candidates.map(entryOf);
  checkComparable(entries);
  const everyone = [...new Set(entries.flatMap((entry) => [...entry.subjects.keys()]))];
  const shared = everyone.filter((subject) => entries.every((entry) => entry.subjects.has(subject)));
  if (shared.length === 0)
    throw new InputError("No subject has a result under every model. Mend the failed fits first.");
  const valueOf = (entry: Entry, subject: string, name: string): number =>
    entry.subjects.get(subject)?.criteria[name] ?? NaN;
  const held = entries[0].criteria.filter((name) =>
    entries.every((entry) => shared.every((subject) => Number.isFinite(valueOf(entry, subject, name)))),
  );
  const criterion = chosen?.toLowerCase() ?? held[0] ?? entries[0].criteria[0];
  if (!held.includes(criterion))
    throw new InputError(`These results hold no criterion "${criterion}". ${suggest(criterion, held)}`);

  const rank = (subjects: readonly string[]): Ranking => {
    const totals = entries.map((entry) =>
      Object.fromEntries(
        held.map((name) => [name, subjects.reduce((sum, subject) => sum + valueOf(entry, subject, name), 0)]),
      ),
    );
    const best = lowest(totals.map((criteria) => criteria[criterion]));
    const differences = totals.map((criteria) => criteria[criterion] - totals[best][criterion]);
    const evidence = differences.reduce((sum, difference) => sum + Math.exp(-difference / 2), 0);
    const models = entries.map(({ name }, k) => ({
      model: name,
      criteria: totals[k],
      difference: differences[k],
      weight: criterion === "cost" ? null : Math.exp(-differences[k] / 2) / evidence,
    }));
    return { best: entries[best].name, models };
  };
  const subjects = shared.map((subject) => ({ subject, ...rank([subject]) }));
  const missing = everyone.filter((subject) => !shared.includes(subject));
  return {
    criterion,
    models: entries.map(({ name, parameters }) => ({
      name,
      parameters,
      wins: subjects.filter(({ best }) => best === name).length,
    })),
    group: rank(shared),
    subjects,
    warnings: [
      ...(missing.length > 0
        ? [`Left out, since some model has no result for them: subjects ${shortList(missing)}.`]
        : []),
      ...(criterion === "cost"
        ? ["A bare cost does not allow for the number of parameters, so it favours the larger model."]
        : []),
      ...entries.flatMap((entry) => unconverged(entry, shared)),
      ...entries.flatMap((larger) => entries.flatMap((smaller) => fitsWorse(larger, smaller, shared))),
    ],
  };
}

function checkComparable(entries: readonly Entry[]): void {
  if (entries.length < 2) throw new InputError("A comparison needs at least two results. Write each with --out.");
  const [first] = entries;
  entries.forEach(({ name, fingerprint, method }, k) => {
    if (entries.findIndex((other) => other.name === name) < k)
      throw new InputError(`${name} is listed twice. Give each result once.`);
    if (fingerprint !== first.fingerprint)
      throw new InputError(
        `${first.name} and ${name} are from different data, so they cannot be compared. Use the same files, subjects, filters and trimming for both.`,
      );
    if (method !== first.method)
      throw new InputError(
        `${first.name} is ${first.method}, but ${name} is ${method}. Estimate both in the same way.`,
      );
  });
}

function unconverged(entry: Entry, subjects: readonly string[]): string[] {
  const doubtful = subjects.filter((subject) => !entry.subjects.get(subject)?.converged);
  return doubtful.length > 0
    ? [`${entry.name} did not converge for subject ${shortList(doubtful)}, so its criteria are doubtful there.`]
    : [];
}

function fitsWorse(larger: Entry, smaller: Entry, subjects: readonly string[]): string[] {
  if (larger.parameters <= smaller.parameters) return [];
  const worse = subjects.filter((subject) => {
    const [cost = NaN, other = NaN] = [larger, smaller].map((entry) => entry.subjects.get(subject)?.criteria.cost);
    return cost - other > (larger.criteria.includes("aic") ? 0.05 : 1e-3 * Math.abs(other));
  });
  if (worse.length === 0) return [];
  return [
    `${larger.name} has more parameters than ${smaller.name}, yet fits worse for subject ${shortList(worse)}. If it holds that model as a special case, its search missed the optimum or its ranges are too narrow.`,
  ];
}

/** A row for each subject and model. */
export function comparisonCsv({ subjects, group }: Comparison): string {
  const names = Object.keys(group.models[0].criteria);
  const rows = subjects.flatMap(({ subject, models }) =>
    models.map(({ model, criteria, difference, weight }) => [
      subject,
      model,
      ...names.map((name) => criteria[name]),
      difference,
      weight,
    ]),
  );
  return writeCsv(["subject", "model", ...names, "difference", "weight"], rows);
}
