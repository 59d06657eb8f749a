// The result file: a verb's output with all that is needed to report on it, compare it or repeat it.
import { InputError, type CellTrials, type Registry } from "@firstpass/core";
import type { Trials } from "@firstpass/data";
import { checkResult, checkSpec, Source, type Spec } from "@firstpass/spec";
import { openStudy, type Study } from "./study.ts";
import { version } from "./version.ts";

export const resultVersion = 1;

export interface Result<Output = object> {
  readonly firstpass: "result";
  /** The format version. */
  readonly version: number;
  readonly verb: string;
  readonly spec: Spec;
  readonly seed: number;
  readonly versions: { readonly firstpass: string; readonly plugins: readonly string[] };
  readonly output: Output;
  /** The trials that were analysed, and their fingerprint. */
  readonly data?: Trials;
}

export function resultOf<Output>(study: Study, verb: string, output: Output): Result<Output> {
  const { spec, seed, registry, trials } = study;
  const versions = { firstpass: version, plugins: registry.plugins.map(({ name }) => name) };
  return { firstpass: "result", version: resultVersion, verb, spec, seed, versions, output, data: trials };
}

/** JSON has no infinity, but 1e999 is valid JSON that readers take for it. NaN becomes null. */
export function printResult(result: Result<unknown>): string {
  const text = JSON.stringify(result, (_, value: unknown) => {
    if (value === Infinity || value === -Infinity) return { "\0": Math.sign(value) };
    return value instanceof Float64Array || value instanceof Int32Array ? Array.from(value) : value;
  });
  return `${text.replaceAll(/\{"\\u0000":(-?1)\}/g, "$1e999")}\n`;
}

export function parseResult(text: string, file: string): Result {
  const stored = parseJson(text);
  if (stored?.firstpass !== "result")
    throw new InputError("This is not a whole result file. Write one with --out result.json.", { file });
  if (stored.version > resultVersion)
    throw new InputError(`Its format version, ${stored.version}, is newer than this release. Update firstpass.`, {
      file,
    });
  const source = new Source(file);
  const result = { ...stored, spec: checkSpec(stored.spec, source) };
  checkResult(result, source);
  return { ...result, data: result.data && reviveTrials(result.data) };
}

function parseJson(text: string): Result | undefined {
  try {
    return JSON.parse(text) as Result;
  } catch {
    return undefined;
  }
}

function reviveTrials(trials: Trials): Trials {
  const revive = (cell: CellTrials): CellTrials => ({
    ...cell,
    times: cell.times.map((times) => Float64Array.from(times)),
    rows: cell.rows.map((rows) => Int32Array.from(rows)),
    timeouts: Float64Array.from(cell.timeouts),
  });
  return { ...trials, subjects: trials.subjects.map((subject) => ({ ...subject, cells: subject.cells.map(revive) })) };
}

/** The study that a result came from. */
export function studyOf(result: Result<unknown>, registry: Registry, file?: string): Study {
  return openStudy({ spec: result.spec, trials: result.data, registry, source: new Source(file) });
}
