// Decides what each row of one table is: a trial, a timeout, or something to leave out.
import type { DataSpec } from "@firstpass/spec";
import type { Column, Value } from "../table.ts";
import type { TrialDesign } from "../trials.ts";
import { codeKey, counted, shown, toNumber } from "../values.ts";
import type { Cell, Collector } from "./collector.ts";
import { factorColumns, subjectColumns, timeColumn } from "./columns.ts";
import type { Factor } from "./labels.ts";
import type { Log } from "./log.ts";
import { correctResponse, responseCoding, unknownCodeAdvice, type ResponseCoding } from "./responses.ts";
import type { Sheet } from "./sheet.ts";
import { checkStandIns, checkUnit, declareAdvice, pileAtEnd, type TimeColumn } from "./times.ts";
import { accuracyWords, namesMilliseconds, playsRole } from "./usual-names.ts";

/** What all the tables of one reading share. */
export interface Context {
  readonly data: DataSpec;
  readonly design: TrialDesign;
  readonly factors: readonly Factor[];
  readonly collector: Collector;
  readonly log: Log;
}

export const rules = {
  notTrial: "not a trial (no condition or subject, and no response)",
  noResponse: "no response",
  noTime: "a response without a time",
} as const;

/** Response indices for a missing value and for one of data.timeouts.codes. */
const [absent, timedOut] = [-1, -2];

export class SheetReader {
  private readonly sheet: Sheet;
  private readonly context: Context;
  private readonly time: TimeColumn;
  private readonly coding: ResponseCoding;
  private readonly columns: {
    time: Column;
    response?: Column;
    pressed?: Column;
    subject?: Column;
    factors: (Column | undefined)[];
  };
  private readonly timeoutCodes: ReadonlySet<string>;
  private readonly responseIndices = new Map<string | number, number>();
  /** Each subject's first positive times, trimmed or not, in the file's unit. They are enough to tell the unit. */
  private readonly timesBySubject = new Map<string, number[]>();
  /** For each row, its time in the file's unit if it was kept as a response, and otherwise 0; and its response code. */
  private readonly kept: { times: Float64Array; codes: Int32Array };

  constructor(sheet: Sheet, context: Context) {
    const { data, design, factors, log } = context;
    this.sheet = sheet;
    this.context = context;
    this.kept = { times: new Float64Array(sheet.table.rows), codes: new Int32Array(sheet.table.rows) };
    this.timeoutCodes = new Set(data.timeouts?.codes?.map(codeKey));
    const name = timeColumn(sheet, data);
    this.time = { sheet, name, unit: data.unit ?? (namesMilliseconds(name) ? "ms" : "s"), stated: !!data.unit };
    const ofFactors = factors.map((factor) =>
      sheet.table.set !== undefined && factor.name === data.sets?.factor
        ? []
        : factorColumns(sheet, data, factor.name, factor.codes),
    );
    this.coding = responseCoding(sheet, data, design, name, ofFactors.flat());
    const subject = subjectColumns(sheet, data, []);
    const values = (names: readonly string[]): Column | undefined =>
      names.length > 0 ? sheet.values(names) : undefined;
    this.columns = {
      time: sheet.values([name], true),
      response: values(this.coding.columns),
      pressed: values(this.coding.pressed === undefined ? [] : [this.coding.pressed]),
      subject: values(subject),
      factors: ofFactors.map(values),
    };
    log.notes.add(`Response times: column ${name}, in ${this.time.unit === "s" ? "seconds" : "milliseconds"}.`);
    if (subject.length > 0) log.notes.add(`Subjects: column ${subject.join(" and ")}.`);
    else if (!data.columns?.subject)
      for (const blank of sheet.names.filter((one) => playsRole("subject", one) && sheet.distinct(one, 1).length === 0))
        log.warnings.add(`Column ${blank} is empty, so it does not tell subjects apart.`);
    ofFactors.forEach(
      (names, i) => names.length > 0 && log.notes.add(`Factor ${factors[i].name}: column ${names.join(" and ")}.`),
    );
  }

  get hasSubjects(): boolean {
    return this.columns.subject !== undefined;
  }

  /** `firstRow` is the number of rows in the tables before this one. */
  read(firstRow: number, fileSubject: string): void {
    for (const row of this.sheet.rows) this.readRow(row, firstRow, fileSubject);
    checkUnit(this.time, [...this.timesBySubject.values()].flat());
    if (this.timesBySubject.size > 1)
      for (const [subject, times] of this.timesBySubject) if (times.length >= 5) checkUnit(this.time, times, subject);
    checkStandIns(this.time, this.kept.times);
    if (this.context.data.timeouts?.deadline === undefined) this.checkDeadline();
    this.noteCoding();
  }

  private readRow(row: number, firstRow: number, fileSubject: string): void {
    const { data, design, factors, collector, log } = this.context;
    const { columns } = this;
    const subject = columns.subject ? columns.subject[row] : fileSubject;
    const unanswered = columns.time[row] === null || columns.response?.[row] === null;
    const lacking = columns.factors.findIndex((column) => column?.[row] === null);
    if (unanswered && (subject === null || lacking >= 0)) return log.leaveOut(rules.notTrial);
    if (lacking >= 0) return log.leaveOut(`no value for ${factors[lacking].name}`);
    if (subject === null)
      throw this.sheet.fault("This trial has no subject. Fill it in, or leave such rows out with data.filter.", row);

    const signed = this.timeAt(row);
    const written = columns.response ? signed : Math.abs(signed);
    const seconds = this.time.unit === "ms" ? written / 1000 : written;
    const code = columns.response ? this.responseAt(row) : signed < 0 ? 1 : 0;
    const { deadline = Infinity, drop } = data.timeouts ?? {};
    const marked = code === timedOut || this.isTimeoutCode(columns.time[row]);
    const unpressed =
      code === 1 &&
      columns.pressed !== undefined &&
      (columns.pressed[row] === null || this.isTimeoutCode(columns.pressed[row]));
    const right = code === 0 && this.coding.judged;
    if (right && !marked && Number.isNaN(seconds)) return log.leaveOut(rules.noTime);
    if (code >= 0 && !marked && !unpressed && written > 0) this.noteTime(String(subject), written);

    const silent =
      code === absent || unpressed || Number.isNaN(seconds) || (seconds === 0 && data.timeouts !== undefined && !right);
    if (marked || silent || seconds >= deadline) {
      // A timeout that a code marks may carry the time waited; any other needs the deadline.
      const logged = code === timedOut && !this.isTimeoutCode(columns.time[row]) && seconds > 0 ? seconds : undefined;
      const waited = data.timeouts?.deadline ?? logged;
      if (drop || waited === undefined) return log.leaveOut(rules.noResponse);
      // A response that is missing though it came well before the deadline was lost, not late.
      if (code === absent && seconds > 0 && seconds < 0.9 * waited && waited < Infinity)
        return log.leaveOut("a time without a response");
      return void collector.bin(String(subject), this.cellAt(row)).timeouts.push(waited);
    }

    const trimmed = data.trim !== undefined && !(seconds > data.trim[0] && seconds < data.trim[1]);
    if (!trimmed && !(seconds > 0 && seconds < Infinity)) {
      const sign = written < 0 ? " If the sign gives the response, set data.coding: sign." : "";
      throw this.sheet.fault(
        `${this.time.name} is ${written}, which is no response time. ${declareAdvice(written)}${sign}`,
        row,
      );
    }
    const cell = this.cellAt(row);
    const bin = collector.bin(String(subject), cell);
    bin.swapped = this.coding.accuracy && (cell.correct ??= correctResponse(design, cell.levels)) === 1;
    const response = bin.swapped ? 1 - code : code;
    if (trimmed) {
      bin.trimmed[response]++;
      return log.leaveOut(
        seconds <= (data.trim?.[0] ?? 0)
          ? `trim: ${data.trim?.[0]} s or faster`
          : `trim: ${data.trim?.[1]} s or slower`,
      );
    }
    bin.times[response].push(seconds);
    bin.rows[response].push(firstRow + row);
    this.kept.times[row] = written;
    this.kept.codes[row] = code;
  }

  private noteTime(subject: string, time: number): void {
    let times = this.timesBySubject.get(subject);
    if (!times) this.timesBySubject.set(subject, (times = []));
    if (times.length < 100) times.push(time);
  }

  private isTimeoutCode(value: Value): boolean {
    return this.timeoutCodes.size > 0 && value !== null && this.timeoutCodes.has(codeKey(value));
  }

  /** In the file's unit; NaN if missing. */
  private timeAt(row: number): number {
    const value = this.columns.time[row];
    const time = toNumber(value);
    if (
      value === null ||
      !Number.isNaN(time) ||
      this.isTimeoutCode(value) ||
      /^(-+|[?–—]|n\.a\.|none)$/i.test(String(value))
    )
      return time;
    if (/^Inf(inity)?$/i.test(String(value))) return Infinity;
    const advice = String(value).startsWith("[")
      ? "A list of several times is not one trial; keep one of them."
      : "Correct it, or list it under data.missing or data.timeouts.codes.";
    throw this.sheet.fault(`${this.time.name} is ${shown(value)}, which is not a number. ${advice}`, row);
  }

  private responseAt(row: number): number {
    const value = this.columns.response?.[row] ?? null;
    if (value === null) return absent;
    const known = this.responseIndices.get(value);
    if (known !== undefined) return known;
    const index = this.coding.codes.indexOf(value);
    if (index < 0 && this.sheet.isMissing(value, true)) return absent;
    if (index < 0 && !this.isTimeoutCode(value))
      throw this.sheet.fault(
        `${shown(value)} in column ${this.coding.columns.join(" and ")} is no known response code. ${unknownCodeAdvice(this.sheet, this.coding)}`,
        row,
      );
    this.responseIndices.set(value, index < 0 ? timedOut : index);
    return index < 0 ? timedOut : index;
  }

  private cellAt(row: number): Cell {
    const indices = this.context.factors.map((factor, i) => {
      const value = this.columns.factors[i]?.[row] ?? this.sheet.table.set ?? "";
      const index = factor.indexOf(value);
      if (index < 0) throw this.sheet.fault(factor.unknownLevel(value), row);
      return index;
    });
    return this.context.collector.cell(indices);
  }

  /** Timeouts that were logged at the deadline would pass for very slow responses. */
  private checkDeadline(): void {
    const { times, codes } = this.kept;
    const pile = pileAtEnd(times);
    if (!pile) return;
    const seconds = this.time.unit === "ms" ? pile.time / 1000 : pile.time;
    const message =
      `${counted(pile.count, "trial")} end at exactly ${seconds} s, the longest time, so they look like timeouts. ` +
      `Say so with data: {timeouts: {deadline: ${seconds}}}, or give deadline: .inf if they are real responses.`;
    const allErrors = this.coding.judged && times.every((time, i) => time !== pile.time || codes[i] === 1);
    if (allErrors && this.sheet.table.lines) throw this.sheet.fault(message, times.indexOf(pile.time));
    this.context.log.warnings.add(message);
  }

  private noteCoding(): void {
    const { columns, codes, accuracy } = this.coding;
    const { design, log } = this.context;
    if (columns.length === 0)
      return void log.notes.add(`Responses: a positive time is ${codes.names[0]}, a negative one ${codes.names[1]}.`);
    const fixed = accuracy && typeof design.correct !== "object" ? correctResponse(design, {}) : undefined;
    const meanings = codes.names.flatMap((name, index) => {
      const values = [...this.responseIndices].filter((entry) => entry[1] === index).map(([value]) => String(value));
      const response = fixed === undefined ? name : design.responses[index === 0 ? fixed : 1 - fixed];
      const aside =
        accuracyWords[index === 0 ? "correct" : "error"].includes(response) || response === name
          ? ""
          : ` (${response})`;
      return values.length > 0 ? [`${values.sort().join(" or ")} is ${name}${aside}`] : [];
    });
    if (meanings.length > 0) log.notes.add(`Responses: column ${columns.join(" and ")}, where ${meanings.join(", ")}.`);
  }
}
