// What a property is, and how one is run: seeded cases from each of its sources, and the first failure shrunk.
import fc from "fast-check";

/** A check's answer when a case is not one that it can judge, with the reason. */
export interface Skipped {
  readonly skipped: string;
}

export interface Property<Case = unknown> {
  /** A statement about the component. */
  readonly name: string;
  /** The cases are shared evenly among these, with one at least for each. A case is plain JSON, to be printed. */
  readonly sources: readonly fc.Arbitrary<Case>[];
  /** What to report if no case could be judged, where that is a failure. */
  readonly unlessJudged?: string;
  /** The share of the usual number of cases that it gets, if each is slow. */
  readonly share?: number;
  /** With fewer cases than sources, some sources are left out; which ones follows from the name. */
  readonly sparse?: boolean;
  /** Throws if the statement is false. */
  check(sample: Case): Skipped | undefined | Promise<Skipped | undefined>;
}

export interface Finding {
  readonly property: string;
  readonly status: "passed" | "failed" | "not applicable";
  /** How many cases were judged, the failing one included. */
  readonly cases: number;
  /** For each reason, how many further cases could not be. */
  readonly skipped: Readonly<Record<string, number>>;
  readonly message?: string;
  /** The simplest failing case that was found. */
  readonly counterexample?: unknown;
}

export interface Depth {
  readonly runs: number;
  readonly seed: number;
}

/** A false statement, as opposed to an exception from the component. */
export class Violation extends Error {}

/** A sound component fails a test of its draws by chance at most this often. */
export const CHANCE = 1e-8;

/** The most simpler cases that are tried after a failure. */
const SHRINKS = 150;

export function demand(condition: boolean, message: string | (() => string)): asserts condition {
  if (!condition) throw new Violation(typeof message === "string" ? message : message());
}

/** Fails on NaN too. */
export function demandClose(found: number, expected: number, allowed: number, what: () => string): void {
  demand(
    found === expected || Math.abs(found - expected) <= allowed,
    () => `${what()}: ${shown(found)} against ${shown(expected)}, where they may differ by ${shown(allowed, 2)}`,
  );
}

export function shown(value: unknown, digits: number = 8): string {
  return typeof value === "number" ? String(Number(value.toPrecision(digits))) : fc.stringify(value).slice(0, 200);
}

export function messageOf(error: unknown): string {
  if (error instanceof Violation) return error.message;
  if (!(error instanceof Error)) return `it threw ${shown(error)}`;
  const place = /\(?((?:file:|\/)[^\s()]+:\d+):\d+\)?$/m.exec(error.stack ?? "")?.[1].replace(/^.*\//, "");
  return `it threw ${error.name}: ${error.message}${place && !place.startsWith("chunk-") ? ` (${place})` : ""}`;
}

/** Numbers from `least` to `most` in about a hundred steps, which shrink towards `plain`. */
export function between(
  least: number,
  most: number,
  plain: number = Math.min(Math.max(0, least), most),
): fc.Arbitrary<number> {
  return fc.integer({ min: least < plain ? -100 : 0, max: most > plain ? 100 : 0 }).map((percent) => {
    const value = plain + (percent / 100) * (percent < 0 ? plain - least : most - plain);
    return percent === 0 ? plain : Math.min(Math.max(Number(value.toPrecision(4)), least), most);
  });
}

/** Absent from most cases, and the first thing to go in shrinking. One case in `every` has it. */
export function sometimes<T>(arbitrary: fc.Arbitrary<T>, every: number = 3): fc.Arbitrary<T | undefined> {
  return fc.oneof(
    { withCrossShrink: true },
    { arbitrary: fc.constant(undefined), weight: every - 1 },
    { arbitrary, weight: 1 },
  );
}

/** The cases of `source` that are `wanted`; no source at all if there seem to be none. */
export function narrowed<T>(source: fc.Arbitrary<T>, wanted: (sample: T) => boolean, seed: number): fc.Arbitrary<T>[] {
  // A case on which the component throws is kept, so that a property reports it.
  const kept = (sample: T): boolean => {
    try {
      return wanted(sample);
    } catch {
      return true;
    }
  };
  const found = fc.sample(source, { seed, numRuns: 100, unbiased: true }).filter(kept);
  return found.length === 0 ? [] : [found.length < 2 ? fc.constant(found[0]) : source.filter(kept)];
}

export async function runProperty<Case>(property: Property<Case>, { runs, seed }: Depth): Promise<Finding> {
  const { name, sources, share = 1, sparse, unlessJudged } = property;
  const skipped = new Map<string, number>();
  let [cases, shrinks] = [0, -1];
  const judge = async (sample: Case): Promise<void> => {
    if (shrinks >= 0) return void (shrinks++ < SHRINKS && (await property.check(sample)));
    try {
      const reason = (await property.check(sample))?.skipped;
      if (reason === undefined) cases++;
      else skipped.set(reason, (skipped.get(reason) ?? 0) + 1);
    } catch (error) {
      [cases, shrinks] = [cases + 1, 0];
      throw error;
    }
  };
  const finding = (status: Finding["status"]): Finding => ({
    property: name,
    status,
    cases,
    skipped: Object.fromEntries(skipped),
  });
  const numRuns = Math.ceil((runs * share) / sources.length);
  for (const [i, source] of sources.entries()) {
    if (sparse && (i + name.length) % sources.length >= runs * share) continue;
    const run = await fc.check(fc.asyncProperty(source, judge), { seed: seed + 7919 * i, numRuns, unbiased: true });
    if (run.failed)
      return { ...finding("failed"), message: messageOf(run.errorInstance), counterexample: run.counterexample?.[0] };
  }
  if (cases > 0) return finding("passed");
  return unlessJudged ? { ...finding("failed"), message: unlessJudged } : finding("not applicable");
}
