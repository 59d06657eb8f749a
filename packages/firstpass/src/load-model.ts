import { InputError, type Registry } from "@firstpass/core";
import { decodeText, type Ported } from "@firstpass/data";
import { checkSpec, readDocument, Source, type Spec } from "@firstpass/spec";
import { host } from "./host.ts";
import { isNamedContent, type ModelInput, type ModelOptions, type NamedContent } from "./options.ts";

export interface Loaded {
  readonly spec: Spec;
  readonly source: Source;
  /** If it came from a script or a dialect. */
  readonly ported?: Ported;
}

export function textOf(file: string | NamedContent): { name: string; text: string } {
  const { name, content } = typeof file === "string" ? { name: file, content: host.files.read(file) } : file;
  return { name, text: typeof content === "string" ? content : decodeText(content, name) };
}

export async function loadModel(model: ModelInput, options: ModelOptions, registry: Registry): Promise<Loaded> {
  void registry;
  const file = typeof model === "string" || isNamedContent(model) ? textOf(model) : undefined;
  if (options.model !== undefined)
    throw new InputError(`A spec holds one model, so there is no "${options.model}" to choose. Leave that option out.`);
  const { value, source } = file ? readDocument(file.text, file.name) : { value: model, source: new Source() };
  return { spec: checkSpec(value, source), source };
}
