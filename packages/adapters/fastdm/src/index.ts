import { suggest } from "@firstpass/core";
import type { Ported, PortRequest } from "@firstpass/data";
import { Source } from "@firstpass/spec";
import { commandNames, parameterNames, readCommands, splitCommands, type Command } from "./control.ts";
import { portControl } from "./to-ported.ts";

/** The one model of a fast-dm control file. */
export function readControl(request: PortRequest): Ported[] {
  return [portControl(readCommands(splitCommands(request.text, request.file), request.file), request)];
}

/** The same from a YAML or JSON document with a key for each command; `set` and `depends` map parameters to their words. */
export function readFastdmDialect(
  document: unknown,
  request: PortRequest,
  source: Source = new Source(request.file),
): Ported[] {
  const wordsOf = (value: unknown, split: boolean): string[] =>
    [value].flat().flatMap((word) => {
      const text = typeof word === "object" ? JSON.stringify(word) : String(word);
      return split ? text.trim().split(/\s+/) : text;
    });
  const commands = Object.entries(document ?? {}).flatMap(([name, value]): Command[] => {
    if (name === "dialect" || (typeof value === "object" && Object.keys(value ?? {}).length === 0)) return [];
    const placeOf = (...path: (string | number)[]): Command["place"] => source.fault(path, "").place;
    if (parameterNames.some((one) => one === name))
      return [{ words: ["set", name, ...wordsOf(value, true)], place: placeOf(name) }];
    if (!commandNames.includes(name))
      throw source.fault([name], `fast-dm has no such command. ${suggest(name, commandNames)}`);
    if (name !== "set" && name !== "depends")
      return [{ words: [name, ...wordsOf(value, name === "format")], place: placeOf(name) }];
    const lines = [value].flat();
    if (lines.every((line) => typeof line === "string"))
      return lines.map((line, i) => ({ words: [name, ...wordsOf(line, true)], place: placeOf(name, i) }));
    if (typeof value !== "object" || Array.isArray(value))
      throw source.fault(
        [name],
        `write it as ${name}: {${name === "set" ? "zr: 0.5" : "v: [stimulus]"}}. R's writers drop a vector's names, so use list().`,
      );
    return Object.entries(value as object).map(([parameter, words]) => ({
      words: [name, parameter, ...wordsOf(words, true)],
      place: placeOf(name, parameter),
    }));
  });
  // Without data, the order of the columns is of no concern.
  if (!commands.some(({ words }) => /^(format|load|depends)$/.test(words[0])) && !request.data?.length)
    commands.push({ words: ["format", "RESPONSE", "TIME"], place: { file: request.file } });
  return [portControl(readCommands(commands, request.file), request)];
}
