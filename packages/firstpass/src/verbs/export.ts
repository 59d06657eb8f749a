import { open } from "../open.ts";
import type { ModelInput, ModelOptions } from "../options.ts";
import { exportRequest, targetOf } from "../writers.ts";

export interface ExportOptions extends ModelOptions {
  /** driftdm, dmcfun, ggdmc, rtdists or pyddm. */
  readonly to: string;
  /** The CSV file beside the script that it reads the trials from. Without one, the trials stand in the script. */
  readonly trialsFile?: string;
}

export interface Export {
  /** The package, as its authors spell it. */
  readonly target: string;
  readonly language: "R" | "Python";
  readonly script: string;
  /** The files to save beside the script, by name. */
  readonly files: Readonly<Record<string, string>>;
  /** Where the package's results will differ from firstpass's. The script starts with them. */
  readonly differences: readonly string[];
  readonly warnings: readonly string[];
}

/** Writes a model as a script for another package. Throws an InputError for what that package cannot express. */
export async function exportScript(model: ModelInput, options: ExportOptions): Promise<Export> {
  const target = targetOf(options?.to);
  const study = await open(model, options, { also: ["to", "trialsFile"] });
  const warnings = study.missingData && !study.trials ? [`The script has no trials. ${study.missingData}`] : [];
  const request = exportRequest(study, target, (warning) => warnings.push(warning));
  const { trialsFile: file } = options;
  const { script, csv, differences } = (await target.load())({
    ...request,
    trials: request.trials && { ...request.trials, file },
  });
  const files = file && csv ? { [file]: csv } : {};
  return { target: target.name, language: target.language, script: `${script}\n`, files, differences, warnings };
}
