import { suggest } from "@firstpass/core";
import type { Ported, PortRequest } from "@firstpass/data";
import { Source } from "@firstpass/spec";
import { commandNames, readCommands, splitCommands, type Command } from "./control.ts";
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
    if (name === "dialect" || value === null || (Array.isArray(value) && value.length === 0)) return [];
    if (!commandNames.includes(name))
      throw source.fault([name], `fast-dm has no such command. ${suggest(name, commandNames)}`);
    const placeOf = (...path: string[]): Command["place"] => source.fault(path, "").place;
    if (name !== "set" && name !== "depends")
      return [{ words: [name, ...wordsOf(value, name === "format")], place: placeOf(name) }];
    if (typeof value !== "object" || Array.isArray(value))
      throw source.fault([name], `write it as ${name}: {${name === "set" ? "zr: 0.5" : "v: [stimulus]"}}.`);
    return Object.entries(value as object).map(([parameter, words]) => ({
      words: [name, parameter, ...wordsOf(words, true)],
      place: placeOf(name, parameter),
    }));
  });
  return [portControl(readCommands(commands, request.file), request)];
}
