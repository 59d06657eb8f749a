// Proposes how to read a table that no spec describes yet. Unlike readTrials it does guess, and lists each guess as a doubt.
import { name as nameNode, printExpression, text, type DataSpec, type Spec } from "@firstpass/spec";
import { Codes } from "./reading/codes.ts";
import { Log } from "./reading/log.ts";
import { Sheet } from "./reading/sheet.ts";
import { likelyUnit, medianOf, pileAtEnd, standIns } from "./reading/times.ts";
import { accuracyCodes } from "./reading/responses.ts";
import { levelSynonyms, playsRole, usualColumns } from "./reading/usual-names.ts";
import type { Column, Table } from "./table.ts";
import { codeKey, counted, listed, nameKey, toNumber } from "./values.ts";

export interface Needs {
  /** Factors that the model cannot do without, with their levels. */
  readonly factors: Readonly<Record<string, readonly string[]>>;
  /** Fixed parameters that a column of the same name may supply. */
  readonly covariates: readonly { readonly name: string; readonly value?: number; readonly unit?: string }[];
  readonly anyResponses: boolean;
}

export interface Proposal extends Required<Pick<Spec, "factors" | "responses" | "data">>, Pick<Spec, "correct"> {
  /** Each guess, under the key of `data` that it concerns. */
  readonly doubts: readonly { readonly key: keyof DataSpec; readonly text: string }[];
  /** Other columns that could be factors. */
  readonly spare: Readonly<Record<string, readonly string[]>>;
}

const quoted = (column: string): string => printExpression(nameNode(column));

/** A value's spelling and its number of rows, most frequent first. */
type Tally = { value: string; rows: number }[];

export function survey(tables: readonly Table[], needs: Needs): Proposal {
  return new Survey(joined(tables), needs).proposal();
}

/** The columns that all tables have, one table after another. */
function joined(tables: readonly Table[]): Table {
  if (tables.length === 1) return tables[0];
  const names = [...tables[0].columns.keys()].filter((name) => tables.every(({ columns }) => columns.has(name)));
  const columns = new Map(
    names.map((name) => [name, tables.flatMap((table) => Array.from(table.columns.get(name) as Column))]),
  );
  return { name: tables[0].name, rows: tables.reduce((rows, table) => rows + table.rows, 0), columns };
}

class Survey {
  private sheet: Sheet;
  private readonly needs: Needs;
  private readonly columns = new Map<string, string[]>();
  private readonly factors = new Map<string, string[]>();
  private readonly data: DataSpec = {};
  private readonly doubts: { key: keyof DataSpec; text: string }[] = [];
  private readonly used = new Set<string>();
  private time = "";

  constructor(table: Table, needs: Needs) {
    this.sheet = new Sheet(table, {}, new Log());
    this.needs = needs;
  }

  proposal(): Proposal {
    if (this.sheet.rows.length === 0) throw this.sheet.fault("There are no trials: it has no rows.");
    this.findTime();
    this.leaveOutRows();
    this.findSubject();
    const responses = this.findResponses();
    for (const [factor, levels] of Object.entries(this.needs.factors)) this.findFactor(factor, levels);
    this.findCovariates();
    this.checkTimes();
    const spare = this.unused()
      .map((name) => [name, this.sheet.distinct(name, 13).map(String)] as const)
      .filter(([, levels]) => levels.length > 1 && levels.length < 13 && levels.every((level) => level.length < 30));
    return {
      ...responses,
      factors: Object.fromEntries(this.factors),
      data: { columns: Object.fromEntries(this.columns), ...this.data },
      doubts: this.doubts,
      spare: Object.fromEntries(spare.slice(0, 8)),
    };
  }

  private unused(): string[] {
    return this.sheet.names.filter((name) => !this.used.has(name));
  }

  private doubt(key: keyof DataSpec, text: string): void {
    this.doubts.push({ key, text });
  }

  private assign(role: string, ...names: string[]): void {
    this.columns.set(role, names);
    for (const name of names) this.used.add(name);
  }

  private filter(expression: string, reason: string): void {
    this.data.filter = [...(this.data.filter ?? []), expression];
    this.sheet = new Sheet(this.sheet.table, this.data, new Log());
    this.doubt("filter", reason);
  }

  private derive(name: string, expression: string): string {
    const fresh = this.sheet.find(name) === undefined ? name : `${name}_derived`;
    this.data.derive = { ...this.data.derive, [fresh]: expression };
    return fresh;
  }

  private numbers(name: string, where: (row: number) => boolean = () => true): number[] {
    const column = this.sheet.values([name]);
    return Array.from(this.sheet.rows.filter(where), (row) => toNumber(column[row])).filter(
      (value) => !Number.isNaN(value),
    );
  }

  private tally(name: string): Tally {
    const column = this.sheet.values([name]);
    const found = new Map<string, Tally[0]>();
    for (const row of this.sheet.rows) {
      const value = column[row];
      if (value === null) continue;
      const entry = found.get(codeKey(value)) ?? { value: String(value), rows: 0 };
      entry.rows++;
      if (found.set(codeKey(value), entry).size > 50) break;
    }
    return [...found.values()].sort((a, b) => b.rows - a.rows);
  }

  private findTime(): void {
    const { sheet } = this;
    const measured = (name: string): boolean => {
      const values = this.numbers(name);
      const rising = values.filter((value, i) => value > values[i - 1]).length;
      return (
        new Set(values).size > Math.min(20, sheet.rows.length / 3) &&
        rising < 0.8 * values.length &&
        medianOf(values.map(Math.abs)) < 30_000
      );
    };
    const named = usualColumns("rt", sheet.names).map((group) => group.filter((name) => this.numbers(name).length > 0));
    const byName = named.find((group) => group.length > 0);
    const candidates = (byName ?? sheet.names.filter(measured)).toSorted(
      (a, b) => this.numbers(b).length - this.numbers(a).length,
    );
    if (candidates.length === 0)
      throw sheet.fault(`No column looks like response times among ${listed(sheet.names, 30)}. Call it rt.`);
    this.assign("rt", (this.time = candidates[0]));
    if (!byName || candidates.length > 1)
      this.doubt(
        "columns",
        `${this.time} is taken for the response time${candidates.length > 1 ? `; it could also be ${listed(candidates.slice(1))}` : ", by its values"}.`,
      );
    this.data.unit = likelyUnit(
      this.numbers(this.time)
        .map(Math.abs)
        .filter((time) => time > 0),
    );
  }

  private leaveOutRows(): void {
    for (const name of this.unused()) {
      const tally = this.tally(name);
      const flags = /^(is)?(outlier|censor|censored|exclude|excluded|practice|training|warmup)$/.test(nameKey(name));
      const kept = tally.find(({ value }) => /^(0|no|n)$/.test(codeKey(value)));
      const practice = tally.find(({ value }) => /^(practice|training|warm-?up)$/i.test(value));
      const trial =
        /^(trialtype|task|trialpart|testpart|phase)$/.test(nameKey(name)) &&
        tally.find(({ value }) => /^(response|test|trial)$/i.test(value));
      const [keep, drop] = [(flags && tally.length === 2 && kept) || trial, practice];
      const [value, operator] = keep ? [keep.value, "=="] : [drop?.value, "!="];
      if (value === undefined || tally.length < 2) continue;
      const literal = /^(true|false|\d+)$/i.test(value) ? value.toUpperCase() : printExpression(text(value));
      this.used.add(name);
      this.filter(
        `${quoted(name)} ${operator} ${literal}`,
        `Column ${name} seems to mark rows that are not to be analysed.`,
      );
    }
  }

  private findSubject(): void {
    const groups = (name: string): boolean => {
      const count = this.sheet.distinct(name, Infinity).length;
      return count > 0 && count <= Math.max(1, this.sheet.rows.length / 2);
    };
    const candidates = usualColumns("subject", this.unused()).flat().filter(groups);
    if (candidates.length === 0)
      return this.doubt(
        "columns",
        "No column seems to name the subject, so each file is one subject. If one does, add it as subject.",
      );
    const [subject] = candidates;
    const group = this.unused().find((name) => nameKey(name) === "group");
    const pairs =
      group === undefined ? 0 : new Set(Array.from(this.sheet.values([group, subject])).filter(Boolean)).size;
    const nested = group !== undefined && pairs > this.sheet.distinct(subject, Infinity).length;
    this.assign("subject", ...(nested ? [group, subject] : [subject]));
    if (nested)
      this.doubt(
        "columns",
        `The same ${subject} occurs in more than one ${group}; they are taken for different subjects.`,
      );
    if (candidates.length > 1)
      this.doubt("columns", `${subject} is taken for the subject; it could also be ${listed(candidates.slice(1))}.`);
  }

  private findResponses(): Pick<Proposal, "responses" | "correct"> {
    const outcomes = { responses: ["correct", "error"] };
    const stem = this.time.slice(0, this.time.lastIndexOf(".") + 1);
    const near = this.unused().filter(
      (name) => (!name.includes(".") || name.startsWith(stem)) && this.tally(name).length > 0,
    );
    const given = usualColumns("response", near).flat();
    for (const name of [...usualColumns("accuracy", near).flat(), ...usualColumns("error", near).flat(), ...given]) {
      const codes = accuracyCodes(
        playsRole("accuracy", name) ? "accuracy" : playsRole("error", name) ? "error" : "words",
      );
      const tally = this.tally(name);
      const [right, wrong] = [0, 1].map((index) => tally.filter(({ value }) => codes.indexOf(value) === index));
      if (right.length === 0 || (wrong.length === 0 && tally.length > 1)) continue;
      if ((wrong[0]?.rows ?? 0) > right[0].rows)
        this.doubt(
          "responses",
          `By its name, column ${name} says that most responses are errors. Are the codes the other way round?`,
        );
      this.useCodes(
        name,
        [right, wrong].map((some) => some.map(({ value }) => value)),
        outcomes.responses,
      );
      return outcomes;
    }
    const name =
      given[0] ??
      near.find(
        (one) => this.tally(one).length === 2 && this.tally(one).every(({ value }) => /^[01]$/.test(codeKey(value))),
      );
    if (name === undefined) return this.signedTimes();
    if (given.length === 0) this.doubt("columns", `${name} is taken for the response, since it holds 0 and 1.`);
    return this.givenResponses(name) ?? outcomes;
  }

  private signedTimes(): Pick<Proposal, "responses"> {
    if (!this.numbers(this.time).some((time) => time < 0))
      throw this.sheet.fault(
        `No column looks like responses among ${listed(this.sheet.names, 30)}. Call it response, or correct if 1 means correct.`,
      );
    this.data.coding = "sign";
    this.doubt("coding", "There is no column of responses, so a negative time is taken for an error.");
    return { responses: ["correct", "error"] };
  }

  /** Undefined if they are turned into correct and error. */
  private givenResponses(name: string): Pick<Proposal, "responses" | "correct"> | undefined {
    const tally = this.tally(name);
    const frequent = tally
      .filter(({ rows }, i) => i < 2 || rows > 0.02 * this.sheet.rows.length)
      .map(({ value }) => value);
    const keys = new Set(frequent.map(codeKey));
    const stimulus = this.unused().find((other) => {
      const levels = this.tally(other);
      const named = keys.has("0") || keys.has("1") ? /stim|target|corr|truth|^s$/i.test(other) : true;
      return (
        other !== name && named && levels.length === keys.size && levels.every(({ value }) => keys.has(codeKey(value)))
      );
    });
    if (stimulus === undefined) {
      const [first, second] = frequent;
      this.doubt(
        "responses",
        `Nothing says what the codes of ${name} mean. ${first}, the most frequent, is taken for correct. If they are choices, rename the responses and add the stimulus as a factor.`,
      );
      return void this.useCodes(name, [[first], second === undefined ? [] : frequent.slice(1)], ["correct", "error"]);
    }
    this.used.add(stimulus);
    this.doubt("columns", `${stimulus} is taken for the correct response, since it has the same values as ${name}.`);
    if (frequent.length > 2 && this.needs.anyResponses) {
      this.useCodes(
        name,
        frequent.map((value) => [value]),
        frequent,
      );
      this.factors.set("stimulus", frequent);
      this.assign("stimulus", stimulus);
      return {
        responses: frequent,
        correct: { by: ["stimulus"], levels: Object.fromEntries(frequent.map((value) => [value, value])) },
      };
    }
    this.leaveOutOthers(name, frequent);
    this.used.add(name);
    this.assign("response", this.derive("accuracy", `${quoted(name)} == ${quoted(stimulus)}`));
    this.data.responses = { correct: ["1"], error: ["0"] };
    return undefined;
  }

  private useCodes(name: string, codes: string[][], responses: readonly string[]): void {
    this.assign("response", name);
    this.data.responses = Object.fromEntries(
      responses.flatMap((response, i) => (codes[i].length > 0 ? [[response, codes[i]]] : [])),
    );
    this.leaveOutOthers(name, codes.flat());
  }

  private leaveOutOthers(name: string, codes: readonly string[]): void {
    const known = new Set(codes.map(codeKey));
    const others = this.tally(name).filter(({ value }) => !known.has(codeKey(value)));
    if (others.length === 0) return;
    const values = others.map(({ value }) => (Number.isNaN(toNumber(value)) ? printExpression(text(value)) : value));
    const rows = counted(
      others.reduce((sum, one) => sum + one.rows, 0),
      "row",
    );
    this.filter(
      `!isin(${quoted(name)}, ${values.join(", ")})`,
      `Column ${name} also holds ${listed(values)} (${rows}), whose meaning is unknown.`,
    );
  }

  private findFactor(factor: string, levels: readonly string[]): void {
    const codes = new Codes(levels, undefined, "", levelSynonyms);
    const matched = (name: string): string[] =>
      this.tally(name)
        .map(({ value }) => value)
        .filter((value) => codes.indexOf(value) >= 0);
    const sized = this.unused().filter((name) => this.tally(name).length === levels.length);
    const plain = this.unused().find((name) => matched(name).length > 0);
    const name = plain ?? sized.find((one) => /^(cond|comp|cong)/i.test(one)) ?? sized[0];
    if (name === undefined)
      throw this.sheet.fault(
        `This model needs a factor with the levels ${listed(levels)}, and no column of ${listed(this.sheet.names, 30)} has such values.`,
      );
    this.factors.set(factor, [...levels]);
    this.assign(factor, name);
    let byLevel = levels.map((_, i) => matched(name).filter((value) => codes.indexOf(value) === i));
    if (plain === undefined) {
      const column = this.sheet.values([name]);
      const speed = (value: string): number =>
        medianOf(this.numbers(this.time, (row) => codeKey(column[row] ?? "") === codeKey(value)));
      byLevel = this.tally(name)
        .map(({ value }) => [value])
        .sort(([a], [b]) => speed(a) - speed(b));
      this.doubt(
        "levels",
        `Nothing says which trials are ${levels.join(" and which ")}. Column ${name} is taken for it, with its faster value as ${levels[0]}.`,
      );
    }
    if (byLevel.some((values, i) => values.some((value) => value !== levels[i])))
      this.data.levels = {
        ...this.data.levels,
        [factor]: Object.fromEntries(
          levels.flatMap((level, i) => (byLevel[i].length > 0 ? [[level, byLevel[i]]] : [])),
        ),
      };
    this.leaveOutOthers(name, byLevel.flat());
  }

  private findCovariates(): void {
    for (const { name, value, unit } of this.needs.covariates) {
      const column = name.length > 2 ? this.sheet.find(name) : undefined;
      if (column === undefined || this.used.has(column)) continue;
      const scale = unit === "s" && this.data.unit === "ms" ? " / 1000" : "";
      const fallback = printExpression({ kind: "number", value: value ?? NaN });
      this.used.add(column);
      this.factors.set(name, []);
      this.assign(
        name,
        this.derive(`${name}_value`, `if(missing(${quoted(column)}), ${fallback}, ${quoted(column)}${scale})`),
      );
      this.doubt(
        "derive",
        `Column ${column} is taken for the model's ${name}${scale && " in milliseconds"}, and for ${fallback} where it is empty.`,
      );
      // A model with an event that may never come expects trials without a response.
      if (value === Infinity) this.data.timeouts = { deadline: Infinity };
    }
  }

  private checkTimes(): void {
    const times = this.numbers(this.time);
    const unit = this.data.unit ?? "s";
    const impossible =
      this.data.coding === "sign" ? times.filter((time) => time === 0) : times.filter((time) => time <= 0);
    const marks = [...new Set([...impossible, ...standIns(times, unit)])];
    if (marks.length > 5) this.data.trim = [0, Infinity];
    else if (marks.length > 0) this.data.timeouts = { ...this.data.timeouts, codes: marks.map(String) };
    if (marks.length > 0)
      this.doubt(
        marks.length > 5 ? "trim" : "timeouts",
        `${this.time} holds ${listed(marks, 5)}, which cannot be response times. If those trials timed out, give timeouts a deadline in seconds.`,
      );
    const pile = pileAtEnd(times.filter((time) => !marks.includes(time)));
    if (!pile) return;
    this.data.timeouts = { ...this.data.timeouts, deadline: unit === "ms" ? pile.time / 1000 : pile.time };
    this.doubt(
      "timeouts",
      `${counted(pile.count, "trial")} end at exactly ${pile.time} ${unit}, which is taken for a deadline.`,
    );
  }
}
