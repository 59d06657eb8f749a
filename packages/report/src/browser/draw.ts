// Draws a figure as one self-contained SVG: legend, panels and axis labels.
import { ink, type Figure, type Key } from "../figure.ts";

import { shape } from "./dom.ts";
import { axisOf, drawPanel, type Box } from "./panel.ts";
import { fontFamily, fontSize, shortened, widthOf } from "./text.ts";

const lineHeight = 18;
const narrowestPanel = 200;
const narrowestPair = 84;

/** 180 mm, the width of two columns in a journal, at 96 pixels an inch. */
const paperWidth = 680;

function swatchOf({ mark, color, dashed, thin }: Key): SVGElement {
  const stroke = { stroke: color, "stroke-width": thin ? 1 : 1.6, fill: "none" };
  if (mark === "dots")
    return shape("circle", { ...stroke, "stroke-width": 1, cx: 7, r: 2.8, fill: color, "fill-opacity": 0.3 });
  if (mark === "crosses") return shape("path", { ...stroke, "stroke-width": 1.3, d: "M4,-3l6,6m0,-6l-6,6" });
  if (mark === "links") return shape("path", { ...stroke, "stroke-width": 1, "stroke-opacity": 0.5, d: "M7,-6v12" });
  if (mark === "bars" || mark === "area")
    return shape("rect", {
      x: 2,
      y: -5,
      width: 10,
      height: 10,
      rx: 1.5,
      fill: color,
      "fill-opacity": mark === "bars" ? 0.28 : 1,
    });
  return shape("path", { ...stroke, d: "M0,0h14", ...(dashed && { "stroke-dasharray": "4 3" }) });
}

function drawLegend(keys: readonly Key[], width: number): { legend: SVGGElement; height: number } {
  const legend = shape("g", { class: "legend" });
  let [x, y] = [0, lineHeight / 2];
  for (const key of keys) {
    const label = shortened(key.label, width - 20);
    const length = 18 + widthOf(label);
    if (x > 0 && x + length > width) [x, y] = [0, y + lineHeight];
    legend.append(
      shape("g", { transform: `translate(${x},${y})` }, swatchOf(key), shape("text", { x: 18, y: 4 }, label)),
    );
    x += length + 10;
  }
  return { legend, height: keys.length > 0 ? y + lineHeight / 2 + 4 : 0 };
}

function label(text: string | undefined, x: number, y: number, room: number, turn = 0): SVGTextElement | undefined {
  const transform = `translate(${x},${y})${turn ? ` rotate(${turn})` : ""}`;
  return text ? shape("text", { transform, "text-anchor": "middle" }, shortened(text, room)) : undefined;
}

/** Room for the tick labels of the y axes, guessed from the ends of their domains. */
function tickRoom(figure: Figure, width: number): number {
  const widths = figure.panels.map((panel) => {
    if (!panel) return 0;
    const { domain, categories, log } = axisOf(figure, panel, "y");
    if (categories) return Math.min(0.4 * width, Math.max(...categories.map(widthOf)) + 2);
    const places = Math.max(0, -Math.floor(Math.log10((domain[1] - domain[0]) / 4)));
    const ticks = domain.map((end) =>
      end.toLocaleString("en-US", {
        maximumFractionDigits: Math.min(places, 20),
        minimumFractionDigits: Math.min(places, 20),
      }),
    );
    return log ? 34 : Math.max(...ticks.map(widthOf));
  });
  return Math.ceil(Math.max(...widths)) + 9;
}

function columnsOf({ columns, panels }: Figure, width: number): number {
  // Even on a phone, conditions are compared best side by side.
  const most = Math.max(width < 320 ? 1 : 2, Math.floor(width / narrowestPanel));
  return columns ?? Math.ceil(panels.length / Math.ceil(panels.length / most));
}

/** Of a panel's plotting area. It does not depend on the tick labels, so that figures side by side line up. */
function heightOf(width: number, rows: number, tight: boolean): number {
  if (tight) return Math.round(0.8 * width);
  return Math.round(rows > 1 ? Math.min(160, 0.6 * width) : Math.min(210, 0.8 * width));
}

/** It is wider than `available` only where a fixed grid needs more. */
export function drawFigure(figure: Figure, available: number): SVGSVGElement {
  const panels = figure.panels.filter((panel) => panel !== null);
  const columns = columnsOf(figure, available);
  const rows = Math.ceil(figure.panels.length / columns);
  const ticks = tickRoom(figure, available);
  const ownX = panels.some(({ x }) => x?.label) ? lineHeight : 0;
  const ownY = panels.some(({ y }) => y?.label) ? lineHeight : 0;
  // The panels of a fixed grid share their axes, which stand outside it.
  const tight = figure.columns !== undefined;
  const margins = tight
    ? { marginLeft: 4, marginRight: 4, marginTop: 4, marginBottom: 4 }
    : {
        marginLeft: ticks + ownY,
        marginRight: 12,
        marginTop: panels.some(({ title }) => title) ? 24 : 8,
        marginBottom: 24 + ownX,
      };
  const left = tight ? ticks + ownY : figure.y.label ? lineHeight : 0;
  const bottom = tight ? 20 + ownX : figure.x.label ? lineHeight : 0;
  const share = Math.floor((available - left) / columns);
  const across = tight ? Math.min(170, Math.max(narrowestPair, share)) : share;
  const inner = across - margins.marginLeft - margins.marginRight;
  const listed = figure.y.categories && 12 + 26 * figure.y.categories.length;
  const tall = listed ?? heightOf(across, rows, tight);
  const box: Box = { ...margins, width: across, height: tall + margins.marginTop + margins.marginBottom };

  const width = left + columns * across + (tight ? 10 : 0);
  const { legend, height: top } = drawLegend(figure.legend, width);
  const height = top + rows * box.height + bottom;
  const [middleX, middleY] = [box.marginLeft + inner / 2, box.marginTop + tall / 2];
  const drawn = figure.panels.map((panel, k) => {
    if (!panel) return undefined;
    const group = drawPanel(figure, panel, box);
    const title = label(panel.title, middleX, 16, 0.9 * inner);
    title?.setAttribute("font-weight", "bold");
    const transform = `translate(${left + (k % columns) * across},${top + Math.floor(k / columns) * box.height})`;
    const xLabel = label(panel.x?.label, middleX, box.marginTop + tall + 33, across);
    return shape(
      "g",
      { transform },
      group,
      title,
      xLabel,
      label(panel.y?.label, box.marginLeft - ticks - 6, middleY, box.height, -90),
    );
  });
  return shape(
    "svg",
    {
      ...{ width, height, viewBox: `0 0 ${width} ${height}`, role: "img", "aria-label": figure.title },
      ...{ "font-family": fontFamily, "font-size": fontSize, fill: ink, color: ink },
    },
    legend,
    ...drawn,
    label(figure.x.label, left + middleX + ((columns - 1) * across) / 2, height - 6, width),
    label(figure.y.label, 11, top + middleY + ((rows - 1) * box.height) / 2, height, -90),
  );
}

/** The text of an SVG file, laid out for a paper whatever the window's size is. */
export function figureFile(figure: Figure): string {
  const svg = drawFigure(figure, figure.panels.length > 1 ? paperWidth : paperWidth / 2);
  svg.prepend(shape("title", {}, figure.title), shape("desc", {}, figure.caption));
  // XML cannot hold control characters, which a name might.
  const text = new XMLSerializer().serializeToString(svg).replaceAll(/(?![\t\n\r])\p{Cc}/gu, "\uFFFD");
  return `<?xml version="1.0" encoding="UTF-8"?>\n${text}\n`;
}
