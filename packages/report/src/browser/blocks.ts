// Turns a page's blocks into elements.
import { agreementFigures, agreementTable } from "../agreement/figures.ts";
import type { Figure } from "../figure.ts";
import type { Block, Table, View } from "../page.ts";
import { posteriorFigures } from "../posterior/figures.ts";
import { button, download, element } from "./dom.ts";
import { drawFigure, figureFile } from "./draw.ts";

/** What each canvas shows, and the width at which it was last drawn. */
const canvases = new WeakMap<Element, { figure: Figure; width: number }>();

function draw(wanted: (box: DOMRect) => boolean): void {
  // All boxes are read first, so that the page is laid out once.
  const measured = [...document.querySelectorAll(".canvas")].map((canvas) => ({
    canvas,
    box: canvas.getBoundingClientRect(),
  }));
  for (const { canvas, box } of measured) {
    const [state, width] = [canvases.get(canvas), Math.floor(box.width)];
    if (!state || width === 0 || width === state.width || !wanted(box)) continue;
    state.width = width;
    canvas.replaceChildren(drawFigure(state.figure, width));
  }
}

/** Draws every figure in the document that is new, or whose width has changed. */
export function drawFigures(): void {
  draw(() => true);
}

let catchingUp: number | undefined;

/** Replaces what `parent` shows. When `hurried`, figures out of sight keep their old drawing until there is a pause. */
export function showBlocks(parent: HTMLElement, blocks: readonly Block[], hurried: boolean = false): void {
  const old = [...parent.querySelectorAll(".canvas")].map((canvas) => canvas.firstChild);
  parent.replaceChildren(...blocks.map(blockOf));
  // The old drawings hold the heights meanwhile, so that the page does not scroll.
  parent.querySelectorAll(".canvas").forEach((canvas, k) => canvas.append(old[k] ?? ""));
  draw(({ top, bottom }) => !hurried || (bottom > 0 && top < innerHeight));
  clearTimeout(catchingUp);
  if (hurried) catchingUp = setTimeout(drawFigures, 150);
}

function figureOf(figure: Figure): HTMLElement {
  const { id, title, caption, panels } = figure;
  const canvas = element("div", { class: "canvas" });
  canvases.set(canvas, { figure, width: 0 });
  const save = button("Save SVG", () => download(`${id}.svg`, figureFile(figure), "image/svg+xml"), {
    class: "quiet",
    "aria-label": `Save SVG: ${title}`,
  });
  return element(
    "figure",
    { "data-figure": id, class: ["single", "double"][panels.length - 1] ?? "wide" },
    element("div", { class: "heading" }, element("h3", {}, title), save),
    canvas,
    element("figcaption", {}, caption),
  );
}

function tableOf({ header, rows, words = 1, note }: Table): HTMLElement {
  const row = (cells: readonly string[], tag: "th" | "td"): HTMLElement =>
    element(
      "tr",
      {},
      ...cells.map((cell, k) =>
        element(tag, { class: k >= words ? "number" : header[k] === "Meaning" ? "meaning" : "words" }, cell),
      ),
    );
  const body = element("tbody");
  for (const cells of rows) body.append(row(cells, "td"));
  const table = element("table", {}, element("thead", {}, row(header, "th")), body);
  return element(
    "div",
    {},
    element("div", { class: "table", tabindex: 0 }, table),
    note && element("p", { class: "note" }, note),
  );
}

function foldOf(summary: string, blocks: readonly Block[]): HTMLElement {
  const body = element("div");
  const fold = element("details", {}, element("summary", {}, summary), body);
  fold.addEventListener("toggle", () => showBlocks(body, blocks), { once: true });
  return fold;
}

/** A list to choose from, with buttons to step through it. */
export function chooser(labels: readonly string[], onChoice: (index: number) => void, first: number = 0): HTMLElement {
  const select = element("select", { "aria-label": "Whose results to show" });
  for (const label of labels) select.append(element("option", {}, label));
  select.selectedIndex = first;
  select.addEventListener("change", () => onChoice(select.selectedIndex));
  const step = (by: number) => (): void =>
    onChoice((select.selectedIndex = (select.selectedIndex + by + labels.length) % labels.length));
  const [previous, next] = [
    button("‹", step(-1), { "aria-label": "Previous" }),
    button("›", step(1), { "aria-label": "Next" }),
  ];
  return element("div", { class: "chooser" }, select, previous, next);
}

function viewsOf<Data>(views: readonly View<Data>[], blocksOf: (data: Data) => Block[]): HTMLElement {
  const body = element("div", {}, ...blocksOf(views[0].data).map(blockOf));
  const labels = views.map(({ label }) => label);
  return element(
    "div",
    {},
    views.length > 1 && chooser(labels, (index) => showBlocks(body, blocksOf(views[index].data))),
    body,
  );
}

export function blockOf(block: Block): HTMLElement {
  switch (block.kind) {
    case "text":
      return element("p", {}, block.text);
    case "code":
      return element("pre", { tabindex: 0 }, block.text);
    case "list":
      return element("ul", { class: "list" }, ...block.items.map((item) => element("li", {}, item)));
    case "table":
      return tableOf(block);
    case "fold":
      return foldOf(block.summary, block.blocks);
    case "figures":
      return element("div", { class: "figures" }, ...block.figures.map(figureOf));
    case "agreement":
      return viewsOf(block.views, (data) => [
        { kind: "figures", figures: agreementFigures(block.layout, data) },
        { kind: "fold", summary: "Probabilities and mean times", blocks: [agreementTable(block.layout, data)] },
      ]);
    case "draws":
      return viewsOf(block.views, (data) => [data.table, { kind: "figures", figures: posteriorFigures(data) }]);
  }
}

export function warningsOf(warnings: readonly string[], title: string): HTMLElement | undefined {
  if (warnings.length === 0) return undefined;
  return element("aside", { class: "warnings" }, element("h2", {}, title), blockOf({ kind: "list", items: warnings }));
}
