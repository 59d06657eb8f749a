import type { Ported, PortRequest } from "@firstpass/data";
import { Script } from "./script.ts";
import { portedModels } from "./to-ported.ts";

export { readPyddmDialect } from "./dialect.ts";

/** The models of a PyDDM script, the main one last. Nothing in it is run by Python. */
export function readPython(request: PortRequest): Ported[] {
  const script = new Script(request);
  script.run(request.text, request.file);
  return portedModels(script, request);
}
