import { InputError } from "@firstpass/core";
import type { Ported, PortRequest } from "@firstpass/data";
import { Interpreter } from "./interpreter.ts";
import { refusal } from "./journal.ts";
import type { RPackage, ScriptModel } from "./package.ts";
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
  const r = await run(request, packages, false);
  const models = [...r.journal.used].flatMap((owner) =>
    portAll(r, owner).map((model) => ({ ...model, source: owner.name })),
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
  return models
    .toSorted((a, b) => (r.journal.used.size > 1 ? (a.order ?? 0) - (b.order ?? 0) : 0))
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

function portAll(r: Interpreter, owner: RPackage): ScriptModel[] {
  r.renewSteps();
  try {
    return owner.port(r.journal.objects(owner), r);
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
