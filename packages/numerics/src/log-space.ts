// Arithmetic on numbers that are held as their logarithms.

/** log(e^a + e^b). */
export function logSum(a: number, b: number): number {
  const larger = Math.max(a, b);
  return larger === -Infinity ? larger : larger + Math.log1p(Math.exp(Math.min(a, b) - larger));
}

/** log(e^a - e^b); -Infinity if that difference is not positive. */
export function logDifference(a: number, b: number): number {
  return b >= a ? -Infinity : a + Math.log(-Math.expm1(b - a));
}
