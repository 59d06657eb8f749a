import { InputError, suggest } from "@firstpass/core";
import type { DataSpec } from "@firstpass/spec";
import { Collector } from "./reading/collector.ts";
import { Factor, subjectsByFile, warnOfAlikeSubjects } from "./reading/labels.ts";
import { Log } from "./reading/log.ts";
import { rules, SheetReader } from "./reading/sheet-reader.ts";
import { Sheet } from "./reading/sheet.ts";
import { medianOf } from "./reading/times.ts";
import type { Table } from "./table.ts";
import type { TrialDesign, Trials } from "./trials.ts";
import { counted, listed, shown } from "./values.ts";

/** Gives the tables' rows their meaning. Each table finds its columns by name, so their order may differ. */
export function readTrials(tables: readonly Table[], data: DataSpec, design: TrialDesign): Trials {
  checkSettings(data, design);
  const log = new Log();
  const factors = Object.entries(design.factors).map(([name, levels]) => new Factor(name, levels, data, log));
  const collector = new Collector(factors, design.responses.length);
  const fileSubjects = subjectsByFile(tables);
  let rows = 0;
  tables.forEach((table, i) => {
    for (const note of table.notes ?? []) log.notes.add(note);
    const sheet = new Sheet(table, data, log);
    if (sheet.rows.length > 0) {
      const reader = new SheetReader(sheet, { data, design, factors, collector, log });
      if (!reader.hasSubjects)
        log.notes.add(
          `No column names the subject, so ${fileSubjects[i] === "1" ? "all trials are one subject's" : "each file is one subject"}.`,
        );
      reader.read(rows, fileSubjects[i]);
    } else if (tables.length > 1)
      log.warnings.add(`${table.name} has no trials${table.rows > 0 ? " that pass the filter" : ""}.`);
    rows += table.rows;
  });
  const trials = collector.finish(log);
  warnOfAlikeSubjects(
    trials.subjects.map(({ name }) => name),
    log,
  );
  explainLosses(trials, data, factors, log);
  const reading = log.reading(rows);
  if (trials.subjects.length === 0) {
    const losses = reading.leftOut.map(({ rule, rows }) => `${rows} by "${rule}"`).join(", ");
    const hint = data.trim ? " The limits of data.trim are seconds." : "";
    const reason =
      rows === 0
        ? "There are no trials: it has no rows."
        : `No trials are left of ${counted(rows, "row")}. Left out: ${losses}.${hint}`;
    throw new InputError(reason, { file: tables.length === 1 ? tables[0].name : undefined });
  }
  return { ...trials, reading };
}

function checkSettings(data: DataSpec, design: TrialDesign): void {
  const factors = Object.keys(design.factors);
  const check = (setting: string, names: readonly string[], valid: readonly string[]): void => {
    const odd = names.find((name) => !valid.includes(name));
    if (odd !== undefined)
      throw new InputError(
        `${setting} names "${odd}", which the model does not have. ${suggest(odd, valid)} To add a factor, list it under factors.`,
      );
  };
  check("data.columns", Object.keys(data.columns ?? {}), ["subject", "rt", "response", ...factors]);
  check("data.levels", Object.keys(data.levels ?? {}), factors);
  if (data.trim && !(data.trim[0] < data.trim[1]))
    throw new InputError("data.trim must be [shortest, longest], in seconds, with the first below the second.");
  const deadline = data.timeouts?.deadline ?? Infinity;
  if (deadline > 100 && deadline < Infinity)
    throw new InputError(
      `data.timeouts.deadline is in seconds, whatever the file's unit. Did you mean ${deadline / 1000}?`,
    );
}

function explainLosses(trials: Pick<Trials, "subjects">, data: DataSpec, factors: readonly Factor[], log: Log): void {
  const unanswered = log.count(rules.noResponse);
  if (unanswered > 0) {
    const remedy = data.timeouts?.drop ? "" : " To keep them as censored trials, set data.timeouts.deadline.";
    log.warnings.add(
      `Left out ${counted(unanswered, "trial")} without a response or its time. If they are timeouts, that biases a fit toward faster responses.${remedy}`,
    );
  }
  const timeless = log.count(rules.noTime);
  if (timeless > 0) log.warnings.add(`Left out ${counted(timeless, "trial")} with a response but no time.`);
  for (const { name } of factors) {
    const rows = log.count(`no value for ${name}`);
    if (rows > 0)
      log.warnings.add(
        `Left out ${counted(rows, "row")} with a response but no value for ${name}. If a level is spelled like a missing value (None, NA), list it under data.levels.`,
      );
  }
  const sizes = trials.subjects.map(({ cells }) =>
    cells.reduce((sum, cell) => cell.times.reduce((more, { length }) => more + length, sum + cell.timeouts.length), 0),
  );
  const slight =
    medianOf(sizes) >= 10 ? trials.subjects.filter((_, i) => sizes[i] < 3).map(({ name }) => shown(name)) : [];
  if (slight.length > 0)
    log.warnings.add(
      `Subject ${listed(slight, 5)} has fewer than 3 trials. Is that a mistyped name, or a row of totals?`,
    );
  let censored = 0;
  for (const { cells } of trials.subjects) for (const cell of cells) censored += cell.timeouts.length;
  if (censored > 0) log.notes.add(`Kept ${counted(censored, "timeout")} as censored.`);
}
