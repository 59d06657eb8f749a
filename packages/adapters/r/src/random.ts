// R's default generator (Matsumoto & Nishimura's MT19937, 1998), so that `set.seed(1); sample(ids, 5)` picks what R picks.
import type { Random } from "@firstpass/core";
import { randomStream } from "@firstpass/numerics/random";
import { unsupported } from "./signals.ts";

const size = 624;

export class Draws {
  /** The last set.seed(). */
  seed: number | undefined;
  /** Whether the script has chosen another generator. */
  otherKind = false;
  private state: Uint32Array | undefined;
  private next = size;
  private own: Random | undefined;

  setSeed(seed: number): void {
    this.seed = seed;
    this.own = undefined;
    if (this.otherKind) return;
    this.next = size;
    let scrambled = seed;
    const step = (): number => (scrambled = (Math.imul(69069, scrambled) + 1) >>> 0);
    for (let i = 0; i < 51; i++) step();
    this.state = Uint32Array.from({ length: size }, step);
  }

  /** After a call that may have drawn numbers in R, its next draws are not known. */
  lose(): void {
    this.state = undefined;
  }

  /** For draws that need not equal R's. */
  stream(): Random {
    return (this.own ??= randomStream(this.seed ?? 1, "script"));
  }

  get followsR(): boolean {
    return this.state !== undefined;
  }

  uniform(): number {
    const state =
      this.state ??
      unsupported("These random numbers cannot be repeated. Call set.seed() just before, or write the values down.");
    if (this.next === size) {
      for (let i = 0; i < size; i++) {
        const joined = (state[i] & 0x80000000) | (state[(i + 1) % size] & 0x7fffffff);
        state[i] = state[(i + 397) % size] ^ (joined >>> 1) ^ (joined & 1 ? 0x9908b0df : 0);
      }
      this.next = 0;
    }
    let bits = state[this.next++];
    bits ^= bits >>> 11;
    bits ^= (bits << 7) & 0x9d2c5680;
    bits ^= (bits << 15) & 0xefc60000;
    return ((bits ^ (bits >>> 18)) >>> 0) * 2.3283064365386963e-10 || 1.1641532185403987e-10;
  }

  /** Uniform on 0 to count - 1, by rejection from whole bits. */
  index(count: number): number {
    const bits = Math.ceil(Math.log2(count));
    for (;;) {
      let drawn = 0;
      for (let have = 0; have <= bits; have += 16) drawn = 65536 * drawn + Math.floor(this.uniform() * 65536);
      if (drawn % 2 ** bits < count) return drawn % 2 ** bits;
    }
  }
}
