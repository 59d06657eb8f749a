// Draws one panel with Observable Plot.
import { areaY, dot, frame, gridY, line, link, plot, rectY, ruleY } from "@observablehq/plot";
import type { Markish, ScaleOptions } from "@observablehq/plot";
import { extentOf, grey, type Axis, type Figure, type Layer, type Panel } from "../figure.ts";
import { figures } from "../format.ts";
import { shape } from "./dom.ts";
import { fontSize, shortened } from "./text.ts";

export interface Box {
  readonly width: number;
  readonly height: number;
  readonly marginLeft: number;
  readonly marginRight: number;
  readonly marginTop: number;
  readonly marginBottom: number;
}

type Direction = "x" | "y";

function valuesOf({ layers }: Panel, direction: Direction): number[] {
  return layers.flatMap((layer) => [...layer[direction], ...(layer[`${direction}2`] ?? [])]);
}

/** A panel's axis with its domain worked out, and whether that may be rounded outward. */
export function axisOf(
  figure: Figure,
  panel: Panel,
  direction: Direction,
): Axis & { domain: readonly [number, number]; nice: boolean } {
  const axis = { ...figure[direction], label: undefined, ...panel[direction] };
  if (axis.categories) {
    const ends = [-0.5, axis.categories.length - 0.5] as const;
    return { ...axis, domain: direction === "x" ? ends : [ends[1], ends[0]], nice: false };
  }
  if (axis.domain) return { ...axis, domain: axis.domain, nice: false };
  const square = panel.layers.some(({ mark }) => mark === "diagonal");
  const values = (axis.own ? [panel] : figure.panels.filter((one) => one !== null)).flatMap((one) =>
    square ? [...valuesOf(one, "x"), ...valuesOf(one, "y")] : valuesOf(one, direction),
  );
  const [least, most] = extentOf([...values, ...(axis.include ?? [])].filter((value) => !axis.log || value > 0));
  if (least > most) return { ...axis, domain: axis.log ? [0.1, 1] : [0, 1], nice: false };
  const slack = most - least > 1e-6 * Math.abs(most) ? 0 : 0.1 * (Math.abs(most) || 10);
  const cloud = panel.layers.some(({ mark }) => mark === "cloud");
  return { ...axis, domain: [least - slack, most + slack], nice: !axis.mirrored && !cloud && !square };
}

function scaleOf(axis: ReturnType<typeof axisOf>, length: number, direction: Direction, room: number): ScaleOptions {
  const { domain, nice, categories, log, bare } = axis;
  const common = { domain, label: null, tickSize: 3, tickPadding: 4, ...(bare && { axis: null }) };
  if (categories) {
    const widest = Math.min(70, 7 * Math.max(...categories.map(({ length }) => length)));
    const stride = Math.ceil((categories.length * (direction === "x" ? widest + 10 : 14)) / length);
    const space = direction === "x" ? (stride * length) / categories.length - 4 : room - 10;
    const ticks = [...categories.keys()].filter((k) => k % stride === 0);
    return { ...common, ticks, tickFormat: (k: number) => shortened(categories[k], space) };
  }
  const ticks = Math.max(2, Math.round(length / (direction === "x" ? 62 : 42)));
  if (log) {
    const [low, high] = [Math.floor(Math.log10(domain[0])), Math.ceil(Math.log10(domain[1]))];
    const stride = Math.ceil((high - low) / ticks);
    const powers = Array.from({ length: high - low + 1 }, (_, k) => Number(`1e${low + k}`));
    const tickFormat = (value: number): string => value.toExponential(0).replace("-", "−");
    return {
      ...common,
      type: "log",
      domain: [powers[0], powers.at(-1)],
      ticks: powers.filter((_, k) => k % stride === 0),
      tickFormat,
    };
  }
  return { ...common, type: "linear", nice: nice && 2 * ticks, ticks, inset: 4 };
}

function markOf(layer: Layer, domain: readonly [number, number], clip: boolean): Markish {
  const { name, color, thin, labels } = layer;
  // JSON turns NaN into null, and Plot leaves out only the former everywhere.
  const [x, y, x2, y2] = [layer.x, layer.y, layer.x2 ?? [], layer.y2 ?? []].map((values) =>
    values.map((value) => (Number.isFinite(value) ? value : NaN)),
  );
  if (layer.mark !== "diagonal" && !y.some(Number.isFinite)) return null;
  const named = { ariaDescription: name };
  const stroke = {
    ...named,
    stroke: color,
    strokeWidth: thin ? 0.8 : 1.6,
    ...(layer.dashed && { strokeDasharray: "4 3" }),
  };
  const title = (): string[] =>
    y.map((_, k) => `${labels?.[k] ?? name}: ${labels ? "" : `${figures(x[k])}, `}${figures(y[k])}`);
  switch (layer.mark) {
    case "line":
      return line(y, { ...stroke, x, y, strokeOpacity: thin ? 0.7 : 1, clip });
    case "dots":
      return dot(y, {
        ...named,
        x,
        y,
        r: y.length > 60 ? 1.7 : 2.8,
        fill: color,
        fillOpacity: 0.3,
        stroke: color,
        strokeWidth: 1,
        title: title(),
      });
    case "crosses":
      return dot(y, { ...stroke, x, y, r: 3, symbol: "times", strokeWidth: 1.3, title: title() });
    case "cloud":
      return dot(y, { ...named, x, y, r: 1.3, fill: color, fillOpacity: 0.3 });
    case "bars":
      return rectY(y, { ...named, x1: x.slice(0, -1), x2: x.slice(1), y1: 0, y2: y, fill: color, fillOpacity: 0.28 });
    case "area":
      return areaY(y, { ...named, x, y1: 0, y2: y, fill: color, fillOpacity: 0.15, clip });
    case "links":
      return link(y, { ...stroke, x1: x, y1: y, x2, y2, strokeWidth: y.length > 60 ? 0.4 : 1, strokeOpacity: 0.5 });
    case "level":
      return ruleY(y, stroke);
    case "diagonal":
      return line(domain, { ...stroke, strokeWidth: 0.8, x: (end: number) => end, y: (end: number) => end });
  }
}

/** A plain group, since drawing programs handle nested SVG elements and style sheets badly. */
export function drawPanel(figure: Figure, panel: Panel, box: Box): SVGGElement {
  const [x, y] = [axisOf(figure, panel, "x"), axisOf(figure, panel, "y")];
  const yScale = scaleOf(y, box.height - box.marginTop - box.marginBottom, "y", box.marginLeft);
  const drawn = plot({
    ...box,
    x: scaleOf(x, box.width - box.marginLeft - box.marginRight, "x", 0),
    y: yScale,
    marks: [
      figure.columns
        ? frame({ stroke: "#d5d9df" })
        : gridY({ ticks: yScale.ticks as number, stroke: "#e9ebef", strokeOpacity: 1 }),
      ...(figure.columns ? [] : (["left", "bottom"] as const).map((anchor) => frame({ anchor, stroke: grey }))),
      ...panel.layers.map((layer) => markOf(layer, x.domain, !y.nice && !y.mirrored)),
    ],
  });
  drawn.querySelector("style")?.remove();
  if (y.mirrored)
    for (const tick of drawn.querySelectorAll('[aria-label="y-axis tick label"] text'))
      tick.textContent = tick.textContent.replace("−", "");
  return shape("g", { class: "panel", "text-anchor": "middle", "font-size": fontSize - 1 }, ...drawn.children);
}
