// Opens pages in Chromium, and reads numbers back from what is drawn.
import { existsSync, readFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import { pathToFileURL } from "node:url";
import { chromium } from "playwright-core";
import { afterAll, beforeAll, expect, onTestFinished } from "vitest";

function findChromium() {
  const folders = (process.env.PATH ?? "").split(delimiter);
  const candidates = ["chromium", "chromium-browser", "google-chrome"].flatMap((name) =>
    folders.map((folder) => join(folder, name)),
  );
  const found = process.env.FIRSTPASS_CHROMIUM ?? candidates.find(existsSync);
  if (!found) throw new Error("These tests need Chromium. Put it on PATH, or set FIRSTPASS_CHROMIUM to its path.");
  return found;
}

/** Gives the function that opens a file. Every test that opens one fails on a request, an error or a dialog. */
export function useBrowser() {
  let browser;
  beforeAll(async () => {
    const quiet = ["gpu", "quic", "background-networking", "component-update", "sync"].map(
      (name) => `--disable-${name}`,
    );
    browser = await chromium.launch({ executablePath: findChromium(), args: [...quiet, "--no-first-run"] });
  });
  afterAll(() => browser?.close());
  return async (file, width = 1280) => {
    const context = await browser.newContext({ viewport: { width, height: 800 }, offline: true });
    const page = await context.newPage();
    const address = pathToFileURL(file).href;
    const faults = [];
    context.on("request", (request) => {
      if (request.url() !== address && !/^(blob|data):/.test(request.url())) faults.push(request.url());
    });
    page.on("pageerror", (error) => faults.push(error.message));
    // A request that the page's policy blocks shows only here.
    page.on("console", (message) => message.type() === "error" && faults.push(message.text()));
    page.on("dialog", (dialog) => faults.push(dialog.message()) && dialog.dismiss());
    onTestFinished(async () => {
      await context.close();
      expect(faults).toEqual([]);
    });
    page.setDefaultTimeout(90_000);
    await page.goto(address);
    return page;
  };
}

/** The points of a layer in a panel, worked out from its geometry and the axes' tick labels. A bar gives its top left. */
export function drawn(page, figure, layer, panel = 0) {
  return page
    .locator(`[data-figure="${figure}"] .panel`)
    .nth(panel)
    .evaluate((group, name) => {
      const numbers = (text) => text.match(/-?[\d.]+(e-?\d+)?/g).map(Number);
      const scale = (axis, k) => {
        const ticks = [...group.querySelectorAll(`[aria-label="${axis}-axis tick label"] text`)];
        const [from, to] = ticks.slice(-2).map((tick) => ({
          pixel: numbers(tick.getAttribute("transform"))[k],
          value: Number(tick.textContent.replace("−", "-").replaceAll(",", "")),
        }));
        return (pixel) => from.value + ((pixel - from.pixel) * (to.value - from.value)) / (to.pixel - from.pixel);
      };
      const [x, y] = [scale("x", 0), scale("y", 1)];
      const marks = [...group.querySelectorAll("[aria-description]")].find((one) => one.ariaDescription === name);
      const pixels = [...marks.querySelectorAll("circle, rect, path")].flatMap((mark) => {
        if (mark.tagName === "circle") return [[mark.cx.baseVal.value, mark.cy.baseVal.value]];
        if (mark.tagName === "rect") return [[mark.x.baseVal.value, mark.y.baseVal.value]];
        return (mark.getAttribute("transform") ?? mark.getAttribute("d")).split("L").map(numbers);
      });
      return pixels.map(([left, top]) => ({ x: x(left), y: y(top) }));
    }, layer);
}

export function tableRows(locator) {
  return locator
    .locator("tbody tr")
    .evaluateAll((rows) => rows.map((row) => [...row.children].map((cell) => cell.textContent)));
}

export async function downloaded(page, button) {
  const [download] = await Promise.all([page.waitForEvent("download"), button.click()]);
  return { name: download.suggestedFilename(), text: readFileSync(await download.path(), "utf8") };
}

export function overflows(page) {
  return page.locator("html").evaluate((root) => root.scrollWidth > root.clientWidth);
}

/** Names that would break out of a script, an attribute or an element if they were not kept as text. */
export const markupNames = ["<script>", "</script><script>alert(1)</script>", `"'><img src=x onerror=alert(2)><!--`];

/** A plain Wiener model with a drift for each of two conditions. */
export const wiener = {
  firstpass: 1,
  model: "ddm",
  factors: { level: ["easy", "hard"] },
  responses: ["correct", "error"],
  parameters: {
    a: { value: 1.2 },
    v: { by: "level", levels: { easy: { value: 2 }, hard: { value: 1 } } },
    t0: { value: 0.3 },
    sv: 0,
    sz: 0,
    st0: 0,
  },
};

/** Its density of correct responses, by the large-time series (Feller's), from a start midway. */
export function wienerDensity(time, { a, v, t0 }) {
  const t = time - t0;
  if (t < 1e-3) return 0;
  let sum = 0;
  for (let k = 1; k < 200; k++)
    sum += k * Math.exp(-((k * Math.PI) ** 2 * t) / (2 * a * a)) * Math.sin((k * Math.PI) / 2);
  return (Math.PI / a ** 2) * Math.exp((v * a) / 2 - (v * v * t) / 2) * sum;
}
