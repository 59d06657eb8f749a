import { readFileSync } from "node:fs";
import { isInputError } from "@firstpass/core";
import fc from "fast-check";
import { test } from "vitest";
import { baseFunctions } from "../src/base/index.ts";
import { evaluateR } from "../src/index.ts";
import { requestOf } from "./support.ts";

const numRuns = Number(process.env.FUZZ_RUNS ?? 400);

async function endsWell(text) {
  try {
    await evaluateR(requestOf(text, { "a.csv": "id,rt\n1,400\n" }));
  } catch (error) {
    // The reader's last resort is for objects that are malformed on purpose; anything else is a fault of its own.
    const isFault = !isInputError(error) || (error.reason.includes("This use of R") && !text.includes("structure"));
    if (isFault || !error.place.line) throw error;
  }
}

test("damaged scripts end in a result or a located error", async () => {
  const lines = readFileSync(new URL("semantics.R", import.meta.url), "utf8")
    .trimEnd()
    .split("\n")
    .filter((line) => !/repeat|while/.test(line));
  const tokensOf = (line) => line.match(/[\w.]+|"[^"]*"|<-|%\S*%|\S/g);
  const edit = fc.tuple(fc.nat(), fc.constantFrom("", ...new Set(lines.flatMap(tokensOf))));
  await fc.assert(
    fc.asyncProperty(fc.constantFrom(...lines), fc.array(edit, { minLength: 1, maxLength: 2 }), (line, edits) => {
      const tokens = tokensOf(line);
      for (const [at, token] of edits) tokens[at % tokens.length] = token;
      return endsWell(tokens.join(" ").replaceAll(/([[\]=!|<:]) (?=[[\]=>:])/g, "$1"));
    }),
    { numRuns: numRuns / 2 },
  );
});

test("any function on any values ends in a result or a located error", async () => {
  const values = [
    "",
    "NULL",
    "NA",
    "0",
    "-1",
    "2",
    "Inf",
    "1:3",
    "c(a = 1, b = NA)",
    "numeric()",
    "TRUE",
    "'a'",
    "'a.csv'",
    "'constructor'",
    "c('a', NA)",
    "list()",
    "list(a = 1, list(2))",
    "factor(c('a', NA))",
    "matrix(1:4, 2)",
    "data.frame(a = 1:2, b = 'x')",
    "data.frame()",
    "sum",
    "function(x) x",
    "a ~ b",
    "a",
    "-a",
    "new.env()",
    "structure(1, class = 'data.frame')",
    "structure(1:2, class = 'factor')",
  ];
  const names = [...baseFunctions().keys()].filter((name) => name !== "repeat" && name !== "while");
  await fc.assert(
    fc.asyncProperty(fc.constantFrom(...names), fc.array(fc.constantFrom(...values), { maxLength: 3 }), (name, args) =>
      endsWell(`\`${name}\`(${args.join(", ")})`),
    ),
    { numRuns: numRuns * 3 },
  );
});
