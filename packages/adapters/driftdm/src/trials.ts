// Observed data as dRiftDM takes them: the columns RT, Cond, the coding column and perhaps ID.
import {
  characters,
  dataFrame,
  fail,
  field,
  isFrame,
  known,
  namesOf,
  numbers,
  optionalStrings,
  range,
  rowCount,
  takeRows,
  unfactor,
  doubles,
  type Entry,
  type Value,
} from "@firstpass/adapter-r";
import { suggest } from "@firstpass/core";
import type { Coding, Model } from "./model.ts";

export type Observed = { readonly missing: string; readonly simulated?: boolean } | Trials;

export interface Trials {
  readonly frame: Value;
  /** How the frame codes responses, which a later b_coding only relabels. */
  readonly coding: Coding;
  /** None without an ID column. */
  readonly subjects: readonly string[];
  readonly longest: number;
  /** Sentences on rows that were left out. */
  readonly notes: readonly string[];
}

export function observe(model: Model, value: Value): Observed {
  if (value.type === "unknown" && value.cause === "data") return { missing: value.reason, simulated: value.simulated };
  if (!isFrame(known(value))) fail("obs_data must be a data frame.");
  const { coding, parameters } = model;
  const names = namesOf(value) ?? [];
  const wanted = [...(names.includes("ID") ? ["ID"] : []), "RT", coding.column, "Cond"];
  const absent = wanted.find((name) => !names.includes(name));
  if (absent) fail(`The data have no column ${absent}, which dRiftDM needs. ${suggest(absent, names)}`);
  const columns = wanted.map((name): Entry => [
    name,
    name === "RT" ? unfactor(known(field(value, name))) : characters(optionalStrings(field(value, name))),
  ]);
  const [times, responses, conditions] = columns.slice(-3).map(([, column]) => column);
  const complete = range(rowCount(value)).filter((i) =>
    columns.every(([, column]) => "values" in column && column.values[i] !== null && !Number.isNaN(column.values[i])),
  );
  const levels = optionalStrings(conditions);
  const kept = complete.filter((i) => parameters.conditions.includes(levels[i] ?? ""));
  const rts = numbers(times);
  const faulty = kept.find((i) => !(rts[i] >= 0));
  if (faulty !== undefined)
    fail(`The column RT must hold numbers of 0 or more, but row ${faulty + 1} has ${optionalStrings(times)[faulty]}.`);
  const codes = optionalStrings(responses);
  const stray = kept.find((i) => !coding.codes.includes(codes[i] ?? ""));
  if (stray !== undefined)
    fail(
      `The column ${coding.column} may hold only ${coding.codes.join(" and ")}, but row ${stray + 1} has ${codes[stray]}. Recode it, or set b_coding.`,
    );

  const ids = wanted[0] === "ID" ? optionalStrings(columns[0][1]) : [];
  const subjects = ids.length > 0 ? [...new Set(kept.map((i) => ids[i] as string))] : [];
  const filled = new Set(kept.flatMap((i) => [levels[i], `${ids[i]}\n${levels[i]}`]));
  for (const condition of parameters.conditions) {
    if (!filled.has(condition))
      fail(
        `The data have no trials of the model's condition "${condition}". Their column Cond holds: ${[...new Set(levels)].slice(0, 12).join(", ") || "no rows"}.`,
      );
    const lacking = subjects.find((id) => !filled.has(`${id}\n${condition}`));
    if (lacking !== undefined)
      fail(`ID ${lacking} has no trials of the condition "${condition}". dRiftDM needs all conditions for each ID.`);
  }
  if (!model.inMilliseconds && kept.filter((i) => rts[i] > 100).length > kept.length / 2)
    fail("The column RT seems to hold milliseconds, but the model is in seconds. Divide it by 1000.");
  const notes = [
    ...(complete.length < rowCount(value)
      ? [`${rowCount(value) - complete.length} rows with a missing value are left out, as in dRiftDM.`]
      : []),
    ...(kept.length < complete.length
      ? [`${complete.length - kept.length} rows of conditions that the model lacks are left out, as in dRiftDM.`]
      : []),
  ];
  const frame = takeRows(
    dataFrame(columns.map(([name, column]) => [name, name === "RT" ? doubles(rts) : column])),
    kept,
  );
  return { frame, coding, subjects, longest: kept.reduce((most, i) => Math.max(most, rts[i]), 0), notes };
}

/** Attaching data raises t_max to take in the slowest trial. */
export function withObserved(model: Model, observed: Observed | undefined): Model {
  const { grid } = model;
  const longest = observed && "frame" in observed ? observed.longest : 0;
  return {
    ...model,
    observed,
    grid: longest > grid.t_max ? { ...grid, t_max: Math.ceil(longest / grid.dt) * grid.dt } : grid,
  };
}
