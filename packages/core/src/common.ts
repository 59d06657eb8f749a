/** A closed range; either end may be infinite. */
export type Interval = readonly [lower: number, upper: number];

/** A plugin's options as a spec states them, checked against the plugin's schema. */
export type Options = Readonly<Record<string, unknown>>;

/** What everything in the registry has. */
export interface Component {
  /** The name that specs and flags use. */
  readonly name: string;
  /** One line, for `firstpass plugins`. */
  readonly description: string;
  /** A JSON Schema of the options. Without one, no option is accepted. */
  readonly options?: Options;
  /** Publications to cite, for a report's methods paragraph. */
  readonly references?: readonly string[];
}

/** A seeded stream of random numbers. */
export interface Random {
  /** Uniform on the open interval (0, 1). */
  uniform(): number;
  normal(): number;
  /** Exponential with mean 1. */
  exponential(): number;
}
