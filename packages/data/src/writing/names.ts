// Users' names, for packages that take only some characters in theirs.

/** Hands out identifiers that are valid in R and in Python, each once. */
export class Namer {
  private readonly taken: Set<string>;

  constructor(reserved: Iterable<string> = []) {
    this.taken = new Set(reserved);
  }

  /** `prefix` goes before a name that does not start with a letter. */
  fresh(wanted: string, prefix = "p"): string {
    const plain = wanted.normalize("NFD").replaceAll(/\p{M}/gu, "").replaceAll(/\W+/g, "_").slice(0, 80);
    const stem = /^[A-Za-z]/.test(plain) ? plain : prefix + plain;
    let name = stem;
    for (let copy = 2; this.taken.has(name); copy++) name = `${stem}_${copy}`;
    this.taken.add(name);
    return name;
  }
}

/** Text that R and pandas read back from a CSV file as the same text. */
const survives = (text: string): boolean =>
  /^\p{L}[ -~]*$/u.test(text) &&
  /^[ -~]*\S$/.test(text) &&
  !/^(na|nan|n\/a|null|none|true|false|t|f|inf|infinity)$/i.test(text);

export const areNumbers = (texts: readonly string[]): boolean =>
  texts.every((text) => String(Number(text)) === text && Number.isFinite(Number(text)));

/** What stands for each of these in a column of a CSV file: the text itself wherever that is safe. */
export function columnLabels(texts: readonly string[], prefix: string): string[] {
  if (areNumbers(texts)) return [...texts];
  const namer = new Namer(texts.filter(survives));
  return texts.map((text) => (survives(text) ? text : namer.fresh(`${prefix}_${text}`)));
}

/** A sentence on the names that changed by more than a dot, or none. */
export function renamed(what: string, ours: readonly string[], theirs: readonly string[]): string[] {
  const changes = ours.flatMap((name, i) =>
    name.replaceAll(".", "_") === theirs[i].replaceAll(".", "_") ? [] : [`${JSON.stringify(name)} is ${theirs[i]}`],
  );
  return changes.length > 0 ? [`Among the ${what}, ${changes.join(", ")}.`] : [];
}
