import type { Random } from "@firstpass/core";
import { millsRatio } from "./normal.ts";

const LAYERS = 256;
/** Where the tail begins, such that 256 layers of equal area cover the density (Marsaglia and Tsang 2000). */
const TAIL = 3.654152885361009;

const height = (x: number): number => Math.exp(-0.5 * x * x);

/** Each layer's width, from the base up. The base's includes the tail's area. */
const widths = new Float64Array(LAYERS + 1);

function stackLayers(): void {
  widths[0] = TAIL + millsRatio(TAIL);
  widths[1] = TAIL;
  const area = widths[0] * height(TAIL);
  for (let i = 2; i < LAYERS; i++) widths[i] = Math.sqrt(-2 * Math.log(height(widths[i - 1]) + area / widths[i - 1]));
}

/** An exact standard normal draw by the ziggurat method. Nearly always one uniform draw gives both layer and place. */
export function drawNormal(random: Random): number {
  if (widths[0] === 0) stackLayers();
  for (;;) {
    const scaled = random.uniform() * LAYERS;
    const layer = scaled | 0;
    const x = (2 * (scaled - layer) - 1) * widths[layer];
    if (Math.abs(x) < widths[layer + 1]) return x;
    if (layer === 0) return Math.sign(x) * drawTail(random);
    const floor = height(widths[layer]);
    if (floor + random.uniform() * (height(widths[layer + 1]) - floor) < height(x)) return x;
  }
}

function drawTail(random: Random): number {
  for (;;) {
    const excess = random.exponential() / TAIL;
    if (2 * random.exponential() > excess * excess) return TAIL + excess;
  }
}
