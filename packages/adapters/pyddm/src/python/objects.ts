// Scopes, modules, classes and their instances.
import { Arguments, Native, Thing, Unknown, type Value } from "./values.ts";

export class Scope {
  readonly names: Map<string, Value> = new Map();
  /** Names that `global` or `nonlocal` hands to an outer scope. */
  readonly outer: Set<string> = new Set();
  /** The modules behind `from module import *`. */
  readonly starred: Thing[] = [];
  readonly parent?: Scope;

  constructor(parent?: Scope) {
    this.parent = parent;
  }
  get(name: string): Value | undefined {
    if (this.names.has(name)) return this.names.get(name);
    const offered = this.starred.findLast((module) => module instanceof Module && module.has(name));
    return offered ? offered.attribute(name) : this.parent?.get(name);
  }
  set(name: string, value: Value): void {
    let owner = this.outer.has(name) ? this.parent : undefined;
    while (owner?.parent?.parent && !owner.names.has(name)) owner = owner.parent;
    (owner ?? this).names.set(name, value);
  }
}

/** Every supported name of the libraries, by its full path, as in "numpy.exp". */
export type Library = ReadonlyMap<string, Value>;

/** Libraries whose functions leave their arguments as they are. */
const harmless =
  /^(pyddm|numpy|scipy|pandas|matplotlib|pylab|seaborn|plotly|statsmodels|sklearn|IPython|pickle|dill|joblib|json|os|sys|time|pprint|logging|warnings)\b/;

/** A module, or a name inside one that is not supported. */
export class Module extends Thing {
  readonly type: string;
  private readonly path: string;
  private readonly lookUp: (name: string) => Value | undefined;
  private readonly library: Library;

  /** `scope` holds the names of a module that was read from a file. */
  constructor(path: string, library: Library, scope?: Scope) {
    super();
    // PyDDM offers its names at the top and in submodules alike, and was once called ddm.
    this.path = path
      .replace(/^ddm$/, "pyddm")
      .replace(/^pyddm\.(models?|functions|sample|drift|noise|bound|ic|overlay|loss)$/, "pyddm");
    this.type = `value from ${this.path}`;
    this.library = library;
    this.lookUp = (name) => (scope ? scope.get(name) : library.get(`${this.path}.${name}`));
  }
  has(name: string): boolean {
    return this.lookUp(name) !== undefined;
  }
  override attribute(name: string): Value {
    const found = this.lookUp(name);
    return found === undefined ? new Module(`${this.path.slice(0, 200)}.${name}`, this.library) : found;
  }
  override call({ positional, named }: Arguments): Value {
    const plots = /^(matplotlib|pylab|seaborn|plotly|pyddm\.plot)/.test(this.path);
    const unknown = new Unknown(plots ? "It only plots" : `${this.path} is not supported`);
    if (!harmless.test(this.path)) spoilAll([...positional, ...named.values()], unknown);
    throw unknown;
  }
}

/** Marks the values that an unknown function could have changed. */
export function spoilAll(values: readonly (Value | undefined)[], cause: Unknown): void {
  for (const value of values)
    if (value instanceof Thing && /^(list|dict|DataFrame|column|model|object|grid)$/.test(value.type))
      value.spoiled ??= cause;
}

export class Class extends Thing {
  readonly type: string = "class";
  readonly name: string;
  /** Itself, then its ancestors in the order in which they are searched. */
  readonly lineage: readonly Class[];
  readonly members: ReadonlyMap<string, Value>;

  constructor(name: string, bases: readonly Class[], members: ReadonlyMap<string, Value>) {
    super();
    this.name = name;
    this.members = members;
    // An ancestor that two bases share comes after both.
    this.lineage = [this, ...[...new Set(bases.flatMap((base) => base.lineage).reverse())].reverse()];
  }
  /** The class that defines a member. */
  owner(name: string): Class | undefined {
    return this.lineage.find((one) => one.members.has(name));
  }
  override attribute(name: string): Value {
    const owner = this.owner(name);
    if (owner) return owner.members.get(name) as Value;
    if (name === "__name__") return this.name;
    throw new Unknown(`${this.name} has no ${name}`);
  }
  override call(args: Arguments): Value {
    const instance = new Instance(this);
    if (this.owner("__init__")) (instance.attribute("__init__") as Thing).call?.(args);
    else args.bind([]);
    return instance;
  }
}

export class Instance extends Thing {
  readonly type: string = "object";
  readonly of: Class;
  readonly fields: Map<string, Value>;

  constructor(of: Class, fields: Iterable<readonly [string, Value]> = []) {
    super();
    this.of = of;
    this.fields = new Map(fields);
  }
  override attribute(name: string): Value {
    if (this.fields.has(name)) return this.fields.get(name) as Value;
    const member = this.of.attribute(name);
    if (!(member instanceof Thing) || member.type !== "function") return member;
    return new Native(name, ({ positional, named }) => member.call(new Arguments([this, ...positional], named, name)));
  }
  override setAttribute(name: string, value: Value): void {
    this.fields.set(name, value);
  }
}
