// What a comparison needs of a fit's or a posterior's output.
import { InputError } from "@firstpass/core";
import type { Fits } from "../fit/types.ts";
import type { Sample } from "../sample/types.ts";

/** One model's output, under the name that the comparison gives it. */
export interface Candidate {
  readonly name: string;
  readonly output: Fits | Sample;
  /** Of the trials, where the output itself does not hold it. */
  readonly fingerprint?: string;
  /** The cost's options, where they are known. */
  readonly costOptions?: string;
}

export interface SubjectEntry {
  readonly criteria: Readonly<Record<string, number | undefined>>;
  readonly converged: boolean;
}

export interface Entry {
  readonly name: string;
  readonly fingerprint: string;
  /** What was done, in words. Only like can be compared with like. */
  readonly method: string;
  /** For each subject. */
  readonly parameters: number;
  /** The criteria that it may hold, the default first. */
  readonly criteria: readonly string[];
  readonly subjects: ReadonlyMap<string, SubjectEntry>;
}

export function entryOf({ name, output, fingerprint, costOptions = "" }: Candidate): Entry {
  const print = fingerprint ?? (output as Partial<Fits> | undefined)?.fingerprint;
  const scope = (by: string): string => (by === "pooled" || by === "average" ? `by ${by}` : "by subject");
  if (print && "fits" in output && output.fits[0]?.cost && Array.isArray(output.free)) {
    const [{ cost: first, aic: likelihood }] = output.fits;
    return {
      name,
      fingerprint: print,
      method: `a fit ${scope(output.by)} with the cost ${first.name}${costOptions}`,
      parameters: output.free.length,
      criteria: likelihood === undefined ? ["cost"] : ["aic", "bic", "cost"],
      subjects: new Map(
        output.fits.map(({ subject, aic, bic, cost, converged }) => [
          subject,
          { criteria: { aic, bic, cost: cost.value }, converged },
        ]),
      ),
    };
  }
  if (print && "posterior" in output && Array.isArray(output.subjects)) {
    const sampled: Sample["subjects"] = output.subjects.filter(({ criteria }) => criteria);
    if (sampled.length === 0)
      throw new InputError(`${name} holds no DIC, BPIC or WAIC. Sample again without sample.criteria: false.`);
    return {
      name,
      fingerprint: print,
      method: `a posterior ${scope(output.by)}`,
      parameters: Object.keys(sampled[0].posterior).length,
      criteria: ["waic", "dic", "bpic"],
      subjects: new Map(
        sampled.map(({ subject, criteria, converged }) => [subject, { criteria: { ...criteria }, converged }]),
      ),
    };
  }
  throw new InputError(
    `${name} is not a result of fit or sample. Write one with firstpass fit MODEL --out result.json.`,
  );
}
