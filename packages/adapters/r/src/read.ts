import { InputError } from "@firstpass/core";
import type { Ported, PortRequest } from "@firstpass/data";
import type { Source } from "@firstpass/spec";
import { Dialect } from "./dialect.ts";
import { Interpreter } from "./interpreter.ts";
import { refusal } from "./journal.ts";
import type { RPackage } from "./package.ts";
import { loadParser } from "./parse.ts";
import { explain, runScript } from "./script.ts";

async function run(request: PortRequest, packages: readonly RPackage[], printing: boolean): Promise<Interpreter> {
  const parse = await loadParser();
  const once = (replacements?: ReadonlyMap<string, readonly string[]>): { r: Interpreter; error?: unknown } => {
    const r = new Interpreter(request, packages, parse);
    r.output = printing ? [] : undefined;
    r.sources.replacements = replacements;
    try {
      runScript(r, request.file, request.text, r.global);
      return { r };
    } catch (error) {
      return { r, error };
    }
  };
  const first = once();
  // Which of several files DATA replaces can only be told once all have been named.
  const replacements = first.r.sources.reassign();
  const { r, error } = replacements ? once(replacements) : first;
  if (error) throw error;
  return r;
}

/** The models of an R, R Markdown or Quarto file, with the main one last. Throws an InputError if it has none. */
export async function readR(request: PortRequest, packages: readonly RPackage[]): Promise<Ported[]> {
  return portedOf(await run(request, packages, false));
}

/** The model of a document with `dialect: NAME`; undefined if none of the packages has that dialect. */
export async function readRDialect(
  document: { dialect: unknown },
  request: PortRequest,
  source: Source,
  packages: readonly RPackage[],
): Promise<Ported[] | undefined> {
  const name = String(document.dialect).toLowerCase();
  const owner = packages.find(
    (one) => one.dialect && [one.name, ...one.namespaces].some((label) => label.toLowerCase() === name),
  );
  if (!owner) return undefined;
  const r = new Interpreter(request, [owner], await loadParser());
  r.catalogue.attach(owner.namespaces.find((label) => label.toLowerCase() === name) ?? owner.namespaces[0]);
  const dialect = new Dialect(r, document, source);
  orRefuse(r, () => owner.dialect?.(dialect, r));
  dialect.finish();
  return portedOf(r);
}

function portedOf(r: Interpreter): Ported[] {
  const { request } = r;
  const { packages } = r.catalogue;
  const models = [...r.journal.used].flatMap((owner) =>
    orRefuse(r, () => owner.port(r.journal.objects(owner), r)).map((model) => ({ ...model, source: owner.name })),
  );
  if (models.length === 0) {
    const { firstUnfollowed } = r.journal;
    const hint = firstUnfollowed ? ` ${firstUnfollowed.reason}` : "";
    const names = packages.map(({ name }) => name).join(", ");
    throw new InputError(
      `The script defines no model of ${names}.${hint}`,
      firstUnfollowed?.place ?? { file: request.file },
    );
  }
  const skipped = skippedLines(r);
  // Each package ranks its own models.
  const isMixed = new Set(models.map(({ source }) => source)).size > 1;
  return models
    .toSorted((a, b) => (isMixed ? (a.order ?? 0) - (b.order ?? 0) : 0))
    .map(({ name, source, spec, tables, missingData, carried, differences }) => ({
      name,
      source,
      spec,
      tables,
      missingData,
      carried,
      skipped,
      differences,
    }));
}

/** What a script prints, for one that only calls distribution functions. Throws an InputError at a line it cannot compute. */
export async function evaluateR(request: PortRequest, packages: readonly RPackage[] = []): Promise<string> {
  const { output = [] } = await run(request, packages, true);
  return output.join("");
}

function orRefuse<T>(r: Interpreter, work: () => T): T {
  r.renewSteps();
  try {
    return work();
  } catch (error) {
    throw refusal(explain(r, error), r.place);
  }
}

function skippedLines(r: Interpreter): Ported["skipped"] {
  const lines = [...r.journal.skipped.values()].map(({ place: { file = "", line = 0 }, reason }) => ({
    line,
    text: r.journal.sources.get(file)?.[line - 1].trim() ?? "",
    reason: file === r.request.file ? reason : `In ${file}: ${reason}`,
  }));
  return lines.sort((a, b) => a.line - b.line);
}
