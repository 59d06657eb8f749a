// Simulation-based calibration (Talts, Betancourt, Simpson, Vehtari and Gelman 2018). If a truth is drawn from the
// prior and data from the truth, then the truth's rank among exact posterior draws is uniform.

/** A standard normal exceeds this in size about twice in ten thousand times. */
export const limit = 3.7;

/**
 * `replicate(seed)` gives `truth` and `draws` by name, the draws nearly independent. For each name this gives two
 * z scores of the ranks: `shift` is positive if the posteriors lie too low, and `narrow` if they are too narrow.
 */
export async function calibrate(replicates, replicate) {
  const sums = new Map();
  for (let seed = 1; seed <= replicates; seed++) {
    const { truth, draws } = await replicate(seed);
    for (const [name, value] of Object.entries(truth)) {
      const places = draws[name].length + 1;
      const rank = draws[name].filter((draw) => draw < value).length;
      // The first two polynomials that are orthonormal on the ranks (Neyman's smooth test).
      const centred = (rank - (places - 1) / 2) / Math.sqrt((places ** 2 - 1) / 12);
      const squared = (centred ** 2 - 1) / Math.sqrt((0.8 * (places ** 2 - 4)) / (places ** 2 - 1));
      const [shift, narrow] = sums.get(name) ?? [0, 0];
      sums.set(name, [shift + centred, narrow + squared]);
    }
  }
  const root = Math.sqrt(replicates);
  return [...sums].map(([name, [shift, narrow]]) => ({ name, shift: shift / root, narrow: narrow / root }));
}

export const largest = (scores) => Math.max(...scores.flatMap(({ shift, narrow }) => [shift, narrow].map(Math.abs)));
