import { InputError, suggest } from "@firstpass/core";
import { codeKey } from "../values.ts";

/** A record's own entry, so that a name such as "constructor" finds nothing. */
export function own<T>(record: Readonly<Record<string, T>> | undefined, key: string): T | undefined {
  return record && Object.hasOwn(record, key) ? record[key] : undefined;
}

/** Which of some names (responses, or a factor's levels) a value in the file stands for. */
export class Codes {
  readonly names: readonly string[];
  private readonly exact = new Map<string, number>();
  /** By codeKey. -1 marks a key that two names share, which leaves the exact spelling to decide. */
  private readonly loose = new Map<string, number>();

  /** `stated` is the spec's setting `key`. A name that it leaves out stands for itself, as do its `synonyms`. */
  constructor(
    names: readonly string[],
    stated: Readonly<Record<string, readonly string[]>> | undefined,
    key: string,
    synonyms: (name: string) => readonly string[] = () => [],
  ) {
    this.names = names;
    for (const name of Object.keys(stated ?? {}))
      if (!names.includes(name))
        throw new InputError(`${key} gives codes for the unknown "${name}". ${suggest(name, names)}`);
    names.forEach((name, i) => {
      for (const code of (own(stated, name) ?? [name]).map(String)) {
        const other = this.exact.get(code) ?? i;
        if (other !== i)
          throw new InputError(
            `In ${key}, "${code}" stands for both ${names[other]} and ${name}. Give each its own codes.`,
          );
        this.exact.set(code, i);
        this.loose.set(codeKey(code), (this.loose.get(codeKey(code)) ?? i) === i ? i : -1);
      }
    });
    names.forEach((name, i) => {
      if (own(stated, name)) return;
      for (const word of synonyms(name)) if (!this.loose.has(word)) this.loose.set(word, i);
    });
  }

  /** -1 if it stands for none. */
  indexOf(value: string | number): number {
    return this.exact.get(String(value)) ?? this.loose.get(codeKey(value)) ?? -1;
  }
}
