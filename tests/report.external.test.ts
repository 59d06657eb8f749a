import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import {
  downloaded,
  drawn,
  markupNames,
  overflows,
  tableRows,
  useBrowser,
  wiener,
  wienerDensity,
} from "./support/browser.ts";
import { ask, example, firstpass, scratch } from "./support/command.ts";

const open = useBrowser();
const mean = (values) => values.reduce((sum, value) => sum + value, 0) / values.length;
const number = (text) => Number(text.replace("−", "-"));
const figuresOf = (page) => page.locator("figure:has(svg)").evaluateAll((all) => all.map((one) => one.dataset.figure));

function run(cwd, ...args) {
  expect(firstpass(args, { cwd }), args.join(" ")).toMatchObject({ status: 0 });
}

/** A folder with the model and trials simulated from it. */
function simulated(spec, subjects, trials) {
  const cwd = scratch({ "model.json": JSON.stringify({ ...spec, simulate: { subjects, trials } }) });
  run(cwd, "simulate", "model.json", "--out", "trials.csv");
  return cwd;
}

function expectClose(points, key, expected, within) {
  expect(points).toHaveLength(expected.length);
  points.forEach((point, k) => expect(Math.abs(point[key] - expected[k])).toBeLessThan(within));
}

test("a fit's figures show the trials and the model at the estimates", async () => {
  const cwd = simulated(wiener, 2, 200);
  const { fits } = ask(["fit", "model.json", "trials.csv", "--threads", "1", "--report", "fit.html"], { cwd });
  const [header, ...lines] = readFileSync(join(cwd, "trials.csv"), "utf8")
    .trim()
    .split("\n")
    .map((line) => line.split(","));
  const rows = lines.map((line) => Object.fromEntries(header.map((name, k) => [name, line[k]])));
  const trialsOf = (subject, level) =>
    rows.filter((row) => row.subject === subject && row.level === level).sort((a, b) => a.rt - b.rt);
  const correctTimes = (subject, level) =>
    trialsOf(subject, level)
      .filter(({ response }) => response === "correct")
      .map(({ rt }) => Number(rt));
  const decile = (times, k) => {
    const position = ((times.length - 1) * k) / 10;
    const below = Math.floor(position);
    return times[below] + (position - below) * (times[below + 1] - times[below]);
  };
  const densityOf = ({ parameters }, time) => wienerDensity(time, { ...parameters, v: parameters["v.hard"] });
  const page = await open(join(cwd, "fit.html"));

  const [bound] = await tableRows(page.locator("#estimates table"));
  expect(number(bound[2])).toBeCloseTo(mean(fits.map(({ parameters }) => parameters.a)), 2);
  expectClose(
    await drawn(page, "estimates", "estimate"),
    "y",
    fits.map(({ parameters }) => parameters.a),
    1e-4,
  );

  for (const shown of [fits, [fits[1]]]) {
    if (shown.length === 1) await page.locator("#model-and-data select").selectOption("Subject 2");
    const over = (statistic) => mean(shown.map(statistic));
    const share = (from, to) =>
      over(({ subject }) => correctTimes(subject, "hard").filter((rt) => rt > from && rt <= to).length / 200);

    const curve = (await drawn(page, "density", "predicted correct", 1)).filter(({ x }) => x > 0.35);
    expect(curve.length).toBeGreaterThan(50);
    expectClose(
      curve,
      "y",
      curve.map(({ x }) => over((fit) => densityOf(fit, x))),
      2e-3,
    );
    const bars = await drawn(page, "density", "observed correct", 1);
    const width = bars[1].x - bars[0].x;
    expectClose(
      bars,
      "y",
      bars.map(({ x }) => share(x, x + width) / width),
      1e-3,
    );
    const steps = await drawn(page, "cdf", "observed correct", 1);
    expectClose(
      steps,
      "y",
      steps.map(({ x }) => share(0, x)),
      1e-4,
    );

    const quantiles = await drawn(page, "quantile-probability", "observed hard correct");
    expectClose(
      quantiles,
      "y",
      [1, 3, 5, 7, 9].map((k) => over(({ subject }) => decile(correctTimes(subject, "hard"), k))),
      1e-4,
    );
    expect(quantiles[0].x).toBeCloseTo(share(0, Infinity), 4);
    const effect = (k) =>
      over(({ subject }) => decile(correctTimes(subject, "hard"), k) - decile(correctTimes(subject, "easy"), k));
    expectClose(await drawn(page, "delta", "observed hard"), "y", [1, 2, 3, 4, 5, 6, 7, 8, 9].map(effect), 1e-4);
    const binned = (bin) =>
      over(({ subject }) =>
        mean(
          trialsOf(subject, "hard")
            .slice(40 * bin, 40 * bin + 40)
            .map(({ response }) => Number(response === "correct")),
        ),
      );
    expectClose(await drawn(page, "caf", "observed hard"), "y", [0, 1, 2, 3, 4].map(binned), 1e-4);
    // From a start midway, accuracy is the same at every time.
    const accuracy = over(({ parameters }) => 1 / (1 + Math.exp(-parameters.a * parameters["v.hard"])));
    expectClose(await drawn(page, "caf", "predicted hard"), "y", Array(5).fill(accuracy), 1e-4);
  }
  expect(await page.locator("#methods").textContent()).toMatch(/Ratcliff & McKoon, 2008.*Neural Computation/s);

  const { name, text } = await downloaded(page, page.getByRole("button", { name: "Save SVG: Densities" }));
  expect(name).toBe("density.svg");
  const words = await page.evaluate(
    (xml) =>
      [...new DOMParser().parseFromString(xml, "image/svg+xml").querySelectorAll("svg text")].map(
        (one) => one.textContent,
      ),
    text,
  );
  expect(words).toEqual(expect.arrayContaining(["Response time (s)", "Density (1/s)", "correct", "observed", "hard"]));
  expect(text).not.toMatch(/<style|<script|href=|NaN/);

  await page.setViewportSize({ width: 360, height: 700 });
  await expect.poll(() => page.locator('[data-figure="cdf"] svg').getAttribute("width").then(Number)).toBeLessThan(340);
  expect(await overflows(page)).toBe(false);
});

test("names that look like markup stay text", async () => {
  const [first, second, third] = markupNames;
  const spec = {
    ...wiener,
    title: second,
    factors: { level: markupNames },
    responses: [first, third],
    parameters: { ...wiener.parameters, v: { by: "level", value: 1 } },
  };
  const cwd = simulated(spec, 1, 40);
  run(cwd, "fit", "model.json", "trials.csv", "--out", "fit.json");
  run(cwd, "report", "fit.json");
  const page = await open(join(cwd, "fit.html"));
  expect(await page.title()).toBe(`Fit: ${second}`);
  expect(await page.locator("h1").textContent()).toBe(second);
  expect(await page.locator('[data-figure="density"] text').allTextContents()).toEqual(
    expect.arrayContaining(markupNames),
  );
  expect((await tableRows(page.locator("#estimates table"))).map(([name]) => name)).toContain(`v.${third} (1/s)`);
  expect(await page.locator("script, img").count()).toBe(2);
  const { text } = await downloaded(page, page.getByRole("button", { name: "Save SVG: Densities" }));
  expect(text).toContain("&lt;script&gt;");
  expect(text).not.toMatch(/<script>alert|<parsererror/);
});

test("a posterior's figures show its draws and its priors", async () => {
  const prior = { name: "norm", mean: 1.1, sd: 0.2 };
  const cwd = simulated({ ...wiener, parameters: { ...wiener.parameters, a: { value: 1.2, prior } } }, 1, 60);
  run(
    cwd,
    "sample",
    "model.json",
    "trials.csv",
    "--ess",
    "200",
    "--threads",
    "1",
    "--out",
    "posterior.json",
    "--report",
    "posterior.html",
  );
  const { draws, posterior } = JSON.parse(readFileSync(join(cwd, "posterior.json"), "utf8")).output;
  const page = await open(join(cwd, "posterior.html"));
  expect(await figuresOf(page)).toEqual(
    expect.arrayContaining(["posteriors", "traces", "pairs", "predictive", "density"]),
  );

  const curve = await drawn(page, "posteriors", "prior");
  expectClose(
    curve,
    "y",
    curve.map(({ x }) => Math.exp(-(((x - 1.1) / 0.2) ** 2) / 2) / (0.2 * Math.sqrt(2 * Math.PI))),
    2e-3,
  );
  const bars = await drawn(page, "posteriors", "posterior");
  const width = bars[1].x - bars[0].x;
  expect(bars.reduce((sum, { y }) => sum + y * width, 0)).toBeCloseTo(1, 2);
  expect(bars.reduce((sum, { x, y }) => sum + (x + width / 2) * y * width, 0)).toBeCloseTo(posterior.a.mean, 1.7);
  const trace = await drawn(page, "traces", "chain 2");
  const stride = Math.ceil(draws.a[1].length / trace.length);
  expectClose(
    trace,
    "y",
    trace.map((_, t) => draws.a[1][t * stride]),
    1e-3,
  );
});

test("a recovery, a comparison and a crosscheck show their own numbers", async () => {
  const cwd = simulated(wiener, 2, 60);
  const { runs } = ask(["recover", "model.json", "--runs", "4", "--threads", "1", "--report", "recovery.html"], {
    cwd,
  });
  let page = await open(join(cwd, "recovery.html"));
  const points = await drawn(page, "recovery", "estimate");
  const converged = runs.filter((one) => one.converged);
  expectClose(
    points,
    "x",
    converged.map(({ truth }) => truth.a),
    1e-3,
  );
  expectClose(
    points,
    "y",
    converged.map(({ parameters }) => parameters.a),
    1e-3,
  );

  const [full, reduced] = [
    ["--out", "full.json"],
    ["--fix", "a=2", "--out", "reduced.json"],
  ].map((flags) =>
    ask(["fit", "model.json", "trials.csv", "--threads", "1", ...flags], { cwd }).fits.reduce(
      (sum, { aic }) => sum + aic,
      0,
    ),
  );
  run(cwd, "compare", "full.json", "reduced.json", "--report", "comparison.html");
  page = await open(join(cwd, "comparison.html"));
  expect(await page.locator("h1").textContent()).toBe("full is best by AIC");
  expectClose(await drawn(page, "comparison", "model"), "x", [0, reduced - full], 0.05);

  const { rows, times } = ask(["crosscheck", "model.json", "--report", "crosscheck.html"], { cwd });
  page = await open(join(cwd, "crosscheck.html"));
  const table = await tableRows(page.locator("#solvers table"));
  expect(table.map(([name]) => name)).toEqual(rows.map(({ name }) => name));
  expect(number(table[1][2]) / rows[1].differences.cdf).toBeCloseTo(1, 0.9);
  const cdf = await drawn(page, "solver-cdfs", `${rows[1].name} correct`);
  expectClose(cdf, "x", times, 1e-3);
  expect(cdf.at(-1).y).toBeCloseTo(1 / (1 + Math.exp(-1.2 * 2)), 2);
});

test("a bare model shows its process and its priors", async () => {
  const cwd = scratch();
  run(cwd, "report", example("dmc.yaml"), "--subject", "1", "--out", "dmc.html");
  let page = await open(join(cwd, "dmc.html"));
  // The controlled drift, less the pulse A exp(-t / tau) e t / tau.
  const course = await drawn(page, "activation", "incomp");
  expectClose(
    course,
    "y",
    course.map(({ x }) => 4 * x - 0.1 * Math.exp(1 - x / 0.04) * (x / 0.04)),
    1e-3,
  );
  expect(course.at(-1).y).toBeCloseTo(0.6, 3);
  expect((await drawn(page, "paths", "corr")).at(-1).y).toBeCloseTo(0.6, 3);

  run(cwd, "report", example("lba-posterior.yaml"), "--out", "lba.html");
  page = await open(join(cwd, "lba.html"), 360);
  expect(await figuresOf(page)).toEqual(expect.arrayContaining(["priors", "density", "paths"]));
  expect(await overflows(page)).toBe(false);
});

test("a report of 200 subjects draws one of them at a time", async () => {
  const cwd = simulated(wiener, 200, 30);
  run(cwd, "report", "model.json", "trials.csv");
  const page = await open(join(cwd, "model.html"));
  expect(await page.locator("#model-and-data option").count()).toBe(201);
  const before = await drawn(page, "cdf", "observed correct");
  await page.getByRole("button", { name: "Previous" }).click();
  expect(await page.locator("#model-and-data select").inputValue()).toBe("Subject 200");
  expect(await drawn(page, "cdf", "observed correct")).not.toEqual(before);
  expect(await page.locator("#model-and-data figure").count()).toBe(5);
  expect(readFileSync(join(cwd, "model.html")).length).toBeLessThan(3e6);
});
