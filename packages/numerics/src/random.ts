import type { Random } from "@firstpass/core";

/** xoshiro128** (Blackman and Vigna 2021). Its whole state is four words, so a run can be stored and resumed. */
export class RandomStream implements Random {
  private readonly words: Int32Array;

  constructor(state: readonly number[]) {
    this.words = Int32Array.from(state);
  }

  get state(): number[] {
    return [...this.words];
  }

  /** 32 random bits, unsigned. */
  bits(): number {
    const s = this.words;
    const scaled = Math.imul(s[1], 5);
    const result = Math.imul((scaled << 7) | (scaled >>> 25), 9);
    const shifted = s[1] << 9;
    s[2] ^= s[0];
    s[3] ^= s[1];
    s[1] ^= s[2];
    s[0] ^= s[3];
    s[2] ^= shifted;
    s[3] = (s[3] << 11) | (s[3] >>> 21);
    return result >>> 0;
  }

  uniform(): number {
    return ((this.bits() >>> 6) * 2 ** 26 + (this.bits() >>> 6) + 0.5) * 2 ** -52;
  }

  /** Marsaglia's polar method. Its second value is dropped, which keeps the state to the four words. */
  normal(): number {
    for (;;) {
      const u = 2 * this.uniform() - 1;
      const v = 2 * this.uniform() - 1;
      const r = u * u + v * v;
      if (r < 1) return u * Math.sqrt((-2 * Math.log(r)) / r);
    }
  }

  exponential(): number {
    return -Math.log(this.uniform());
  }
}

/**
 * The stream for one piece of work, named by `path` (say "fit" and a subject). Streams depend on nothing but the seed
 * and the path, so results do not depend on which thread runs what, or in which order.
 */
export function randomStream(seed: number, ...path: readonly (string | number)[]): RandomStream {
  const key = JSON.stringify([seed, ...path]);
  const state = [0x243f6a88, 0x85a308d3, 0x13198a2e, 0x03707344].map((word) => {
    for (let i = 0; i < key.length; i++) word = scramble(word ^ key.charCodeAt(i));
    return word;
  });
  return new RandomStream(state);
}

/** The finaliser of MurmurHash3. */
function scramble(word: number): number {
  word = Math.imul(word ^ (word >>> 16), 0x85ebca6b);
  word = Math.imul(word ^ (word >>> 13), 0xc2b2ae35);
  return word ^ (word >>> 16);
}

/** A whole number from 0 to `count` - 1. */
export function drawIndex(random: Random, count: number): number {
  return Math.floor(random.uniform() * count);
}

/** Shuffles in place (Fisher and Yates). */
export function shuffle<T>(random: Random, items: T[]): T[] {
  for (let i = items.length - 1; i > 0; i--) {
    const j = drawIndex(random, i + 1);
    [items[i], items[j]] = [items[j], items[i]];
  }
  return items;
}

/** Gamma with scale 1 (Marsaglia and Tsang 2000). */
export function drawGamma(random: Random, shape: number): number {
  if (shape < 1) return drawGamma(random, shape + 1) * random.uniform() ** (1 / shape);
  const d = shape - 1 / 3;
  const c = 1 / Math.sqrt(9 * d);
  for (;;) {
    const z = random.normal();
    const v = (1 + c * z) ** 3;
    if (v > 0 && -random.exponential() < 0.5 * z * z + d * (1 - v + Math.log(v))) return d * v;
  }
}

export function drawBeta(random: Random, a: number, b: number): number {
  const x = drawGamma(random, a);
  return x / (x + drawGamma(random, b));
}
