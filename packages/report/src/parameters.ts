// The parameters of a study, as a page names and lists them.
import { definePrior, priorsOf } from "@firstpass/analysis/priors";
import { extremesOf } from "@firstpass/analysis/scorer";
import type { Study } from "@firstpass/analysis/study";
import type { Interval, ModelParameter } from "@firstpass/core";
import { rangeOf, type Choice, type Entry, type Free } from "@firstpass/spec";
import { blue, evenly, extentOf, levelLine, mostPanels, type Figure, type Panel } from "./figure.ts";
import { plain } from "./format.ts";
import type { Table } from "./page.ts";
import { spreadOf } from "./posterior/numbers.ts";

/** The model's own account of a coefficient, if it has one. */
export function meaningOf({ table, definition }: Study, name: string): ModelParameter | undefined {
  const receiver = table.free.find((free) => free.name === name)?.receiver;
  return receiver ?? definition.parameters.find((one) => one.name === table.entries.get(name)?.parameter);
}

export function labelOf(study: Study, name: string, shown: string = name): string {
  const unit = meaningOf(study, name)?.unit;
  return unit ? `${shown} (${unit})` : shown;
}

/** Where a search would look. Without trials, a range that depends on them takes typical ones. */
export function searchRange({ trials }: Study, free: Free): Interval {
  return rangeOf(free, trials ? extremesOf(trials.subjects) : { minRt: 0.3, maxRt: 2 });
}

/** The stated values. A coefficient without one takes the middle of its prior or its range. */
export function centralValues(study: Study): Float64Array {
  const priors = priorsOf(study);
  return Float64Array.from(study.table.free, (free, i) => {
    if (free.value !== undefined) return free.value;
    const location = free.population?.location;
    const prior = priors[i] ?? (location && definePrior(study, location, [...free.path, "population", "location"]));
    const [lower, upper] = searchRange(study, free);
    const value = [prior?.quantile(0.5), (lower + upper) / 2, free.receiver?.value].find(Number.isFinite);
    if (value === undefined)
      throw study.source.fault(
        free.path,
        `this needs a value for ${free.name}. Give it in the spec, or as --set ${free.name}=VALUE.`,
      );
    return Number(value.toPrecision(4));
  });
}

export function fixedValue(study: Study, { name, settings }: Entry): number {
  return settings.value ?? meaningOf(study, name)?.value ?? NaN;
}

export function choiceText({ name, ...options }: Choice): string {
  const text = (value: unknown): string =>
    typeof value === "number"
      ? plain(value)
      : typeof value === "object" && value && "name" in value
        ? choiceText(value as Choice)
        : String(value);
  const stated = Object.entries(options).filter(([, value]) => value !== undefined && value !== null);
  return `${name}(${stated.map(([key, value]) => `${key} = ${text(value)}`).join(", ")})`;
}

/** Every coefficient. `point` holds the values of the free ones, where those are to be shown. */
export function parameterTable(study: Study, point?: Float64Array): Table {
  const { entries, free } = study.table;
  const rows = [...entries.values()].map((entry) => {
    const i = free.findIndex(({ name }) => name === entry.name);
    const start = [labelOf(study, entry.name), meaningOf(study, entry.name)?.description ?? ""];
    if (entry.expression !== undefined) return [...start, `= ${entry.expression}`, "", ""];
    if (i < 0) return [...start, "fixed", "", plain(fixedValue(study, entry))];
    const { range, prior, population } = free[i];
    const ends = range?.map((end) => (typeof end === "number" ? plain(end) : end));
    const belief = population ?? prior;
    return [
      ...start,
      ends ? `free in [${ends.join(", ")}]` : "free",
      belief ? choiceText(belief) : "",
      point ? plain(point[i]) : "",
    ];
  });
  const header = ["Parameter", "Meaning", "Status", "Prior", "Value"];
  const kept = (_: string, k: number): boolean => rows.some((row) => row[k]);
  return {
    kind: "table",
    header: header.filter(kept),
    rows: rows.map((row) => row.filter(kept)),
    words: header.slice(0, -1).filter(kept).length,
  };
}

/** The priors that the spec states, those of populations included. */
export function priorFigures(study: Study, point: Float64Array): Figure[] {
  const stated = study.table.free.flatMap(({ name, prior, population, path }, i) => [
    { name, shown: name, choice: prior, path: [...path, "prior"], value: point[i] },
    { name, shown: `loc.${name}`, choice: population?.location, path: [...path, "population", "location"], value: NaN },
    { name, shown: `scale.${name}`, choice: population?.scale, path: [...path, "population", "scale"], value: NaN },
  ]);
  const panels = stated.flatMap(({ name, shown, choice, path, value }): Panel[] => {
    if (!choice) return [];
    const prior = definePrior(study, choice, path);
    const [low, high] = [prior.quantile(0.025), prior.quantile(0.975)];
    if (!(high > low && high - low < Infinity)) return [];
    const { range, density: y } = spreadOf(
      prior,
      ...extentOf([low - (high - low) / 4, high + (high - low) / 4, value]),
      120,
    );
    const x = evenly(...range, y.length - 1);
    // The ends may be poles.
    const top = 1.1 * extentOf(y.slice(1, -1))[1];
    const layers = (["area", "line"] as const).map((mark) => ({ name: "prior", mark, color: blue, x, y }));
    const marker = { ...levelLine(0, "value"), mark: "line" as const, x: [value, value], y: [0, top] };
    return [
      {
        x: { label: labelOf(study, name, shown), domain: range },
        y: { domain: [0, top] },
        layers: [...layers, marker],
      },
    ];
  });
  if (panels.length === 0) return [];
  return [
    {
      id: "priors",
      title: "Priors",
      caption: "A dashed line marks the value at which the predictions are drawn.",
      x: { own: true },
      y: { label: "Density", own: true },
      panels: panels.slice(0, mostPanels),
      legend: [],
    },
  ];
}
