// Sorts trials by subject, cell and response as they come.
import { InputError, type CellTrials } from "@firstpass/core";
import { limits } from "../limits.ts";
import type { Trials } from "../trials.ts";
import { counted } from "../values.ts";
import { fingerprintOf, subjectFingerprint } from "./fingerprint.ts";
import type { Factor } from "./labels.ts";
import type { Log } from "./log.ts";

export interface Cell {
  readonly indices: readonly number[];
  readonly levels: Readonly<Record<string, string>>;
  /** The correct response, once a column of accuracies has needed it. */
  correct?: number;
}

/** One subject's trials in one cell, by response. */
export interface Bin {
  readonly times: number[][];
  readonly rows: number[][];
  readonly timeouts: number[];
  readonly trimmed: number[];
  /** The responses stand in the other order than the codes in the file. */
  swapped: boolean;
}

export class Collector {
  private readonly factors: readonly Factor[];
  private readonly responses: number;
  private readonly cells = new Map<string, Cell>();
  private readonly subjects = new Map<string, Map<Cell, Bin>>();

  constructor(factors: readonly Factor[], responses: number) {
    this.factors = factors;
    this.responses = responses;
  }

  cell(indices: readonly number[]): Cell {
    const key = indices.join();
    let cell = this.cells.get(key);
    if (cell) return cell;
    const levels = Object.fromEntries(this.factors.map((factor, i) => [factor.name, factor.levels[indices[i]]]));
    this.cells.set(key, (cell = { indices: [...indices], levels }));
    this.checkSize();
    return cell;
  }

  bin(subject: string, cell: Cell): Bin {
    let bins = this.subjects.get(subject);
    if (!bins) {
      this.subjects.set(subject, (bins = new Map()));
      this.checkSize();
    }
    let bin = bins.get(cell);
    if (!bin) bins.set(cell, (bin = this.emptyBin()));
    return bin;
  }

  finish(log: Log): Omit<Trials, "reading"> {
    const cells = [...this.cells.values()].sort(
      (a, b) => a.indices.map((index, i) => index - b.indices[i]).find((gap) => gap !== 0) ?? 0,
    );
    const empty = sorted(this.emptyBin());

    const subjects = [...this.subjects].flatMap(([name, bins]) => {
      if (![...bins.values()].some(hasTrials)) {
        log.warnings.add(`Subject ${name} has no trials left after trimming, and is left out.`);
        return [];
      }
      const trials = cells.map((cell) => {
        const bin = bins.get(cell);

        return bin ? sorted(bin) : empty;
      });
      return [{ name, cells: trials, fingerprint: subjectFingerprint([...bins.values()]) }];
    });

    return {
      factors: Object.fromEntries(this.factors.map(({ name, levels }) => [name, levels])),
      cells: cells.map((cell) => cell.levels),
      subjects,
      fingerprint: fingerprintOf(subjects),
    };
  }

  private emptyBin(): Bin {
    const lists = (): number[][] => Array.from({ length: this.responses }, () => []);
    return {
      times: lists(),
      rows: lists(),
      timeouts: [],
      trimmed: Array<number>(this.responses).fill(0),
      swapped: false,
    };
  }

  private checkSize(): void {
    const sizes = (): string =>
      this.factors.map(({ name, levels }) => `${name} has ${levels.length} levels so far`).join(", ");
    if (this.cells.size > limits.designCells)
      throw new InputError(
        `The data have more than ${limits.designCells} design cells: ${sizes()}. Is a factor really a continuous measure?`,
      );
    if (Math.max(this.cells.size, 20) * this.subjects.size > limits.subjectCells)
      throw new InputError(
        `${this.subjects.size} subjects with ${counted(this.cells.size, "design cell")} are past the limit. Check data.columns.subject, or fit the subjects in parts.`,
      );
  }
}

const hasTrials = (bin: Bin): boolean => bin.timeouts.length > 0 || bin.times.some((times) => times.length > 0);

function sorted({ times, rows, timeouts, trimmed }: Bin): CellTrials {
  const orders = times.map((list) => list.map((_, i) => i).sort((a, b) => list[a] - list[b]));
  return {
    times: orders.map((order, response) => new Float64Array(order.map((i) => times[response][i]))),
    rows: orders.map((order, response) => new Int32Array(order.map((i) => rows[response][i]))),
    timeouts: new Float64Array(timeouts).sort(),
    trimmed,
  };
}
