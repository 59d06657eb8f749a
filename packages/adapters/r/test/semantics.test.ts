import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { evaluateR } from "../src/index.ts";
import { requestOf } from "./support.ts";

const read = (name) => readFileSync(new URL(name, import.meta.url), "utf8");
const trimmed = (text) => text.replace(/ +$/gm, "");
// What R 4.2 with dplyr 1.0 prints; semantics.external.test.ts keeps it true.
const answers = read("semantics.txt").split("@@@\n").slice(1);
const lines = read("semantics.R").trimEnd().split("\n");

test.each(lines.map((line, i) => [i + 1, line, answers[i]]))(
  "line %i prints what R prints",
  async (_, line, answer) => {
    expect(trimmed(await evaluateR(requestOf(line)))).toBe(trimmed(answer));
  },
);
