/** The part of JSON Schema that is looked at outside the validators. */
export interface Schema {
  readonly $ref?: string;
  readonly type?: string | readonly string[];
  readonly enum?: readonly unknown[];
  readonly default?: unknown;
  readonly properties?: Readonly<Record<string, Schema>>;
  readonly additionalProperties?: Schema | boolean;
  readonly items?: Schema | readonly Schema[];
  readonly anyOf?: readonly Schema[];
  readonly oneOf?: readonly Schema[];
  /** Our own keyword: for a type of value, the key of the object that such a value is short for. */
  readonly shortFor?: Readonly<Record<string, string>>;
  readonly [keyword: string]: unknown;
}

export function typeOf(value: unknown): string {
  return Array.isArray(value) ? "array" : value === null ? "null" : typeof value;
}

/** The steps of a JSON pointer such as "#/properties/a". */
export function pointerSteps(pointer: string): string[] {
  const steps = pointer.split("/").slice(1);
  return steps.map((step) => step.replaceAll("~1", "/").replaceAll("~0", "~"));
}

export function descend(root: unknown, steps: readonly (string | number)[]): unknown {
  return steps.reduce((value, step) => (value as Record<string, unknown> | undefined)?.[step], root);
}
