// Specs of every family that can be exported, with varied designs, ties and awkward names.
import fc from "fast-check";

const within = (lowest, highest) =>
  fc.integer({ min: Math.ceil(lowest * 1000), max: Math.floor(highest * 1000) }).map((value) => value / 1000);
const free = (lowest, highest) => within(lowest, highest).map((value) => ({ value, range: [lowest, highest] }));
const single = (lowest, highest) => fc.oneof(free(lowest, highest), within(lowest, highest));
const optional = (arbitrary) => fc.option(arbitrary, { nil: undefined, freq: 2 });
const defined = (record) => Object.fromEntries(Object.entries(record).filter(([, value]) => value !== undefined));
const some = (record) => fc.record(record).map(defined);

export const awkward = [
  'say "hi"',
  "back`tick",
  "two\nlines",
  "back\\slash",
  "=1+1",
  "größe 1",
  "NA",
  '"); quit("no',
  "{x}#",
];

const levelPairs = fc.oneof(
  fc.constantFrom(["easy", "hard"], ["word", "nonword"], ["1", "10"]),
  fc.shuffledSubarray(awkward, { minLength: 2, maxLength: 2 }),
);

/** A free coefficient at the first level, and at the second a free one, a fixed one or, if allowed, a tie. */
function byLevel(name, [first, second], lowest, highest, ties) {
  const middle = (lowest + highest) / 2;
  const reference = `\`${name}.${first.replaceAll(/[\\`]/g, "\\$&")}\``;
  const others = [
    single(middle + 0.01, highest),
    ...(ties ? [fc.constantFrom(`1.1 * ${reference}`, `${reference} + 0.1`)] : []),
  ];
  return fc
    .tuple(free(lowest, middle), fc.oneof(...others))
    .map(([one, other]) => ({ by: "F", levels: { [first]: one, [second]: other } }));
}

/** Either one response is always correct, or each level has its own. */
const design = (levels) =>
  fc.tuple(fc.constantFrom(["left", "right"], ['it\'s "so"', "no\\`"]), fc.boolean()).map(([responses, isCoded]) => ({
    firstpass: 1,
    factors: { F: levels },
    responses,
    ...(isCoded && { correct: { by: "F", levels: { [levels[0]]: responses[1], [levels[1]]: responses[0] } } }),
  }));

const specs = (parts) =>
  levelPairs
    .chain((levels) => fc.tuple(design(levels), some(parts(levels))))
    .map(([shared, own]) => ({ ...shared, ...own }));

export const ddm = ({ ties = true, sv = true, d = true }) =>
  specs((levels) => ({
    model: fc.constantFrom("ddm", { name: "ddm", start: "absolute" }),
    parameters: some({
      a: fc.oneof(single(1, 1.4), byLevel("a", levels, 1, 1.4, ties)),
      v: byLevel("v", levels, 1, 3, ties),
      t0: single(0.2, 0.4),
      ...(sv && { sv: optional(single(0.3, 0.8)) }),
      ...(d && { d: optional(within(0.01, 0.05)) }),
      st0: optional(single(0.05, 0.15)),
      // Without ties a start or noise that is shared over different bounds or drifts has no counterpart.
      ...(ties && { z: optional(single(0.4, 0.6)), sz: optional(single(0.1, 0.3)), s: optional(single(0.9, 1.2)) }),
    }),
  }));

export const lba = ({ ties = true, distributions = ["norm"] }) =>
  fc.tuple(fc.constantFrom(...distributions), fc.boolean()).chain(([distribution, isAbsolute]) => {
    const byMatch = (lowest, highest) =>
      fc
        .record({ true: free(highest, highest + 1), false: single(lowest, highest) })
        .map((levels) => ({ by: "M", levels }));
    const rates = {
      norm: { mean_v: byMatch(0.5, 2), sd_v: within(0.4, 0.6) },
      gamma: { shape_v: byMatch(3, 5), rate_v: single(1, 2) },
      frechet: { shape_v: single(3, 4), scale_v: byMatch(1, 1.5) },
      lnorm: { meanlog_v: byMatch(0.1, 0.4), sdlog_v: single(0.3, 0.5) },
    };
    return specs((levels) => ({
      model: fc.constant({ name: "lba", distribution, threshold: isAbsolute ? "absolute" : "gap" }),
      parameters: some({
        // A free A under a fixed threshold ties A to B.
        A: isAbsolute && !ties ? within(0.3, 0.6) : single(0.3, 0.6),
        [isAbsolute ? "b" : "B"]: byLevel(isAbsolute ? "b" : "B", levels, 0.7, 1.3, ties),
        t0: single(0.1, 0.3),
        ...rates[distribution],
        ...(ties && { st0: optional(single(0.05, 0.1)) }),
      }),
    }));
  });

const congruency = ([first, second]) => fc.constant({ factor: "F", signs: { [first]: 1, [second]: -1 } });

export const dmc = specs((levels) => ({
  model: some({
    name: fc.constant("dmc"),
    congruency: congruency(levels),
    start: fc.constantFrom("beta", "point", "uniform"),
    nonDecision: fc.constantFrom("normal", "constant", "uniform"),
    pulseShift: optional(fc.constant(0.001)),
  }),
  parameters: some({
    muc: byLevel("muc", levels, 3, 5, true),
    b: single(0.4, 0.6),
    tau: single(0.04, 0.1),
    a: optional(single(1.6, 2.6)),
    A: single(0.05, 0.15),
    sigma: optional(single(0.9, 1.1)),
  }),
}));

export const ssp = specs((levels) => ({
  model: some({ name: fc.constant("ssp"), congruency: congruency(levels), start: fc.constantFrom("point", "uniform") }),
  parameters: some({ b: byLevel("b", levels, 0.4, 0.7, true), p: single(3, 4), sd_0: single(1, 1.5) }),
}));

export const diffusion = ({ leak = false, constant = false }) =>
  specs((levels) => ({
    model: some({
      name: fc.constant("diffusion"),
      drift: constant
        ? fc.constantFrom("v", "v * `k k` + 0.5")
        : fc.constantFrom(
            "v * `k k`",
            "v * (1 - exp(-t / 0.05))",
            "v * (t > 0.05) + `k k`",
            "if(v > 2, v, 2 + t)",
            ...(leak ? ["v - `k k` * x"] : []),
          ),
      bound: constant ? fc.constant("B") : fc.constantFrom("B", "B * (1 - 0.4 * t / (t + 0.3))"),
      start: optional(
        fc.constantFrom(
          0.2,
          { uniform: [-0.1, 0.3] },
          ...(constant ? [] : [{ beta: 3, range: [-0.5, 0.7] }, { normal: [0.1, 0.15] }]),
        ),
      ),
      startScale: fc.constant("relative"),
      nonDecision: fc.constantFrom(
        "t0",
        { uniform: ["t0", "t0 + 0.1"] },
        ...(constant ? [] : [{ normal: ["t0", 0.03] }, { density: "dgamma(t - t0, 3, 40)", range: ["t0", 1] }]),
      ),
    }),
    parameters: fc.record({
      v: byLevel("v", levels, 1.5, 3, !constant),
      B: single(0.5, 0.7),
      t0: single(0.2, 0.3),
      "k k": within(0.8, 1.2),
    }),
  })).map((spec) =>
    spec.model.drift.includes("k k")
      ? spec
      : { ...spec, parameters: defined({ ...spec.parameters, "k k": undefined }) },
  );

export const dmcfun = fc
  .tuple(fc.constantFrom(0, 1, 2), fc.constantFrom(0, 1, 2), fc.constantFrom(1, 2))
  .chain(([spDist, drDist, resDist]) =>
    some({
      firstpass: fc.constant(1),
      model: fc.constant({ name: "dmcfun", spDist, drDist, resDist }),
      parameters: some({
        amp: single(10, 25),
        tau: single(30, 120),
        bnds: single(45, 60),
        aaShape: single(1.5, 2.5),
        spBias: optional(single(1, 5)),
        drOnset: optional(fc.integer({ min: 1, max: 40 })),
        bndsRate: optional(single(0.1, 0.3)),
        bndsSaturation: within(100, 300),
      }),
      observation: optional(fc.constant({ horizon: 0.9 })),
    }),
  );
