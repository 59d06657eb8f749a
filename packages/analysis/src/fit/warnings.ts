import type { Distribution, Minimum } from "@firstpass/core";
import { lowest } from "@firstpass/numerics/box";
import type { Axis } from "./axes.ts";
import type { Problem } from "./problem.ts";
import type { Fit, FitWarning } from "./types.ts";

export function axisWarnings(problem: Problem, axes: readonly Axis[]): FitWarning[] {
  return problem.study.table.free.flatMap(({ name, range, receiver }, i): FitWarning[] => {
    const { limit, hasEffect } = axes[i];
    if (!hasEffect) {
      const message = `${name} has no effect on the cost, so its value means nothing. Fix it, or check that its conditions have trials.`;
      return [{ kind: "no-effect", message }];
    }
    if (!limit) return [];
    const side = limit === "lower" ? 0 : 1;
    const end = range?.[side] ?? problem[limit][i];
    const advice =
      end === receiver?.domain[side]
        ? "It can go no further: consider fixing it there."
        : "Widen its range, or fix it.";
    return [{ kind: "limit", message: `${name} is on its ${limit} limit, ${end}. ${advice}` }];
  });
}

export function notIdentified({ names }: Problem, confounded: readonly number[]): FitWarning[] {
  if (confounded.length === 0) return [];
  const list = confounded.map((i) => names[i]).join(", ");
  const message = `${list} are not identified: they can change together and leave every prediction as it is. Fix one of them.`;
  return [{ kind: "not-identified", message }];
}

export const noErrors: FitWarning = {
  kind: "no-errors",
  message:
    "There are no standard errors, since the cost does not curve upward in every direction. The data may be too few for so many parameters: fix some, or use sample.",
};

/** Names the coefficient along which the cost could still fall most. */
export function notConverged(
  { names }: Problem,
  minimum: Minimum,
  axes: readonly Axis[],
  optimizer: string,
): FitWarning[] {
  if (minimum.converged) return [];
  const promise = axes.map(({ slope, curvature, limit }) => {
    const held = limit !== undefined && slope > 0 === (limit === "lower");
    return held ? 0 : -(slope ** 2) / Math.abs(curvature) || 0;
  });
  const advice =
    optimizer === "auto" ? "Narrow the ranges, or fix a parameter." : "Raise that limit, or use --optimizer auto.";
  const message = `The search did not converge: ${minimum.message ?? "it gave no reason"}. ${advice}`;
  return [{ kind: "not-converged", message, detail: `${names[lowest(promise)]} is the least settled` }];
}

export function emptyCells({ study, scorer }: Problem): FitWarning[] {
  const occupied = new Set(scorer.cells);
  const empty = study.cells.filter((cell) => !occupied.has(cell)).map(({ condition }) => condition);
  if (empty.length === 0) return [];
  return [
    {
      kind: "empty-cell",
      message: "Some conditions have no trials, and add nothing to the cost.",
      detail: shortList(empty),
    },
  ];
}

export function inaccurate({ scorer }: Problem, distributions: readonly Distribution[]): FitWarning[] {
  const doubts = scorer.predictor.doubts(distributions);
  if (doubts.length === 0) return [];
  return [{ kind: "accuracy", message: "The predictions at the estimate need care.", detail: doubts.join(" ") }];
}

export function shortList(items: readonly string[], most: number = 8): string {
  return items.slice(0, most).join(", ") + (items.length > most ? ` and ${items.length - most} more` : "");
}

/** Each warning once, with a count and the first subjects that it applies to. */
export function mergeWarnings(fits: readonly Pick<Fit, "subject" | "warnings">[], unit: string = "subject"): string[] {
  if (fits.length === 1)
    return fits[0].warnings.map(({ message, detail }) => (detail ? `${message} (${detail})` : message));
  const cases = new Map<string, string[]>();
  for (const { subject, warnings } of fits) {
    for (const { message, detail } of warnings) {
      if (!cases.has(message)) cases.set(message, []);
      cases.get(message)?.push(detail ? `${subject} (${detail})` : subject);
    }
  }
  return [...cases].map(
    ([message, some]) =>
      `${message} In ${some.length} of ${fits.length} fits: ${unit}${some.length > 1 ? "s" : ""} ${shortList(some)}.`,
  );
}
