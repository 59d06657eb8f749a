// Paths are text with "/" between its parts, relative to the script's folder.
import { List } from "./collections.ts";
import { Native, Thing, toText, Unknown, type Value } from "./values.ts";

export const baseName = (path: string): string => path.slice(path.search(/[^/\\]{0,300}$/));
export const folderOf = (path: string): string => path.slice(0, -baseName(path).length - 1);

export function splitExtension(path: string): [stem: string, extension: string] {
  const extension = /(?<=[^/\\])\.[^./\\]{0,20}$/.exec(path)?.[0] ?? "";
  return [path.slice(0, path.length - extension.length), extension];
}

export function joinPaths(parts: readonly Value[]): string {
  const path = parts
    .map(toText)
    .reduce((left, part) => (part.startsWith("/") || left === "" || left === "." ? part : `${left}/${part}`), "");
  if (path.length > 4096) throw new Unknown("This path is too long");
  return path;
}

export interface Disk {
  glob(pattern: string): string[];
  exists(path: string): boolean;
}

/** pathlib.Path */
export class Path extends Thing {
  readonly type: string = "path";
  private readonly path: string;
  private readonly disk: Disk;

  constructor(path: string, disk: Disk) {
    super();
    this.path = path || ".";
    this.disk = disk;
  }
  join(...parts: Value[]): Path {
    return this.at(joinPaths([this.path, ...parts]));
  }
  override toString(): string {
    return this.path;
  }
  override attribute(name: string): Value {
    if (name === "name") return baseName(this.path);
    if (name === "stem" || name === "suffix") return splitExtension(baseName(this.path))[name === "stem" ? 0 : 1];
    if (name === "parent") return /(^|\/)\.\.?$/.test(this.path) ? this.join("..") : this.at(folderOf(this.path));
    if (name === "resolve" || name === "absolute") return new Native(name, () => this);
    if (name === "exists" || name === "is_file") return new Native(name, () => this.disk.exists(this.path));
    if (name === "joinpath") return new Native(name, ({ positional }) => this.join(...positional));
    if (name === "glob")
      return new Native(
        name,
        ({ positional }) =>
          new List(this.disk.glob(joinPaths([this.path, ...positional])).map((path) => this.at(path))),
      );
    return super.attribute(name);
  }
  private at(path: string): Path {
    return new Path(path, this.disk);
  }
}
