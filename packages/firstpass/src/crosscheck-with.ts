// Adds other packages to a crosscheck, by running the scripts that `export` writes.
import { withRow, type Crosscheck } from "@firstpass/analysis/crosscheck/table";
import type { Study } from "@firstpass/analysis/study";
import { ComputeError, InputError } from "@firstpass/core";
import { host } from "./host.ts";
import { exportRequest, targetOf } from "./writers.ts";

/** Each package is allowed the error of its own method, unless `within` is given. */
export async function withPackages(
  study: Study,
  comparison: Crosscheck,
  names: readonly string[],
  within?: number,
): Promise<Crosscheck> {
  const { times, conditions, responses } = comparison;
  // All are written before any runs, so that what cannot be expressed is refused at once.
  const scripts = await Promise.all(
    [...new Set(names.map(targetOf))].map(async (target) => {
      const request = exportRequest(study, target, () => {});
      return { target, ...(await target.load())({ ...request, trials: undefined, times }) };
    }),
  );
  let all = comparison;
  for (const { target, script, differences, error } of scripts) {
    if (!host.runScript)
      throw new InputError(
        `${target.name} cannot be run here, since it needs ${target.language}. Use the command, or Node.`,
      );
    const values = (await host.runScript(target, script)).trim().split(/\s+/).map(Number);
    if (values.length !== conditions.length * responses.length * times.length)
      throw new ComputeError(`${target.name} did not give a CDF for every condition, response and time.`);
    const cdfs = conditions.map(() => responses.map(() => values.splice(0, times.length)));
    all = withRow(all, { name: target.name, cdfs, error }, within ?? Math.max(error, comparison.within));
    const reasons = all.rows.at(-1)?.agrees ? [] : differences;
    all = { ...all, warnings: [...all.warnings.filter((one) => !one.startsWith("Only ")), ...reasons] };
  }
  return all;
}
