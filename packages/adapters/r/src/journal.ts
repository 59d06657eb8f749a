// What is noted while a script runs: the objects it makes, the variables that hold them, and the lines left out.
import { InputError, type Place } from "@firstpass/core";
import type { RPackage, ScriptObject } from "./package.ts";
import { isFrame, namesOf, type Foreign, type Unknown, type Value } from "./values.ts";

/** The error for a model that needs an unknown value. */
export function refusal(unknown: Unknown, needed: Place): InputError {
  const same = needed.line === unknown.place.line && needed.file === unknown.place.file;
  const where = needed.file === unknown.place.file ? `line ${needed.line}` : `${needed.file}, line ${needed.line}`;
  return new InputError(
    same ? unknown.reason : `${unknown.reason} The analysis needs this value on ${where}.`,
    unknown.place,
  );
}

export class Journal {
  readonly used: Set<RPackage> = new Set();
  readonly skipped: Map<string, { place: Place; reason: string }> = new Map();
  /** Each file's lines. */
  readonly sources: Map<string, readonly string[]> = new Map();
  /** The first value that could not be followed, to explain a script in which no model was found. */
  firstUnfollowed: Unknown | undefined;
  /** Counts assignments and new objects, to tell whether a statement did anything. */
  changes = 0;
  private readonly made = new Map<Foreign, { owner: RPackage; place: Place }>();
  private readonly held = new Map<string, Value>();

  skip(place: Place | undefined, reason: string): void {
    const key = `${place?.file}:${place?.line}`;
    if (place && !this.skipped.has(key)) this.skipped.set(key, { place, reason });
  }

  noteCall(owner: RPackage, result: Value, place: Place): void {
    this.used.add(owner);
    for (const [, object] of objectsIn("", result)) {
      if (!this.made.has(object)) this.made.set(object, { owner, place });
      this.changes++;
    }
  }

  /** A variable keeps its model when it is overwritten by results. Overwritten by anything else unknown, it is lost. */
  noteGlobal(name: string, value: Value, place: Place): void {
    const before = this.held.get(name);
    if (value.type === "unknown") {
      if (before && value.cause === "unfollowed" && objectsIn(name, before).length > 0) throw refusal(value, place);
    } else if (value.type === "foreign" || value.type === "list") this.held.set(name, value);
    else this.held.delete(name);
  }

  objects(owner: RPackage): ScriptObject[] {
    const names = new Map<unknown, string>();
    const all = [...this.held].flatMap(([name, value]) => objectsIn(name, value));
    // By payload, since setting an attribute copies the object.
    for (const [name, { payload }] of all) if (!names.has(payload)) names.set(payload, name);
    return [...this.made].flatMap(([object, made], order) =>
      made.owner === owner ? [{ object, name: names.get(object.payload), place: made.place, order }] : [],
    );
  }
}

function objectsIn(name: string, value: Value, depth = 0): [string, Foreign][] {
  if (value.type === "foreign") return [[name, value]];
  if (value.type !== "list" || isFrame(value) || depth > 2 || value.values.length ** (depth + 1) > 1e6) return [];
  const names = namesOf(value);
  return value.values.flatMap((one, i) =>
    objectsIn(names?.[i] ? `${name}$${names[i]}` : `${name}[[${i + 1}]]`, one, depth + 1),
  );
}
