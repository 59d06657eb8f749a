import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { Predictor } from "../packages/analysis/src/predictor.ts";
import { needValues } from "../packages/analysis/src/study.ts";
import { open } from "../packages/firstpass/src/open.ts";
import { predict } from "../packages/firstpass/src/verbs/predict.ts";
import { score } from "../packages/firstpass/src/verbs/score.ts";
import { cdfAt } from "../packages/numerics/src/distribution.ts";
import { toDmcfunUnits } from "../packages/plugins/dmc/src/units.ts";
import { ask, example, publicData, root } from "./support/command.ts";

const reference = (name) => JSON.parse(readFileSync(join(root, "conformance/reference", name), "utf8"));
const published = reference("dmc-published.json");
const spec = (options, parameters, rest = {}) => ({
  firstpass: 1,
  model: { name: "dmcfun", ...options },
  parameters,
  ...rest,
});

function expectCells(cells, expected, absP, absRt) {
  expected.forEach((cell, i) => {
    expect([cells[i].condition, cells[i].response]).toEqual([cell.condition, cell.response]);
    expect(Math.abs(cells[i].p - cell.p)).toBeLessThan(absP);
    expect(Math.abs(cells[i].meanRt - cell.meanRt)).toBeLessThan(absRt);
    for (const [p, time] of Object.entries(cell.quantiles))
      expect(Math.abs(cells[i].quantiles[p] - time)).toBeLessThan(absRt);
  });
}

test.each(reference("dmcfun-walk.json").cases)("the walk $id has its exact values", async (one) => {
  const { cells } = await predict(
    spec(one.options, one.parameters, one.horizon && { observation: { horizon: one.horizon } }),
  );
  expectCells(cells, one.cells, 1e-6, 2e-6);
});

test.each(published.figures)("figure $figure has the published means, SDs and error rates", async (figure) => {
  const { cells } = await predict(spec(figure.options, figure.parameters));
  for (const condition of ["comp", "incomp"]) {
    const [correct, error] = cells.filter((cell) => cell.condition === condition);
    const found = { meanRt: 1000 * correct.meanRt, sdRt: 1000 * correct.sdRt, percentErrors: 100 * error.p };
    // The published values are rounded, and carry the noise of 1e5 trials.
    for (const [name, noise] of Object.entries({ meanRt: 1.5, sdRt: 1.5, percentErrors: 0.15 })) {
      expect(Math.abs(found[name] - figure.exact[condition][name])).toBeLessThan(
        name === "percentErrors" ? 0.00051 : 0.0051,
      );
      expect(Math.abs(found[name] - figure.published[condition][name])).toBeLessThan(noise);
    }
  }
});

describe("the continuous process", () => {
  test("stands in for the walk once it is corrected", async () => {
    const study = await open(spec({ resDist: 2, spDist: 1 }, { aaShape: 1.7, tau: 50, drOnset: 30 }), {});
    const [predictor, point] = [new Predictor(study), needValues(study)];
    expect(predictor.processes(point)[1].approximation.kind).toBe("diffusion");
    const [exact, corrected] = [false, true].map(
      (approximate) => predictor.solve([point], { tolerance: 1e-5, approximate })[0][1],
    );
    for (const time of [0.3, 0.35, 0.4, 0.6, Infinity])
      expect(Math.abs(cdfAt(corrected, 0, time) - cdfAt(exact, 0, time))).toBeLessThan(1e-3);
  });

  test("has a sharp pulse right, against a fine walk that steps over its pole", async () => {
    const values = { aaShape: 1.2, tau: 150, drLower: 0.4999, drUpper: 0.5001 };
    const fine = await predict(spec({ process: "continuous", drDist: 2 }, { ...values, drOnset: 1e-6 }));
    expectCells((await predict(spec({ process: "continuous" }, values))).cells, fine.cells, 3e-5, 1e-4);
  });

  test("is the model dmc in other units", async () => {
    const values = { muc: 4.5, b: 0.5, non_dec: 0.32, sd_non_dec: 0.03, tau: 0.06, a: 2.4, A: 0.15, alpha: 3 };
    const { cells } = await predict(spec({ process: "continuous", spDist: 1, tmax: 5000 }, toDmcfunUnits(values)));
    expectCells(cells, (await predict({ firstpass: 1, model: "dmc", parameters: values })).cells, 1e-5, 1e-4);
  });

  test("is the same through a fine walk, which it needs if a varying drift sets in late", async () => {
    const values = { bnds: 50, drOnset: 40, spLower: -30, spUpper: 30, tau: 60 };
    const fine = await predict(
      spec({ process: "continuous", spDist: 2, drDist: 2 }, { ...values, drLower: 0.4999, drUpper: 0.5001 }),
    );
    expectCells(fine.cells, (await predict(spec({ process: "continuous", spDist: 2 }, values))).cells, 3e-5, 1e-4);
  });
});

const [flanker, simon] = ["dmcfun-flanker.csv", "dmcfun-simon.csv"].map(publicData);

describe.skipIf(!flanker || !simon)("on DMCfun's data", () => {
  const scored = async (path, parameters, cost, trim = [0.2, 1.2]) => {
    const data = { columns: { subject: "Subject", rt: "RT", response: "Error" }, unit: "ms", trim };
    const options = { spDist: 1, congruency: { factor: "Comp" } };
    const content = { name: "trials.csv", content: readFileSync(path) };
    return (await score(spec(options, parameters, { cost, data, fit: { by: "average" } }), { data: content })).cost;
  };

  test.each(published.fits)("the published $optimizer fit of $data has its RMSE", async (fit) => {
    const { value } = await scored(publicData(fit.data), fit.parameters, "dmcfun_rmse");
    expect(value).toBeCloseTo(fit.exactRmse, 3);
  });

  // The expected costs are DMCfun's formulas on the walk as solved by a separate quadrature.
  test("GS, CS and SPE on tiles have their noise-free values", async () => {
    const gs = await scored(flanker, { tau: 100, drc: 0.55, bnds: 52, resMean: 320, resSD: 36 }, "dmcfun_gs");
    expect(gs).toMatchObject({ name: "gs", value: expect.closeTo(121.899, 2) });
    const values = { amp: 15, tau: 38, drc: 0.56, bnds: 55, resMean: 315, resSD: 33, spShape: 3.2 };
    expect((await scored(simon, values, "dmcfun_cs")).value).toBeCloseTo(5.3267, 3);
    const tiles = { name: "dmcfun_spe", nCAF: 4, nDelta: 8, tDelta: 2 };
    const spe = await scored(
      simon,
      { amp: 16, tau: 40, drc: 0.6, bnds: 58, resMean: 325, resSD: 34 },
      tiles,
      [0.15, 1],
    );
    expect(spe.value).toBeCloseTo(0.0173831, 6);
  });

  test.each([
    ["flanker", flanker, 4.35],
    ["Simon", simon, 6.68],
  ])("the %s group fit reaches the best known RMSE", (_, path, best) => {
    const [fit] = ask(["fit", example("dmcfun-group.yaml"), path, "--threads", "1"]).fits;
    expect(fit.cost.value).toBeLessThanOrEqual(best);
    expect(fit.converged).toBe(true);
  });
});
