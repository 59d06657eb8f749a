// Whether the distractor of a conflict task helps or hinders, in each design cell.
import { type Design, InputError, type Options } from "@firstpass/core";

type Congruency = boolean | { readonly factor?: string; readonly signs?: Readonly<Record<string, number>> };

export const congruencySchema: Options = {
  description: "The sign of the distractor at each level of a factor; false takes the parameters as given.",
  type: ["object", "boolean"],
  additionalProperties: false,
  properties: {
    factor: { type: "string" },
    signs: { type: "object", minProperties: 1, additionalProperties: { type: "number" } },
  },
};

export interface DistractorSigns {
  /** The levels that have a sign. */
  readonly factors?: Readonly<Record<string, readonly string[]>>;
  of(cell: Design): number;
}

export function distractorSigns(options: Options): DistractorSigns {
  const given = options.congruency as Congruency | undefined;
  if (given === false) return { of: () => 1 };
  const congruency = given === true ? undefined : given;
  const factor = congruency?.factor ?? "Cond";
  const signs = new Map(Object.entries(congruency?.signs ?? { comp: 1, incomp: -1 }));

  function refuse({ levels }: Design): never {
    if (!Object.hasOwn(levels, factor))
      throw new InputError(
        `The model takes the sign of its distractor from the factor "${factor}", which the design does not have. ` +
          `Name your factor in the model's options, as in congruency: { factor: NAME, signs: { comp: 1, incomp: -1 } }.`,
      );
    throw new InputError(
      `The level "${levels[factor]}" of ${factor} has no sign for the distractor; only ${[...signs.keys()].join(", ")} have. ` +
        `Give every level one in the model's option congruency.signs: 1 is congruent, -1 incongruent and 0 neutral.`,
    );
  }
  return { factors: { [factor]: [...signs.keys()] }, of: (cell) => signs.get(cell.levels[factor]) ?? refuse(cell) };
}
