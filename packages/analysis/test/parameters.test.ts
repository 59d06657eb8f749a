import { check } from "@firstpass/library";
import { expect, test } from "vitest";

const factors = { S: ["s1", "s2"], E: ["fast", "slow"] };
const ddm = (parameters, rest = {}, options = {}) => check({ model: "ddm", factors, parameters, ...rest }, options);
const column = ({ table }, name) => table.map(({ inputs }) => inputs[name]);

test("coefficients come in the spec's order, the first factor fastest, then the model's own", async () => {
  const { free } = await ddm({ v: { by: ["S", "E"], value: 1, levels: { "s2.slow": 0 } }, sv: {} });
  expect(Object.keys(free)).toEqual(["v.s1.fast", "v.s2.fast", "v.s1.slow", "sv", "a", "t0"]);
});

test("ties, derived parameters and inputs resolve to the free coefficients", async () => {
  const checked = await ddm(
    {
      a: { by: "E", levels: { slow: "2 * a.fast" } },
      v: { value: 2 },
      motor: 0.1,
      encoding: { value: 0.2 },
      t0: "motor + encoding",
    },
    { inputs: { v: 'if(S == "s1", v, -v)' } },
  );
  expect(column(checked, "a")).toEqual(["a.fast", "a.fast", "2 * a.fast", "2 * a.fast"]);
  expect(column(checked, "v")).toEqual(["v", "-v", "v", "-v"]);
  expect(checked.parameters.find(({ name }) => name === "t0").value).toBeCloseTo(0.3, 14);
});

test("accumulators differ by response and by match", async () => {
  const checked = await check({
    model: "lba",
    factors: { S: ["s1", "s2"] },
    correct: { by: "S", levels: { s1: "r1", s2: "r2" } },
    parameters: { B: { by: "R" }, mean_v: { by: "M" } },
  });
  expect(column(checked, "B")).toEqual(["B.r1", "B.r2", "B.r1", "B.r2"]);
  expect(column(checked, "mean_v")).toEqual(["mean_v.true", "mean_v.false", "mean_v.false", "mean_v.true"]);
});

test("set keeps a parameter's status, and fix fixes it", async () => {
  const checked = await ddm({ v: { by: "E" } }, {}, { set: { v: 3, sv: 0.5, a: 1.5 }, fix: { "v.slow": 1, t0: 0.2 } });
  expect(checked.free).toEqual({ "v.fast": 3, a: 1.5 });
  expect(checked.table[3].inputs).toMatchObject({ v: "1", sv: "0.5", t0: "0.2" });
});

test.each([
  [{ t00: 0.3 }, /no parameter "t00".*Did you mean "t0"/],
  [{ a: -1 }, /a must be above 0, but is -1/],
  [{ a: [2, 1] }, /lower end must be below/],
  [{ a: [0, "slowest"] }, /cannot use "slowest"/],
  [{ a: { by: "Emphasis" } }, /no factor "Emphasis"/],
  [{ a: { by: "E", levels: { fst: 1 } } }, /Did you mean "fast"/],
  [{ a: "v", v: "a" }, /defined by itself \(a uses v uses a\)/],
  [{ a: "2 * caution" }, /"caution" is neither a parameter nor a factor/],
  [{ a: "E" }, /a is not a number \("fast"\)/],
  [{ a: { prior: { name: "gama" } } }, /Did you mean "gamma"/],
  [{ a: { prior: { name: "norm", mean: 1, sd: 1, sdev: 1 } } }, /unknown key "sdev"/],
])("refuses %j", (parameters, message) => expect(ddm(parameters)).rejects.toThrow(message));

test("ties that double at each step are refused", async () => {
  const chain = Object.fromEntries(Array.from({ length: 60 }, (_, i) => [`p${i}`, `p${i + 1} + p${i + 1}`]));
  await expect(ddm({ a: "p0", ...chain, p60: {} })).rejects.toThrow(/too many or too deep/);
});

test("too many cells are refused before they are made", async () => {
  const many = Object.fromEntries(Array.from({ length: 40 }, (_, i) => [`f${i}`, ["a", "b"]]));
  await expect(check({ model: "ddm", factors: many })).rejects.toThrow(/the limit is 20000/);
});

test("an unknown option of the library is refused", () =>
  expect(ddm({}, {}, { sead: 1 })).rejects.toThrow(/Did you mean "seed"/));

test("a default that is derived follows what the model receives", async () => {
  const spec = { model: { name: "ddm", start: "absolute" }, parameters: { half: {} }, inputs: { a: "2 * half" } };
  expect(column(await check(spec), "z")).toEqual(["2 * half / 2"]);
  await expect(check({ ...spec, parameters: { half: {}, z: 0 } })).rejects.toThrow(/z must be above 0/);
});
