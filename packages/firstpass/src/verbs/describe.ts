import { describeStudy, type Description } from "@firstpass/analysis/describe";
import { describeSettingNames, type DescribeSettings } from "@firstpass/analysis/describe/settings";
import { open } from "../open.ts";
import type { ModelInput, ModelOptions } from "../options.ts";

export interface DescribeOptions extends ModelOptions, DescribeSettings {}

/** Means, quantiles, conditional accuracy and delta functions: of the trials, and of the model where it has values. */
export async function describe(model: ModelInput, options: DescribeOptions = {}): Promise<Description> {
  return describeStudy(await open(model, options, { also: describeSettingNames }), options);
}
