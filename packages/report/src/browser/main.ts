// The script of a report.
import type { Page } from "../page.ts";
import { blockOf, drawFigures, warningsOf } from "./blocks.ts";
import { content, element } from "./dom.ts";

const { kind, title, facts, warnings, sections, version } = JSON.parse(content()) as Page;
const anchorOf = (heading: string): string => heading.toLowerCase().replaceAll(" ", "-");

const header = element(
  "header",
  {},
  element("p", { class: "kind" }, kind),
  element("h1", {}, title),
  element(
    "dl",
    {},
    ...facts.map(([label, value]) => element("div", {}, element("dt", {}, label), element("dd", {}, value))),
  ),
  element(
    "nav",
    {},
    ...sections.map((section) => element("a", { href: `#${anchorOf(section.title)}` }, section.title)),
  ),
);
document.body.append(
  element(
    "main",
    {},
    header,
    warningsOf(warnings, "Before you rely on this"),
    ...sections.map((section) =>
      element(
        "section",
        { id: anchorOf(section.title) },
        element("h2", {}, section.title),
        ...section.blocks.map(blockOf),
      ),
    ),
    element("footer", {}, `Made with firstpass ${version}. This page works offline and sends nothing anywhere.`),
  ),
);
drawFigures();
addEventListener("resize", drawFigures);
