import plugin from "../src/index.ts";

export const costNamed = (name) => plugin.costs.find((cost) => cost.name === name);

/** One subject's trials in one cell. */
export function cell(times, timeouts = []) {
  let row = 0;
  return {
    times: times.map((some) => Float64Array.from(some).sort()),
    rows: times.map((some) => Int32Array.from(some, () => row++)),
    timeouts: Float64Array.from(timeouts),
    trimmed: times.map(() => 0),
  };
}

/** Prepares a cost for subjects s1, s2, ..., each a list of cells, whose levels of Cond are c1, c2, ... */
export function prepare(name, subjects, options = {}) {
  const observed = {
    responses: subjects[0][0].times.map((_, i) => `r${i}`),
    cells: subjects[0].map((_, i) => ({ levels: { Cond: `c${i + 1}` }, correct: 0 })),
    subjects: subjects.map((cells, i) => ({ name: `s${i + 1}`, cells })),
  };
  return costNamed(name).prepare(observed, options);
}

/** Responses with these probabilities, whose times are exponential with these means. */
export function exponentials(shares, means) {
  const over = (f) => (response, times, out) => out.set(times.map((t) => f(shares[response], means[response], t)));
  return {
    responses: shares.length,
    error: 0,
    cdf: over((share, mean, t) => -share * Math.expm1(-Math.max(t, 0) / mean)),
    density: over((share, mean, t) => (t < 0 ? 0 : (share / mean) * Math.exp(-t / mean))),
    logDensity: over((share, mean, t) => Math.log(share / mean) - t / mean),
  };
}

/** Responses with these probabilities, whose times are uniform from 0 to 1 s. */
export function uniforms(...shares) {
  const cdf = (response, times, out) => out.set(times.map((t) => shares[response] * Math.min(Math.max(t, 0), 1)));
  const density = (response, times, out) => out.set(times.map((t) => (t >= 0 && t <= 1 ? shares[response] : 0)));
  return { responses: shares.length, error: 0, cdf, density };
}

/** Times at the middles of `count` equal parts of 0 to `end`. */
export const evenly = (count, end = 1) => Array.from({ length: count }, (_, i) => (end * (i + 0.5)) / count);
