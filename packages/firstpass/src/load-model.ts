import { InputError, suggest, type Registry } from "@firstpass/core";
import { decodeText, type Files, type Ported, type PortRequest } from "@firstpass/data";
import { checkSpec, readDocument, Source, type Spec } from "@firstpass/spec";
import { host } from "./host.ts";
import { pathsOf } from "./load-trials.ts";
import { isNamedContent, type ModelInput, type ModelOptions, type NamedContent } from "./options.ts";
import { readDialect, scriptReader } from "./readers.ts";

export interface Loaded {
  readonly spec: Spec;
  readonly source: Source;
  /** If it came from a script or a dialect: the model that was taken, and the names of all. */
  readonly ported?: Ported;
  readonly models?: readonly string[];
}

export function textOf(file: string | NamedContent): { name: string; text: string } {
  const { name, content } = typeof file === "string" ? { name: file, content: host.files.read(file) } : file;
  return { name, text: typeof content === "string" ? content : decodeText(content, name) };
}

export async function loadModel(
  model: ModelInput,
  options: ModelOptions,
  registry: Registry,
  files: Files = host.files,
): Promise<Loaded> {
  const file = typeof model === "string" || isNamedContent(model) ? textOf(model) : undefined;
  const request: PortRequest = {
    ...{ file: file?.name ?? "spec", text: file?.text ?? "", files, functions: registry.all("functions") },
    ...{ data: pathsOf(options.data), keepOptimizer: options.keepOptimizer },
  };
  const readScript = file && scriptReader(file.name);
  if (readScript) return take(await readScript(request), request.file, options);

  const { value, source } = file ? readDocument(file.text, file.name) : { value: model, source: new Source() };
  if (typeof value === "object" && value !== null && "dialect" in value)
    return take(await readDialect(value, request, source), request.file, options);
  if (options.model !== undefined)
    throw new InputError(`A spec holds one model, so there is no "${options.model}" to choose. Leave that option out.`);
  return { spec: checkSpec(value, source), source };
}

function take(all: readonly Ported[], file: string, options: ModelOptions): Loaded {
  const models = all.map(({ name }) => name);
  const ported = options.model === undefined ? all.at(-1) : all.findLast(({ name }) => name === options.model);
  if (!ported)
    throw new InputError(`It has no model "${options.model}". ${suggest(options.model ?? "", models)}`, { file });
  if (options.model === undefined && all.length > 1)
    options.onWarning?.(
      `${file} holds ${all.length} models: ${models.join(", ")}. Taking ${ported.name}; --model chooses another.`,
    );
  const source = new Source(file);
  return { spec: checkSpec(ported.spec, source), source, ported, models };
}
