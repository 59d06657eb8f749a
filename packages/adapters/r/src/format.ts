// Numbers as R writes them.

const special = (value: number): string => String(value).replace("Infinity", "Inf");

export const exponential = (value: number, decimals: number): string =>
  value.toExponential(Math.min(decimals, 100)).replace(/e([+-])(\d)$/, "e$10$2");

/** Like C's %f, which sends an exact tie to the even digit where toFixed rounds it up. */
export function fixed(value: number, decimals: number): string {
  if (!Number.isFinite(value)) return special(value);
  const places = Math.max(0, Math.min(decimals, 60));
  if (Math.abs(value) >= 1e21) return BigInt(value).toString() + (0).toFixed(places).slice(1);
  const tie = /^(.*[02468])\.?50{29}$/.exec(value.toFixed(places + 30));
  return tie ? tie[1] : value.toFixed(places);
}

/** A common format with at most `digits` significant digits: fixed, unless scientific is narrower. */
export function formatNumbers(values: readonly (number | null)[], digits: number, leastDecimals = 0): string[] {
  let decimals = 0;
  let significant = 1;
  let whole = 1;
  for (const value of values) {
    if (!value || !Number.isFinite(value)) continue;
    const [mantissa, power] = Math.abs(value)
      .toExponential(Math.max(0, Math.min(digits, 22) - 1))
      .split("e");
    const needed = mantissa.replace(".", "").replace(/0+$/, "").length;
    significant = Math.max(significant, needed);
    decimals = Math.max(decimals, needed - 1 - Number(power));
    whole = Math.max(whole, Number(power) + 1);
  }
  const isFixed = whole + (decimals > 0 ? decimals + 1 : 0) <= significant + (significant > 1 ? 5 : 4);
  return values.map((value) => {
    if (value === null) return "NA";
    if (!Number.isFinite(value)) return special(value);
    return isFixed ? fixed(value, Math.max(decimals, leastDecimals)) : exponential(value, significant - 1);
  });
}

export function numberText(value: number, digits = 15): string {
  return Number.isInteger(value) && Math.abs(value) < 1e5 ? String(value) : formatNumbers([value], digits)[0];
}

/** R's round(): the nearer of the two candidates as doubles, and the even one in a tie. */
export function round(value: number, decimals: number): number {
  if (!Number.isFinite(value) || decimals > 300) return value;
  const scale = 10 ** Math.abs(decimals);
  const scaled = decimals < 0 ? value / scale : value * scale;
  if (Math.abs(scaled) >= 2 ** 52) return value;
  const [down, up] = [Math.floor(scaled), Math.ceil(scaled)].map((one) => (decimals < 0 ? one * scale : one / scale));
  if (value - down === up - value) return Math.floor(scaled) % 2 === 0 ? down : up;
  return value - down < up - value ? down : up;
}
