// Numbers and lists as a reader sees them.

/** To `digits` significant digits, trailing zeros kept, but never rounding before the decimal point. */
export function figures(value: number | null | undefined, digits: number = 3): string {
  if (typeof value !== "number" || Number.isNaN(value)) return "–";
  if (!Number.isFinite(value)) return value > 0 ? "∞" : "−∞";
  const size = Math.abs(value);
  if (size === 0) return "0";
  if (size < 1e-4) return signed(value.toExponential(Math.min(digits - 1, 1)));
  return signed(size >= 10 ** digits - 0.5 ? value.toFixed(0) : value.toPrecision(digits));
}

export function decimals(value: number | null | undefined, places: number): string {
  return typeof value === "number" && Number.isFinite(value) ? signed(value.toFixed(places)) : figures(value);
}

/** As short as it can be, for values that someone chose. */
export function plain(value: number): string {
  return Number.isFinite(value) ? signed(String(Number(value.toPrecision(6)))) : figures(value);
}

function signed(text: string): string {
  return Number(text) === 0 ? text.replace("-", "") : text.replace(/^-/, "−");
}

export function interval(ends: readonly [number, number] | null | undefined): string {
  return ends ? `[${figures(ends[0])}, ${figures(ends[1])}]` : "–";
}

export function counted(count: number, noun: string): string {
  return `${count.toLocaleString("en-US")} ${noun}${count === 1 ? "" : "s"}`;
}

export function listed(items: readonly string[]): string {
  return new Intl.ListFormat("en-GB").format(items);
}
