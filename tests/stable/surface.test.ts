import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { command, library, specs } from "./surface.ts";

test.each(Object.entries({ library, command, specs }))("the surface in %s.txt only grows", (name, list) => {
  const file = join(import.meta.dirname, `${name}.txt`);
  const read = () => (existsSync(file) ? readFileSync(file, "utf8").trimEnd().split("\n") : []);
  const current = new Set(list());
  if (process.env.EXTEND_SURFACE) writeFileSync(file, `${[...new Set([...read(), ...current])].sort().join("\n")}\n`);

  const promised = new Set(read());
  const advice = "Users rely on these. Edit a line by hand only if what replaces it accepts all that it did";
  expect(
    [...promised].filter((line) => !current.has(line)),
    advice,
  ).toEqual([]);
  expect(
    [...current].filter((line) => !promised.has(line)),
    "To promise these too, run with EXTEND_SURFACE=1",
  ).toEqual([]);
});
