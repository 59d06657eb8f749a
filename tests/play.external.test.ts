import { readFileSync, writeFileSync } from "node:fs";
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
const soon = { timeout: 60_000 };
const press = (page, name) => page.getByRole("button", { name, exact: true });

function playground(cwd, args, width) {
  expect(firstpass(["play", ...args, "--out", "play.html"], { cwd })).toMatchObject({ status: 0 });
  return open(join(cwd, "play.html"), width);
}

async function drop(page, name, text) {
  const dataTransfer = await page.evaluateHandle(
    ([file, content]) => {
      const transfer = new DataTransfer();
      transfer.items.add(new File([content], file));
      return transfer;
    },
    [name, text],
  );
  await page.dispatchEvent("main", "drop", { dataTransfer });
}

/** Presses Fit, and gives the free values of the spec that is then saved. */
async function fitted(page, cwd, ...data) {
  await press(page, "Fit").click();
  await page.getByText("The last fit").waitFor();
  const { name, text } = await downloaded(page, press(page, "Save spec"));
  writeFileSync(join(cwd, name), text);
  return ask(["check", name, ...data], { cwd }).free;
}

function expectSameFit(found, { parameters }) {
  expect(Object.keys(found)).toEqual(Object.keys(parameters));
  // The two JavaScript engines may round Math.exp and its like differently, and a search carries that along.
  for (const [name, value] of Object.entries(parameters)) expect(found[name] / value, name).toBeCloseTo(1, 4);
}

test("a slider redraws the figures at its value", async () => {
  const cwd = scratch({ "model.json": JSON.stringify(wiener) });
  const page = await playground(cwd, ["model.json"]);
  const error = async (a) => {
    const curve = (await drawn(page, "density", "predicted correct")).filter(({ x }) => x > 0.35);
    return curve.length > 50
      ? Math.max(...curve.map(({ x, y }) => Math.abs(y - wienerDensity(x, { a, v: 2, t0: 0.3 }))))
      : NaN;
  };
  expect(await error(1.2)).toBeLessThan(2e-3);
  expect(await press(page, "Fit").isDisabled()).toBe(true);

  await page.getByRole("slider", { name: "a", exact: true }).fill("2");
  await expect.poll(() => error(2), soon).toBeLessThan(2e-3);
  expect((await tableRows(page.locator(".scene table")))[0][2]).toBe((1 / (1 + Math.exp(-2 * 2))).toFixed(3));

  await page.getByLabel("Value of a", { exact: true }).fill("-1");
  expect(await page.getByRole("alert").textContent()).toContain("a must be above 0");
  await press(page, "Reset").click();
  expect(await page.getByRole("alert").count()).toBe(0);
  expect(await error(1.2)).toBeLessThan(2e-3);

  await page.getByText("Edit the spec").click();
  await page.getByLabel("The spec").fill(JSON.stringify({ ...wiener, parameters: { ...wiener.parameters, a: 0.9 } }));
  await press(page, "Apply").click();
  expect(await error(0.9)).toBeLessThan(2e-3);
});

test("a dropped file is fitted as the command fits it, and its names stay text", async () => {
  const spec = {
    ...wiener,
    title: markupNames[1],
    factors: { level: markupNames },
    parameters: { ...wiener.parameters, v: { by: "level", value: 1 } },
  };
  const cwd = scratch({ "model.json": JSON.stringify({ ...spec, simulate: { trials: 80 } }) });
  expect(firstpass(["simulate", "model.json", "--out", "trials.csv"], { cwd })).toMatchObject({ status: 0 });
  const page = await playground(cwd, ["model.json"], 380);
  await drop(page, "other.csv", "height,weight\n1,2\n");
  expect(await page.getByRole("alert").textContent()).toContain("other.csv");

  await drop(page, "trials.csv", readFileSync(join(cwd, "trials.csv"), "utf8"));
  await page.getByText("240 trials shown").waitFor();
  expectSameFit(await fitted(page, cwd), ask(["fit", "model.json", "trials.csv"], { cwd }).fits[0]);
  expect(await page.locator("h1").textContent()).toBe(markupNames[1]);
  expect((await tableRows(page.locator(".scene table"))).map(([name]) => name)).toEqual(
    markupNames.flatMap((name) => [name, name]),
  );
  expect(await page.locator("script, img").count()).toBe(2);
  expect(await overflows(page)).toBe(false);
});

test("a fit of DMC can be cancelled, and then equals the command's", async () => {
  const cwd = scratch();
  const page = await playground(cwd, [example("dmc.yaml")]);
  await page.locator("select").selectOption("Subject 2");
  const before = await page.locator(".cost").textContent();
  // In one step, so that the fit cannot end in between.
  const running = await press(page, "Fit").evaluate((fit) => {
    fit.click();
    const shown = fit.parentElement.querySelector("progress").checkVisibility();
    fit.nextElementSibling.click();
    return shown;
  });
  expect(running).toBe(true);
  expect(await page.locator(".status").textContent()).toBe("The fit was cancelled.");
  await expect.poll(() => page.workers().length, soon).toBe(0);
  expect(await page.locator(".cost").textContent()).toBe(before);

  const [fit] = ask(["fit", example("dmc.yaml"), "--subject", "2"]).fits;
  expectSameFit(await fitted(page, cwd, example("flanker.csv")), fit);
  expect(await page.locator(".cost").textContent()).toBe(`neg_log_like −${(-fit.cost.value).toPrecision(6)}`);
});
