import { InputError, type Place } from "@firstpass/core";

/** A step of the evaluator costs about as much time as this many operations on a column's values. */
export const stepCost = 100;
const allowance = 50_000_000;
/** The cost of an item of a list, which is slower to make than a value of a column. */
export const itemCost = 20;

/**
 * Bounds the time and memory of a script. One script is read at a time, from start to end, so a single account serves
 * every value without each having to carry it.
 */
export const budget: { left: number; place: Place } = { left: allowance, place: {} };

export function resetBudget(): void {
  budget.left = allowance;
}

/** Real data earn the work of cleaning them, row by row and participant by participant. */
export function earn(rows: number): void {
  budget.left = Math.min(budget.left + 3000 * rows, 2e9);
}

export function spend(operations: number): void {
  if ((budget.left -= operations) >= 0) return;
  throw new InputError(
    "The script takes too many steps to follow. Does a loop here never end? Remove what does not define the model or its data.",
    budget.place,
  );
}
