// A report as plain data. browser/blocks.ts turns it into elements, and all of its text stays text.
import type { Agreement, Layout } from "./agreement/types.ts";
import type { Figure } from "./figure.ts";
import type { Draws } from "./posterior/types.ts";

export interface Page {
  /** What kind of report it is. */
  readonly kind: string;
  readonly title: string;
  readonly facts: readonly (readonly [label: string, value: string])[];
  readonly warnings: readonly string[];
  readonly sections: readonly Section[];
  readonly version: string;
}

export interface Section {
  readonly title: string;
  readonly blocks: readonly Block[];
}

/** The group or one subject. A page draws only the view that is chosen. */
export interface View<Data> {
  readonly label: string;
  readonly data: Data;
}

export interface Table {
  readonly kind: "table";
  readonly header: readonly string[];
  readonly rows: readonly (readonly string[])[];
  /** How many of the first columns hold words and not numbers. By default one. */
  readonly words?: number;
  readonly note?: string;
}

export type Block =
  | Table
  | { readonly kind: "text" | "code"; readonly text: string }
  | { readonly kind: "list"; readonly items: readonly string[] }
  /** Closed until it is asked for. */
  | { readonly kind: "fold"; readonly summary: string; readonly blocks: readonly Block[] }
  | { readonly kind: "figures"; readonly figures: readonly Figure[] }
  | { readonly kind: "agreement"; readonly layout: Layout; readonly views: readonly View<Agreement>[] }
  | { readonly kind: "draws"; readonly views: readonly View<Draws>[] };
