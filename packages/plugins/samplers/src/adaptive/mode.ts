import type { LogDensity, Point } from "@firstpass/core";
import { addOuter, dot, fromEigen, identity, multiply, symmetricEigen, zeros } from "@firstpass/numerics/matrix";
import { evaluate } from "../metropolis.ts";
import { type Space, fromFree, toFree } from "./space.ts";

/** A local maximum of a density in free coordinates. */
export interface Mode {
  readonly free: number[];
  readonly logDensity: number;
}

type Surface = (frees: readonly Point[]) => number[];

function surface(target: LogDensity, space: Space): Surface {
  return (frees) => {
    const points = frees.map((free) => fromFree(space, free));
    return evaluate(target, points).map((value, i) =>
      value > -Infinity ? value + toFree(space, points[i]).logJacobian : value,
    );
  };
}

function gradient(height: Surface, { free, logDensity }: Mode): number[] {
  const step = 1e-5;
  const ahead = height(free.map((z, j) => free.with(j, z + step)));
  return ahead.map((value, j) => {
    if (value > -Infinity) return (value - logDensity) / step;
    const [behind] = height([free.with(j, free[j] - step)]);
    return behind > -Infinity ? (logDensity - behind) / step : 0;
  });
}

/** Climbs by BFGS until the gains are small beside the posterior's own spread. Warm-up needs no more than that. */
export function climb(target: LogDensity, space: Space, start: Point): Mode {
  const height = surface(target, space);
  const { free } = toFree(space, start);
  let here: Mode = { free, logDensity: height([free])[0] };
  if (here.logDensity === -Infinity) return here;
  let slope = gradient(height, here);
  const inverse = identity(free.length);
  for (let iteration = 0, idle = 0; idle < 3 && iteration < 50 + 10 * free.length; iteration++) {
    const next = advance(height, here, multiply(inverse, slope), slope);
    if (!next) break;
    const nextSlope = gradient(height, next);
    const moved = next.free.map((z, j) => z - here.free[j]);
    const turned = slope.map((value, j) => value - nextSlope[j]);
    const curvature = dot(moved, turned);
    if (curvature > 0) {
      const image = multiply(inverse, turned);
      addOuter(inverse, (1 + dot(turned, image) / curvature) / curvature, moved, moved);
      addOuter(inverse, -1 / curvature, image, moved);
      addOuter(inverse, -1 / curvature, moved, image);
    }
    idle = next.logDensity - here.logDensity < 0.01 ? idle + 1 : 0;
    [here, slope] = [next, nextSlope];
  }
  return here;
}

/** Backtracks from a step of at most one knee until the gain is a fair share of what the slope promises. */
function advance(height: Surface, from: Mode, direction: Float64Array, slope: Point): Mode | undefined {
  const promise = dot(direction, slope);
  let length = Math.min(1, 1 / Math.hypot(...direction));
  for (let tries = 0; tries < 12 && promise > 0; tries++, length *= 0.3) {
    const free = from.free.map((z, j) => z + length * direction[j]);
    const [logDensity] = height([free]);
    if (logDensity >= from.logDensity + 0.05 * length * promise) return { free, logDensity };
  }
  return undefined;
}

/** The covariance of the Laplace approximation, with flat or upturned directions given the width of the search. */
export function laplaceCovariance(target: LogDensity, space: Space, { free, logDensity }: Mode): Float64Array[] {
  const height = surface(target, space);
  const drop = (offset: Point): number => {
    const [ahead, behind] = height([1, -1].map((sign) => free.map((z, j) => z + sign * offset[j])));
    return 2 * logDensity - ahead - behind;
  };
  const origin = free.map(() => 0);
  // A drop of about 0.1 is well above a solver's error, and still within the quadratic range.
  const axes = free.map((_, j) => {
    let step = 0.02;
    for (let tries = 0; ; tries++) {
      const fall = drop(origin.with(j, step));
      if (tries === 6 || (fall < 0.4 && (fall > 0.02 || step >= 0.5))) return { step, fall: Math.min(fall, 100) };
      step = Math.min(0.5, step * Math.max(0.2, Math.sqrt(0.1 / Math.max(fall, 0.004))));
    }
  });
  const precision = zeros(free.length);
  axes.forEach((first, j) => {
    precision[j][j] = first.fall / first.step ** 2;
    axes.slice(0, j).forEach((second, k) => {
      const cross = drop(origin.with(j, first.step).with(k, second.step)) - first.fall - second.fall;
      precision[j][k] = precision[k][j] = Number.isFinite(cross) ? cross / (2 * first.step * second.step) : 0;
    });
  });
  const { values, vectors } = symmetricEigen(precision);
  return fromEigen({ values: values.map((value) => 1 / Math.max(Math.abs(value), 0.5)), vectors });
}
