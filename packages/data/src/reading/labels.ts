// Numbers for subjects and for the levels of a factor, in order of appearance or as the design lists them.
import type { DataSpec } from "@firstpass/spec";
import type { Table } from "../table.ts";
import { codeKey, listed, shown } from "../values.ts";
import { Codes, own } from "./codes.ts";
import type { Log } from "./log.ts";
import { levelSynonyms } from "./usual-names.ts";

export class Factor {
  readonly name: string;
  readonly levels: string[];
  readonly codes: Codes;
  /** It takes its levels from the data. */
  private readonly open: boolean;
  private readonly log: Log;
  private readonly seen = new Map<string | number, number>();
  private readonly byKey = new Map<string, number>();

  constructor(name: string, levels: readonly string[], data: DataSpec, log: Log) {
    const stated = own(data.levels, name);
    this.name = name;
    this.open = levels.length === 0;
    this.levels = this.open ? Object.keys(stated ?? {}) : [...levels];
    this.codes = new Codes([...this.levels], stated, `data.levels.${name}`, this.open ? undefined : levelSynonyms);
    this.log = log;
  }

  /** -1 if the value is none of the design's levels. */
  indexOf(value: string | number): number {
    let index = this.seen.get(value);
    if (index !== undefined) return index;
    index = this.codes.indexOf(value);
    if (index < 0 && this.open) {
      // Short codes such as A and a may well differ on purpose; Easy and easy do not.
      const key = /^\p{L}{1,2}$/u.test(String(value)) ? String(value) : codeKey(value);
      index = this.byKey.get(key) ?? this.levels.push(String(value)) - 1;
      this.byKey.set(key, index);
    }
    if (index >= 0 && this.levels[index] !== String(value) && this.seen.size < 50)
      this.log.notes.add(`${this.name}: ${shown(value)} is the level ${this.levels[index]}.`);
    this.seen.set(value, index);
    return index;
  }

  unknownLevel(value: string | number): string {
    const example = this.levels.slice(0, 4).map((level) => `${level}: CODE`);
    return (
      `${shown(value)} is no level of ${this.name} (${listed(this.levels)}). Add it under factors, say what it means ` +
      `with data.levels: {${this.name}: {${example.join(", ")}}}, or leave its rows out with data.filter.`
    );
  }
}

/** The subject of each table that has no column for it: its file's name, with as many folders as tell the files apart. */
export function subjectsByFile(tables: readonly Table[]): string[] {
  const bySet = new Map<string | undefined, number>();
  for (const { set } of tables) bySet.set(set, (bySet.get(set) ?? 0) + 1);
  if (bySet.size === tables.length) return tables.map(() => "1");
  const paths = tables.map(({ name }) => name.replace(/(\.[a-z]\w{0,4})?(\.gz)?$/i, "").split(/[/\\]/));
  for (let depth = 1; paths.some((path) => path.length >= depth); depth++) {
    const names = paths.map((path) => path.slice(-depth).join("/"));
    if (new Set(names.map((name, i) => `${tables[i].set}/${name}`)).size === tables.length) return names;
  }
  return tables.map(({ name }) => name);
}

/** Subjects stay apart however alike their names are, but the user should hear of it. */
export function warnOfAlikeSubjects(names: readonly string[], log: Log): void {
  const byKey = new Map<string, string>();
  for (const name of names) {
    const other = byKey.get(codeKey(name));
    if (other !== undefined) {
      log.warnings.add(`${shown(other)} and ${shown(name)} count as two subjects. If they are one, spell them alike.`);
      return;
    }
    byKey.set(codeKey(name), name);
  }
}
