import { predict, score } from "@firstpass/library";
import { expect, test } from "vitest";

const plain = { model: "ddm", parameters: { a: 2, v: 0.5, t0: 0.3 } };
const lapsing = { ...plain, observation: { horizon: 2, lapse: { share: 0.02 } } };

test("lapses and a horizon give PyDDM's values in the limit of a fine grid", async () => {
  const { cells, undecided } = await predict(lapsing);
  expect(cells[0].p).toBeCloseTo(0.63371, 5);
  expect(cells[1].p).toBeCloseTo(0.23945, 5);
  expect(undecided.all).toBeCloseTo(0.12684, 5);
  expect((cells[0].p * cells[0].meanRt + cells[1].p * cells[1].meanRt) / (1 - undecided.all)).toBeCloseTo(0.99949, 4);
});

test("conditioning on the horizon rescales the responses to total 1", async () => {
  const { cells, undecided } = await predict({ ...plain, observation: { ...lapsing.observation, conditional: true } });
  expect(cells[0].p).toBeCloseTo(0.63371 / (0.63371 + 0.23945), 5);
  expect(undecided.all).toBe(0);
});

test("a trial faster than the non-decision time costs what the lapses or the floor give it", async () => {
  const cost = async (observation) =>
    (await score({ ...plain, observation }, { data: { rt: [0.25], response: ["upper"] } })).cost.value;
  expect(await cost(lapsing.observation)).toBeCloseTo(-Math.log(0.02 / 4), 12);
  expect(await cost({ floor: 1e-8 })).toBeCloseTo(-Math.log(1e-8), 12);
  expect(await cost({ lapse: { share: 0.1, rate: 2 } })).toBeCloseTo(-Math.log(0.1 * Math.exp(-0.5)), 12);
  expect(await cost({})).toBe(Infinity);
});

test("a residual time adds its mean", async () => {
  const { cells } = await predict({ ...plain, observation: { residual: { step: 0.05, density: [0, 1, 2, 1, 0] } } });
  // From midway, the mean decision time is a / (2 v) tanh(a v / 2).
  expect(cells[0].meanRt).toBeCloseTo(0.3 + 2 * Math.tanh(0.5) + 0.1, 5);
});

test("a trial past the horizon is refused", async () => {
  const data = { rt: [0.5, 2.4], response: ["upper", "lower"] };
  await expect(score(lapsing, { data })).rejects.toThrow(/2.4 s, past the horizon of 2 s/);
});
