import type { Code } from "./syntax.ts";
import type { Closure, Value } from "./values.ts";

/** An argument, evaluated when first needed. */
export interface Lazy {
  readonly type: "lazy";
  readonly name?: string;
  readonly code: Code;
  readonly scope: Environment;
  value?: Value;
}

export interface Frame {
  readonly closure: Closure;
  readonly args: readonly Lazy[];
  readonly caller: Environment;
  /** The parameters that the caller supplied. */
  readonly supplied: ReadonlyMap<string, Lazy>;
  readonly dots?: readonly Lazy[];
  /** For a method: its generic, and the classes that NextMethod() may still try. */
  readonly dispatch?: { readonly generic: string; readonly classes: readonly string[] };
}

export class Environment {
  readonly variables: Map<string, Value | Lazy>;
  parent: Environment | undefined;
  /** Set if this is the scope of a call. */
  frame: Frame | undefined;

  constructor(parent?: Environment, variables: Iterable<readonly [string, Value]> = []) {
    this.parent = parent;
    this.variables = new Map(variables);
  }

  /** The nearest scope that has the variable. */
  holder(name: string): Environment | undefined {
    return this.variables.has(name) ? this : this.parent?.holder(name);
  }

  /** The scope of the nearest call. */
  call(): Environment | undefined {
    return this.frame ? this : this.parent?.call();
  }

  dots(): readonly Lazy[] {
    return this.frame?.dots ?? this.parent?.dots() ?? [];
  }
}
