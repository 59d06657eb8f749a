import { join } from "node:path";
import { expect } from "vitest";
import { check, port } from "../../packages/cli/src/node.ts";
import { scratch } from "./command.ts";

/** The path of a script or document, in a scratch folder with the other files. */
export const written = (text, files = {}, name = "analysis.R") => join(scratch({ ...files, [name]: text }), name);

export const specOf = async (text, files, options) => (await port(written(text, files), options)).spec;

export const documentOf = (document, files) => written(JSON.stringify(document, null, 1), files, "model.json");

/** Expects a refusal that matches, at this line. */
export async function expectRefusal(file, pattern, line) {
  const error = await check(file).then(
    () => new Error("It was accepted."),
    (thrown) => thrown,
  );
  expect(error.message).toMatch(pattern);
  expect(error.place.line).toBe(line);
}
