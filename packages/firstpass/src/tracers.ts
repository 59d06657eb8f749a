// How each built-in kind of process is drawn, in reports and in the playground.
import { traceWalk } from "@firstpass/dmc/walk-traces";
import { traceRace } from "@firstpass/lba/traces";
import { traceDiffusion, type Tracer } from "@firstpass/numerics/traces";

const byKind = new Map<string, Tracer<never>>([
  ["diffusion", traceDiffusion],
  ["walk", traceWalk],
  ["race", traceRace],
]);

/** A plugin's own kind of process has no course to draw. */
export const trace: Tracer = (process, streams, end) => byKind.get(process.kind)?.(process as never, streams, end);
