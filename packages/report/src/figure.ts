// A figure as plain data. browser/draw.ts turns it into SVG. A number that is not finite is left out of the drawing.

export interface Figure {
  /** Names the saved file. */
  readonly id: string;
  readonly title: string;
  readonly caption: string;
  readonly x: Axis;
  readonly y: Axis;
  /** Null leaves a place in the grid empty. */
  readonly panels: readonly (Panel | null)[];
  readonly legend: readonly Key[];
  /** By default as many as fit. */
  readonly columns?: number;
}

export interface Axis {
  readonly label?: string;
  /** By default it takes in the marks of all panels, or with `own` those of each. */
  readonly domain?: readonly [number, number];
  readonly own?: boolean;
  /** Values that the default domain takes in too. */
  readonly include?: readonly number[];
  /** The names of the positions 0, 1, 2, ... */
  readonly categories?: readonly string[];
  readonly log?: boolean;
  /** Values below zero stand for positive ones, drawn downward. */
  readonly mirrored?: boolean;
  /** Without ticks. */
  readonly bare?: boolean;
}

export interface Panel {
  readonly title?: string;
  /** Settings in place of the figure's. */
  readonly x?: Axis;
  readonly y?: Axis;
  readonly layers: readonly Layer[];
}

/** `bars` have one more x than y: their edges. `links` run from (x, y) to (x2, y2). `level` is a line across at each y. */
export type Mark = "line" | "dots" | "crosses" | "cloud" | "bars" | "area" | "links" | "level" | "diagonal";

export interface Style {
  readonly mark: Mark;
  readonly color: string;
  readonly thin?: boolean;
  readonly dashed?: boolean;
}

export interface Layer extends Style {
  /** For screen readers and tooltips. */
  readonly name: string;
  readonly x: readonly number[];
  readonly y: readonly number[];
  readonly x2?: readonly number[];
  readonly y2?: readonly number[];
  /** What each point is. */
  readonly labels?: readonly string[];
}

export interface Key extends Style {
  readonly label: string;
}

/** No figure has more panels, since it could not be read. */
export const mostPanels = 36;

// Okabe and Ito's colours, which stay distinct under the common kinds of colour blindness.
export const blue = "#0072b2";
export const vermilion = "#d55e00";
const [green, purple, orange, sky] = ["#009e73", "#cc79a7", "#e69f00", "#56b4e9"];
export const ink = "#22272e";
export const grey = "#8b939e";

/** Stops of the viridis scale, without its palest end. */
const ramp = [
  [68, 1, 84],
  [59, 82, 139],
  [33, 145, 140],
  [94, 201, 98],
  [200, 205, 32],
];

function shade(share: number): string {
  const position = share * (ramp.length - 1);
  const stop = Math.min(Math.floor(position), ramp.length - 2);
  const channels = ramp[stop].map((from, c) => Math.round(from + (ramp[stop + 1][c] - from) * (position - stop)));
  return `#${channels.map((channel) => channel.toString(16).padStart(2, "0")).join("")}`;
}

function colorsOf(distinct: readonly string[], count: number): string[] {
  return Array.from({ length: count }, (_, k) => (count <= distinct.length ? distinct[k] : shade(k / (count - 1))));
}

export function seriesColors(count: number): string[] {
  return colorsOf([blue, vermilion, green, purple, orange, sky], count);
}

/** In another order, so that a condition is not taken for a response. */
export function levelColors(count: number): string[] {
  return colorsOf([green, "#7b3294", orange, sky, ink, purple], count);
}

/** A key for each name, unless there is only one. */
export function colorKeys(names: readonly string[], colors: readonly string[]): Key[] {
  return names.length > 1 ? names.map((label, k) => ({ label, mark: "area", color: colors[k] })) : [];
}

/** A panel for each title that the items have. The lone condition of a design without factors needs no title. */
export function panelsBy<T>(items: readonly T[], titleOf: (item: T) => string, layers: (own: T[]) => Layer[]): Panel[] {
  const titles = [...new Set(items.map(titleOf))];
  return titles.map((title) => ({
    ...(String(titles) !== "all" && { title }),
    layers: layers(items.filter((item) => titleOf(item) === title)),
  }));
}

export function levelLine(y: number, name: string): Layer {
  return { mark: "level", name, color: grey, dashed: true, thin: true, x: [], y: [y] };
}

export const diagonal: Layer = { mark: "diagonal", name: "equality", color: grey, dashed: true, x: [], y: [] };

/** `count` + 1 evenly spaced values. */
export function evenly(from: number, to: number, count: number): number[] {
  return Array.from({ length: count + 1 }, (_, k) => from + ((to - from) * k) / count);
}

/** Of the finite values; [Infinity, -Infinity] if there are none. */
export function extentOf(values: Iterable<number>): [number, number] {
  let [least, most] = [Infinity, -Infinity];
  for (const value of values)
    if (Number.isFinite(value)) [least, most] = [Math.min(least, value), Math.max(most, value)];
  return [least, most];
}
