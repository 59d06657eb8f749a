import type { Reading } from "../trials.ts";

/** Gathers the account of a reading. A sentence that holds for many files stands once. */
export class Log {
  readonly notes: Set<string> = new Set();
  readonly warnings: Set<string> = new Set();
  private readonly leftOut = new Map<string, number>();

  leaveOut(rule: string, rows = 1): void {
    this.leftOut.set(rule, this.count(rule) + rows);
  }

  count(rule: string): number {
    return this.leftOut.get(rule) ?? 0;
  }

  reading(rows: number): Reading {
    const leftOut = [...this.leftOut].map(([rule, rows]) => ({ rule, rows }));
    const kept = leftOut.reduce((left, one) => left - one.rows, rows);
    return { rows, kept, notes: [...this.notes], leftOut, warnings: [...this.warnings] };
  }
}
