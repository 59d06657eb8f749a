import { InputError } from "@firstpass/core";
import type { Runner } from "./runner.ts";
import { beliefsOf, isHeld, type Belief } from "./sample/beliefs.ts";
import { converge, shortfall, type Outcome } from "./sample/converge.ts";
import { sumCriteria } from "./sample/criteria.ts";
import { groupName, groupsOf, subjectName } from "./sample/posterior.ts";
import type { Run } from "./sample/run.ts";
import { settingsOf, type Settings } from "./sample/settings.ts";
import type { ParameterSummary, Sample, SubjectChecks, SubjectSample } from "./sample/types.ts";
import { convergenceWarning, defaultWarnings } from "./sample/warnings.ts";
import { needTrials, subjectTrials, type Study } from "./study.ts";
import chainTask from "./tasks/sample-chain.ts";
import checksTask from "./tasks/sample-checks.ts";
import posteriorTask from "./tasks/sample-posterior.ts";

export type * from "./sample/types.ts";

/** An error that varies by this much over the posterior shifts a mean by up to about a tenth of its SD. */
const solverErrorLimit = 0.3;

/** One subject's part of the work: where its coefficients stand in a posterior's draws, or why it has none. */
type Part = { outcome: Outcome; offset: number; checks?: SubjectChecks } | { failed: string };

export async function sampleStudy(study: Study, runner: Runner): Promise<Sample> {
  const settings = settingsOf(study);
  const groups = groupsOf(study, settings);
  const beliefs = beliefsOf(study, groups, settings.by === "hierarchy");
  checkSampleable(study, settings, beliefs, groups.length);
  const parts =
    settings.by === "subject"
      ? await eachSubject(study, runner, groups.length)
      : await together(study, runner, beliefs);
  const failures = parts.flatMap((part) => ("failed" in part ? [part.failed] : []));
  if (failures.length === parts.length) throw new InputError(failures[0], { file: study.source.file });
  return assemble(study, settings, beliefs, parts);
}

function checkSampleable(study: Study, { by }: Settings, beliefs: readonly Belief[], groups: number): void {
  const { source, cost, registry } = study;
  if (!cost.component.likelihood) {
    const names = registry.all("costs").flatMap(({ name, likelihood }) => (likelihood ? [name] : []));
    throw source.fault(
      ["cost"],
      `a posterior needs a likelihood, and ${cost.component.name} is none. Use --cost ${names.join(" or ")}.`,
    );
  }
  if (beliefs.every(isHeld))
    throw source.fault(["parameters"], "nothing is free, so there is nothing to sample. Give a parameter a prior.");
  if (by === "hierarchy" && groups < 2)
    throw source.fault(
      ["sample", "by"],
      "a hierarchy needs at least two subjects. Map a subject column, or use --by subject.",
    );
}

async function eachSubject(study: Study, runner: Runner, count: number): Promise<Part[]> {
  const inputs = Array.from({ length: count }, (_, index) => ({ index }));
  const outputs = await runner.map(study, posteriorTask, inputs, "subjects");
  return outputs.map((output) => ({ ...output, offset: 0 }) as Part);
}

/** A pooled or hierarchical posterior: one warm-up, then rounds of a task for each chain, then one for each subject. */
async function together(study: Study, runner: Runner, beliefs: readonly Belief[]): Promise<Part[]> {
  const settings = settingsOf(study);
  const groups = groupsOf(study, settings);
  const shared = beliefs.flatMap(({ names }) => names).length;
  const own = beliefs.filter((belief) => !isHeld(belief)).length;
  const extend = async (runs: readonly Run[]): Promise<Run[]> => {
    const bare = runs.map((run) => ({ ...run, draws: [] }));
    const longer = await runner.map(study, chainTask, bare, "chains");
    return longer.map((run, c) => ({ ...run, draws: [(runs[c].draws[0] ?? []).concat(run.draws[0] ?? [])] }));
  };
  const [warm] = await runner.map(study, posteriorTask, [{ index: 0 }], "warm-up");
  if ("failed" in warm) return [warm];
  const outcome =
    "runs" in warm ? await converge(warm.runs, shared + own * groups.length, settings, extend) : warm.outcome;
  const offsets = groups.map((_, index) => shared + own * index);
  const inputs = offsets.map((offset, index) => ({
    index,
    anchor: warm.anchors?.[index],
    points: outcome.points.map((point) => point.slice(offset, offset + own)),
  }));
  const checks =
    settings.criteria || settings.predictive > 0 || warm.anchors
      ? await runner.map(study, checksTask, inputs, "summaries")
      : [];
  return offsets.map((offset, index) => ({ outcome, offset, checks: checks[index] }));
}

function assemble(study: Study, settings: Settings, beliefs: readonly Belief[], parts: readonly Part[]): Sample {
  const groups = groupsOf(study, settings);
  const own = beliefs.filter((belief) => !isHeld(belief)).map(({ free }) => free.name);
  const posterior: [string, ParameterSummary][] = [];
  const draws: [string, number[][]][] = [];
  const take = (names: readonly string[], { summaries, kept }: Outcome, offset: number): void =>
    names.forEach((name, j) => {
      posterior.push([name, summaries[offset + j]]);
      draws.push([name, kept[offset + j]]);
    });
  const warnings = defaultWarnings(beliefs);
  const warn = (from: number, { iterations }: Outcome): void => {
    const warning = convergenceWarning(posterior.slice(from), iterations, settings);
    if (warning) warnings.push(warning);
  };
  const whole = settings.by === "hierarchy" && "outcome" in parts[0] ? parts[0].outcome : undefined;
  if (whole)
    take(
      beliefs.flatMap(({ names }) => names),
      whole,
      0,
    );

  const subjects = parts.map((part, index): SubjectSample => {
    const subject = groupName(settings, groups[index]);
    const trials = groups[index].reduce((sum, one) => sum + subjectTrials(one), 0);
    if ("failed" in part) {
      warnings.push(`Subject ${subject} was left out. ${part.failed}`);
      return { subject, trials, converged: false, chains: 0, iterations: 0, posterior: {}, failed: part.failed };
    }
    const { outcome, offset, checks } = part;
    const { chains, iterations, summaries } = outcome;
    take(groups.length > 1 ? own.map((name) => subjectName(name, subject)) : own, outcome, offset);
    if (checks?.solverError !== undefined && !(checks.solverError <= solverErrorLimit))
      warnings.push(
        `For subject ${subject}, the solver's error in the log likelihood varies by ${checks.solverError.toFixed(2)} over the posterior. Sample again with a lower --tolerance.`,
      );
    if (!whole) warn(-own.length, outcome);
    const converged = summaries.every((summary) => shortfall(summary, settings) <= 1);
    const plain = Object.fromEntries(own.map((name, j) => [name, summaries[offset + j]]));
    return { subject, trials, converged, chains, iterations, posterior: plain, ...checks };
  });
  if (whole) warn(0, whole);

  const criteria = subjects.flatMap((subject) => subject.criteria ?? []);
  return {
    by: settings.by,
    sampler: settings.sampler.component.name,
    fingerprint: needTrials(study).fingerprint,
    converged: subjects.every(({ converged }) => converged),
    posterior: Object.fromEntries(posterior),
    priors: Object.fromEntries(beliefs.flatMap(({ stated }) => stated)),
    ...(criteria.length === subjects.length && { criteria: sumCriteria(criteria) }),
    subjects,
    draws: Object.fromEntries(draws),
    keep: settings.keep,
    warnings,
  };
}
