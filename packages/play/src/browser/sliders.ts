// A slider, with a field for an exact value, for each coefficient that is not derived.
import type { Study } from "@firstpass/analysis/study";
import type { Interval } from "@firstpass/core";
import { element } from "@firstpass/report/browser/dom";
import { centralValues, fixedValue, labelOf, meaningOf, searchRange } from "@firstpass/report/parameters";

export interface Sliders {
  readonly element: HTMLElement;
  /** Shows a value that came from elsewhere. */
  show(name: string, value: number): void;
}

/** Where no end is stated, the slider reaches as far from the value as the value is from zero, or 1. */
function finite([lower, upper]: Interval, value: number): Interval {
  const reach = Math.abs(value) || 1;
  return [Number.isFinite(lower) ? lower : value - reach, Number.isFinite(upper) ? upper : value + reach];
}

export function slidersOf(study: Study, onMove: (name: string, value: number) => void): Sliders {
  const setters = new Map<string, (value: number) => void>();
  const slider = (name: string, start: number, range: Interval): HTMLElement => {
    const [lower, upper] = finite(range, start);
    const track = element("input", { type: "range", min: lower, max: upper, step: "any", "aria-label": name });
    const field = element("input", { type: "number", step: "any", "aria-label": `Value of ${name}` });
    const place = (value: number): void => {
      [track.min, track.max] = [String(Math.min(lower, value)), String(Math.max(upper, value))];
      track.valueAsNumber = value;
    };
    const show = (value: number): void => {
      place(value);
      field.value = String(Number(value.toPrecision(4)));
    };
    // Round values, in some hundreds of steps.
    const places = Math.max(0, Math.ceil(-Math.log10((upper - lower) / 200)));
    track.addEventListener("input", () => {
      const value = Math.min(
        Number(track.max),
        Math.max(Number(track.min), Number(track.valueAsNumber.toFixed(places))),
      );
      field.value = String(value);
      onMove(name, value);
    });
    field.addEventListener("input", () => {
      if (!Number.isFinite(field.valueAsNumber)) return;
      place(field.valueAsNumber);
      onMove(name, field.valueAsNumber);
    });
    show(start);
    setters.set(name, show);
    const meaning = meaningOf(study, name)?.description ?? "";
    const label = element(
      "span",
      { title: meaning },
      element("b", {}, labelOf(study, name)),
      element("small", {}, meaning),
    );
    return element("div", { class: "slider" }, label, field, track);
  };

  const { free, entries } = study.table;
  const point = centralValues(study);
  const fixed = [...entries.values()]
    .filter((entry) => entry.expression === undefined && !free.some(({ name }) => name === entry.name))
    .filter((entry) => Number.isFinite(fixedValue(study, entry)))
    .map((entry) => {
      const meaning = meaningOf(study, entry.name);
      return slider(entry.name, fixedValue(study, entry), meaning?.range ?? meaning?.domain ?? [-Infinity, Infinity]);
    });
  const fold = element(
    "details",
    free.length > 0 ? {} : { open: "" },
    element("summary", {}, "Fixed parameters"),
    ...fixed,
  );
  return {
    element: element(
      "div",
      {},
      ...free.map((one, i) => slider(one.name, point[i], searchRange(study, one))),
      fixed.length > 0 && fold,
    ),
    show: (name, value) => setters.get(name)?.(value),
  };
}
