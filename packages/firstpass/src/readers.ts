// Which adapter reads which file. Each loads only when it is needed.
import { suggest } from "@firstpass/core";
import type { Ported, PortRequest } from "@firstpass/data";
import type { Source } from "@firstpass/spec";

const dialects = ["driftdm", "dmcfun", "ggdmc", "dstarm", "rtdists", "bmm", "pyddm", "fast-dm"];

type ScriptReader = (request: PortRequest) => Promise<Ported[]>;

async function readRScript(request: PortRequest): Promise<Ported[]> {
  const [{ readR }, { rPackages }] = await Promise.all([import("@firstpass/adapter-r"), import("./r-packages.ts")]);
  return readR(request, rPackages);
}

const scripts: readonly [RegExp, ScriptReader][] = [
  [/\.(r|rmd|qmd)$/i, readRScript],
  [/\.py$/i, async (request) => (await import("@firstpass/adapter-pyddm")).readPython(request)],
  [/\.ctl$/i, async (request) => (await import("@firstpass/adapter-fastdm")).readControl(request)],
];

/** Undefined for a spec. */
export function scriptReader(file: string): ScriptReader | undefined {
  return scripts.find(([ending]) => ending.test(file))?.[1];
}

/** Reads a document that states a model in another package's own argument names. */
export async function readDialect(
  document: { dialect: unknown },
  request: PortRequest,
  source: Source,
): Promise<Ported[]> {
  const [name, ...more] = [document.dialect].flat();
  if (typeof name !== "string" || more.length > 0)
    throw source.fault(["dialect"], `it must be one of ${dialects.join(", ")}.`);
  const dialect = name.toLowerCase().replace("-", "");
  if (dialect === "pyddm")
    return (await import("@firstpass/adapter-pyddm")).readPyddmDialect(document, request, source);
  if (dialect === "fastdm")
    return (await import("@firstpass/adapter-fastdm")).readFastdmDialect(document, request, source);
  const ported = await (await import("./r-packages.ts")).readDocumentOfR(document, request, source);
  if (ported) return ported;
  throw source.fault(["dialect"], `there is no dialect "${dialect}". ${suggest(dialect, dialects)}`);
}
