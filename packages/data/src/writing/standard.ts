// The two models that rtdists and ggdmc have, under rtdists' names.
import { number, type Node } from "@firstpass/spec";
import type { ExportRequest } from "../adapter.ts";
import { same, tidy } from "./algebra.ts";
import { formula, inexpressible, tidied } from "./locals.ts";
import { sketchOf, varies, type Spread } from "./sketch.ts";

export type Arguments = Readonly<Record<string, Node>>;

/** For each cell: a, v, t0, z, d, sz, sv, st0 and s, where z and sz are in the units of a. */
export function wienerOf(request: ExportRequest, target: string): Arguments[] {
  const sketch = sketchOf(request, target);
  const { locals, drift, driftSpread, bound, noise } = sketch;
  const refuse = (what: string): Error => inexpressible(target, what, "Export it to driftdm or pyddm.");
  if (varies(sketch, drift, "x"))
    throw inexpressible(target, "a drift that depends on the evidence", "Export it to pyddm.");
  for (const [name, node] of Object.entries({ drift, bound, noise }))
    if (varies(sketch, node, "t")) throw refuse(`a ${name} that changes with time`);
  const uniform = (spread: Spread, what: string): { centre: Node; width: Node } => {
    if (spread.kind === "point" || spread.kind === "uniform") return { width: number(0), ...spread };
    throw refuse(`${what} that is neither constant nor uniform`);
  };
  const start = uniform(sketch.start, "a start");
  const [upper, lower] = sketch.nonDecision.map((spread) => uniform(spread, "a non-decision time"));
  if (!same(upper.width, lower.width))
    throw inexpressible(target, "a non-decision time whose range depends on the response", "Give both the same range.");
  const { mean, sd } = normalDrift(driftSpread, target);
  const parts = {
    drift,
    bound,
    mean,
    start: start.centre,
    range: start.width,
    upper: upper.centre,
    lower: lower.centre,
    st0: upper.width,
  };
  const columns = Object.entries({
    a: formula("2 * bound", parts),
    v: formula("drift + mean", parts),
    t0: formula("(upper + lower - st0) / 2", parts),
    z: formula("(1 + start) * bound", parts),
    d: formula("lower - upper", parts),
    sz: formula("range * bound", parts),
    ...{ sv: sd, st0: upper.width, s: noise },
  }).map(([name, node]) => [name, locals.perCell(node).map(tidy)] as const);
  return request.cells.map((_, i) => Object.fromEntries(columns.map(([name, nodes]) => [name, nodes[i]])));
}

/** What each trial adds to the drift, for a package in which that is normal. */
export function normalDrift(spread: Spread, target: string): { mean: Node; sd: Node } {
  if (spread.kind === "point") return { mean: spread.centre, sd: number(0) };
  if (spread.kind === "normal" && !spread.range) return { mean: spread.centre, sd: spread.sd };
  throw inexpressible(target, "a variability of the drift that is not normal", "Write it as { normal: [0, sd] }.");
}

/** For each cell and accumulator: A, the threshold b, t0, st0 and the rates' parameters, with a gamma's as scale_v. */
export function ballisticOf({ cells }: ExportRequest): Arguments[][] {
  return cells.map(({ inputs }) =>
    inputs.map(({ A, B, b, rate_v, ...rest }) => ({
      ...{ A, b: b ?? tidied("A + B", { A, B }), ...rest },
      ...(rate_v && { scale_v: tidied("scale_v / rate_v", { scale_v: rest.scale_v, rate_v }) }),
    })),
  );
}
