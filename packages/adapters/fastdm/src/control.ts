// The commands of a fast-dm control file, checked as fast-dm checks them.
import { InputError, suggest, type Place } from "@firstpass/core";
import { toNumber } from "@firstpass/data/values";

/** In the order of fast-dm's output. */
export const parameterNames = ["zr", "a", "v", "t0", "d", "szr", "sv", "st0", "p"] as const;
export type ParameterName = (typeof parameterNames)[number];

export const commandNames: readonly string[] = [
  "method",
  "precision",
  "set",
  "depends",
  "format",
  "load",
  "save",
  "log",
];
const methods = ["ks", "ml", "cs"] as const;

export interface Command {
  readonly words: readonly string[];
  readonly place: Place;
}

export interface Control {
  method: (typeof methods)[number];
  readonly fixed: Map<ParameterName, number>;
  readonly depends: Map<ParameterName, string[]>;
  format: readonly string[];
  load?: Command;
  readonly skipped: { line: number; text: string; reason: string }[];
}

export function splitCommands(text: string, file: string): Command[] {
  if (text.length > 100_000)
    throw new InputError("A control file may have 100000 characters at most. Is this a data file?", { file });
  return text.split(/\r\n?|\n/).flatMap((content, i) => {
    const place = { file, line: i + 1 };
    const words: string[] = [];
    for (const [token, quoted] of content.matchAll(/"([^"]*)"|[#"]|[^\s#"]+/g)) {
      if (token === "#") break;
      if (token === '"') throw new InputError("A quote is not closed on this line.", place);
      words.push(quoted ?? token);
    }
    return words.length > 0 ? [{ words, place }] : [];
  });
}

export function readCommands(commands: readonly Command[], file: string): Control {
  const control: Control = { method: "ks", fixed: new Map(), depends: new Map(), format: [], skipped: [] };
  for (const command of commands) follow(command, control);
  if (control.format.length === 0)
    throw new InputError("It has no format line. Add one, such as: format RESPONSE TIME", { file });
  for (const { words, place } of commands.filter((command) => command.words[0] === "depends")) {
    const odd = words
      .slice(2)
      .find((column) => !control.format.includes(column) || /^(\*|RESPONSE|TIME)$/.test(column));
    const columns = control.format.filter((column) => !/^(\*|RESPONSE|TIME)$/.test(column));
    if (odd !== undefined)
      throw new InputError(`format has no condition column "${odd}". ${suggest(odd, columns)}`, place);
  }
  return control;
}

function follow(command: Command, control: Control): void {
  const { words, place } = command;
  const [name, first, ...rest] = words;
  const fault = (reason: string): InputError => new InputError(reason, place);
  const takes = (count: number, example: string, orMore = false): void => {
    if (words.length - 1 < count || (words.length - 1 > count && !orMore))
      throw fault(`Write ${name} like this: ${name} ${example}`);
  };
  const parameter = (): ParameterName => {
    if (first === "z" || first === "sz")
      throw fault(`Since fast-dm 30, ${first} is ${first}r, a share of a. Write ${name} ${first}r instead.`);
    const found = parameterNames.find((one) => one === first);
    if (!found) throw fault(`There is no parameter "${first}". ${suggest(first, parameterNames)}`);
    if (control.fixed.has(found) || (name === "set" && control.depends.has(found)))
      throw fault(
        `${found} is both set and ${name === "set" && control.fixed.has(found) ? "set again" : "made to depend"}. Remove one of the lines.`,
      );
    return found;
  };
  const skip = (reason: string): void =>
    void control.skipped.push({ line: place.line ?? 0, text: words.join(" "), reason });
  switch (name) {
    case "method": {
      takes(1, "ml");
      const method = methods.find((one) => one === first.toLowerCase());
      if (!method) throw fault(`There is no method "${first}". Choose from: ${methods.join(", ")}.`);
      return void (control.method = method);
    }
    case "set": {
      takes(2, "zr 0.5");
      const value = toNumber(rest[0]);
      if (!Number.isFinite(value)) throw fault(`"${rest[0]}" is not a number. Write it with a decimal point.`);
      return void control.fixed.set(parameter(), value);
    }
    case "depends": {
      takes(2, "v stimulus", true);
      const varying = parameter();
      return void control.depends.set(varying, [...new Set([...(control.depends.get(varying) ?? []), ...rest])]);
    }
    case "format": {
      const columns = words.slice(1);
      if (control.format.length > 0) throw fault("There is a format line already. Remove one.");
      const named = columns.filter((column) => column !== "*");
      if (!named.includes("RESPONSE") || !named.includes("TIME") || new Set(named).size < named.length)
        throw fault("format must name RESPONSE and TIME, and no column twice. Write * for a column to pass over.");
      return void (control.format = columns);
    }
    case "load":
      takes(1, '"participant_*.dat"');
      if (control.load) throw fault("There is a load line already. Remove one, and use * for several files.");
      if (first.split("*").length > 2 || /\*.*[/\\]/.test(first))
        throw fault("load takes one * at most, in the file's name.");
      return void (control.load = command);
    case "precision":
      takes(1, "3");
      if (!(toNumber(first) >= 1)) throw fault(`precision must be a number of at least 1, but is ${first}.`);
      return skip("The solver's own tolerance applies");
    case "save":
    case "log":
      takes(1, '"results.txt"');
      return skip("It names an output file; use --out");
    default:
      throw fault(`There is no command "${name}". ${suggest(name, commandNames)}`);
  }
}
