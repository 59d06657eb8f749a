import { describe, expect, test } from "vitest";
import { define, doubles, evaluateR, foreign, isFrame, readR, toTable } from "../src/index.ts";
import { refusalOf, requestOf } from "./support.ts";

/** The smallest adapter: toy(value, data) is a model, and toy_fit(model) its fit. */
const toy = {
  name: "toy",
  namespaces: ["toy"],
  functions: {
    toy: define("value = 1, data = NULL", (args) => {
      const data = args.raw("data");
      const absent = data.type === "unknown" && data.cause === "data";
      return foreign(["toy"], { value: args.number("value"), data: absent ? data : args.get("data") });
    }),
    toy_fit: define("model", (args) => foreign(["toy_fit"], { ...args.get("model").payload }, true)),
    "@.toy": define("object, name", (args) => doubles([args.get("object").payload.value])),
  },
  results: ["toy_plot"],
  datasets: { toy_data: "toy::toy_data" },
  port: (objects) =>
    objects
      .filter(({ name }) => name)
      .map(({ name, object: { payload } }) => ({
        name,
        spec: { seed: payload.value },
        tables: isFrame(payload.data) ? [toTable(payload.data, "data", ["rt"])] : undefined,
        missingData: payload.data.reason,
        carried: [],
        differences: [],
      })),
};

const read = (...request) => readR(requestOf(...request), [toy]);
const main = async (...request) => (await read(...request)).at(-1);
const times = async (...request) => (await main(...request)).tables[0].columns.get("rt");
const trials = { "a.csv": "id,rt\n1,400\n2,500\n", "b.csv": "id;rt\n3;600,5\n" };

describe("what the model does not need", () => {
  test("is listed as skipped, with its line", async () => {
    const { spec, skipped } = await main(
      "library(toy)\nz <- mystery(1)\nm <- toy(2)\nplot(m)\nf <- toy_fit(m)\ns <- f$par * 2\ntoy_plot(f)\nm",
    );
    expect(spec.seed).toBe(2);
    expect(skipped.map(({ line }) => line)).toEqual([2, 4, 6, 7, 8]);
    expect(skipped[0]).toMatchObject({ text: "z <- mystery(1)", reason: expect.stringContaining("mystery()") });
  });

  test.each([
    ["a system call", 'system("rm -rf x"); unlink("a.csv")'],
    ["an endless loop", "i <- 0; while (TRUE) i <- i + 1"],
    ["endless recursion", "f <- function(n) f(n + 1); f(1)"],
    ["a huge vector", "x <- numeric(1e12); y <- 1:1e10; z <- matrix(0, 1e6, 1e6)"],
    ["text that doubles", 's <- "a"; repeat s <- paste(s, s)'],
    ["a pattern that backtracks", 'grepl("(a+)+$", paste0(strrep("a", 60), "!"))'],
    ["an error", "x <- list(1)[[3]]"],
    ["a model made from results", "f <- toy_fit(toy(5)); g <- toy(f$best)"],
  ])("may be %s", async (_, line) => {
    const { spec, skipped } = await main(`${line}\nm <- toy(3)`);
    expect([spec.seed, skipped[0].line]).toEqual([3, 1]);
  });

  test("may be a column", async () => {
    expect(await times('d <- read.csv("a.csv"); d$z <- mystery(d$rt); m <- toy(1, d[d$id == 2, ])', trials)).toEqual([
      500,
    ]);
  });
});

describe("what the model needs and cannot be followed", () => {
  test.each([
    ["a value", "v <- mystery()\nw <- v * 2\nm <- toy(w)"],
    ["a branch", "v <- 1; flag <- mystery()\nif (flag) v <- 2\nm <- toy(v)"],
    ["an early return", "flag <- mystery()\nf <- function() { if (flag) return(2); 1 }\nm <- toy(f())"],
    ["a break", "flag <- mystery(); v <- 0\nfor (i in 1:3) { if (flag) break; v <- v + 1 }\nm <- toy(v)"],
    ["a loop", "v <- 0; all <- mystery()\nfor (i in all) v <- v + 1\nm <- toy(v)"],
    ["an assignment from within", "v <- 0; mystery(function() v <<- 1)\nm <- toy(v)"],
    ["a function that is never reached", "v <- 0; all <- mystery()\nlapply(all, function(i) v <<- i)\nm <- toy(v)"],
    ["a change to the model", "m <- toy(); m <- mystery(m)"],
    ["a fit in a branch", "m <- toy(); flag <- mystery()\nif (flag) f <- toy_fit(m)"],
    ["a fit in a callback", "m <- toy(); mystery(1:2, function(i) toy_fit(m))"],
    ["a row filter", 'd <- read.csv("a.csv"); keep <- mystery(d)\nm <- toy(1, d[keep, ])'],
    ["a part of a list", "p <- list(a = 1, b = mystery())\nm <- toy(unlist(p)[2])"],
  ])("stops at the line of %s", async (_, script) => {
    const { place, reason } = await refusalOf(read(script, trials));
    expect([place.line, reason]).toEqual([1, expect.stringContaining("mystery()")]);
  });

  test("names the nearest variable, and the line that needs it", async () => {
    const { message } = await refusalOf(read("speed <- 1\nv <- sped\nm <- toy(v)"));
    expect(message).toBe(
      'analysis.R, line 2: sped is not defined. Did you mean "speed"? The analysis needs this value on line 3.',
    );
  });

  test("includes unseeded random numbers, and those after an unknown call", async () => {
    expect((await refusalOf(read("m <- toy(runif(1))"))).reason).toContain("set.seed()");
    expect((await refusalOf(read("set.seed(1); mystery(); m <- toy(runif(1))"))).reason).toContain("set.seed()");
  });

  test("includes faulty syntax and a script without a model", async () => {
    expect((await refusalOf(read("m <- toy()\n\nx <- c(1 2)\n"))).place.line).toBe(3);
    expect((await refusalOf(read("x <- 1"))).reason).toContain("no model");
  });
});

describe("data", () => {
  const script = 'd <- read.csv("a.csv")\nm <- toy(1, transform(d, rt = rt / 1000))';

  test("DATA replaces what is read, and the script's steps still apply", async () => {
    expect(await times(script, trials, { data: ["b.csv"] })).toEqual([0.6005]);
    expect(await times(script, trials, { data: ["b.csv", "a.csv"] })).toEqual([0.6005, 0.4, 0.5]);
  });

  test("DATA leaves a file with other columns alone", async () => {
    const ported = await main(
      'p <- read.csv("p.csv"); m <- toy(p$value, read.csv("a.csv"))',
      { ...trials, "p.csv": "value,note\n7,x\n" },
      { data: ["b.csv"] },
    );
    expect([ported.spec.seed, ported.tables[0].columns.get("rt")]).toEqual([7, [600.5]]);
  });

  test("one DATA file for two sets of trials is refused", async () => {
    const both = 'm <- toy(1, rbind(read.csv("a.csv"), read.csv2("b.csv")))';
    expect((await refusalOf(read(both, { ...trials, "c.csv": "id,rt\n1,2\n" }, { data: ["c.csv"] }))).reason).toContain(
      "one DATA file for each",
    );
  });

  test("DATA replaces a listing of files", async () => {
    const listing = 'f <- list.files("raw"); m <- toy(1, do.call(rbind, lapply(file.path("raw", f), read.csv)))';
    expect(await times(listing, { "raw/x.csv": "id,rt\n1,7\n", "raw/y.csv": "id,rt\n2,8\n" })).toEqual([7, 8]);
    expect(await times(listing, trials, { data: ["a.csv", "b.csv"] })).toEqual([400, 500, 600.5]);
  });

  test.each([
    ["readr::read_csv('a.csv', show_col_types = FALSE)", [400, 500]],
    ["data.table::fread('a.csv')[id == 2]", [500]],
    ["{ d <- fread('a.csv'); d[id == 1, rt := rt / 2]; d }", [200, 500]],
    ["read.csv(here::here('a.csv'))", [400, 500]],
    ["read.table('bare.txt', col.names = c('id', 'rt'), na.strings = '-1')", [3, null]],
  ])("%s is read", async (source, expected) => {
    expect(await times(`m <- toy(1, ${source})`, { ...trials, "bare.txt": "1 3\n2 -1\n" })).toEqual(expected);
  });

  test("a missing file or a shipped data set leaves the model portable", async () => {
    expect((await main(script)).missingData).toContain("a.csv");
    expect((await main("m <- toy(1, subset(toy_data, id == 1))")).missingData).toContain(
      'write.csv(toy::toy_data, "trials.csv"',
    );
    expect((await main('load("x.RData"); m <- toy(1, saved)')).missingData).toContain("write.csv(saved,");
    expect(await times("m <- toy(1, subset(toy::toy_data, id == 1))", trials, { data: ["a.csv"] })).toEqual([400]);
  });
});

describe("files and objects", () => {
  test("a fault in a sourced file is put there", async () => {
    const error = await refusalOf(read('source("lib/help.R")\nm <- toy(v)', { "lib/help.R": "\nv <- mystery()" }));
    expect(error.place).toEqual({ file: "lib/help.R", line: 2 });
  });

  test("chunks keep their lines, and those that are switched off do not run", async () => {
    const text =
      "Text with `r 1`.\n```{r}\nv <- 1\n```\n```{r off, eval=FALSE}\nv <- 2\n```\n```{r}\n#| eval: false\nv <- 3\n```\n```{python}\nv = 4\n```\n```{r}\nm <- toy(v)\nplot(m)\n```";
    const { spec, skipped } = await main(text, {}, { file: "report.qmd" });
    expect([spec.seed, skipped[0].line]).toEqual([1, 17]);
  });

  test("a document's params are known, and may switch a chunk", async () => {
    const text =
      "---\nparams:\n  size: 4\n  extra: no\n  odd: [1, 2]\ntitle: x\n---\n```{r}\nv <- params$size\n```\n```{r a, eval=params$extra, echo=TRUE}\nv <- 9\n```\n```{r}\nm <- toy(v)\n```";
    expect((await main(text, {}, { file: "report.Rmd" })).spec.seed).toBe(4);
  });

  test("models in a list are named by their place in it, and methods dispatch", async () => {
    const models = await read("all <- lapply(c(a = 1, `__proto__` = 2), toy); last <- toy(all$a@value + 10)");
    expect(models.map(({ name, spec }) => [name, spec.seed])).toEqual([
      ["all$a", 1],
      ["all$__proto__", 2],
      ["last", 11],
    ]);
  });

  test("distribution functions get their arguments by name", async () => {
    const functions = [
      {
        name: "pkg::dshift",
        arguments: ["x", "shift"],
        call: ({ x, shift = 0 }) => [x].flat().map((one) => one + shift),
      },
    ];
    expect(await evaluateR(requestOf("pkg::dshift(1:2, sh = 0.5); sum(dshift(3))", {}, { functions }))).toBe(
      "[1] 1.5 2.5\n[1] 3\n",
    );
    expect((await refusalOf(evaluateR(requestOf("1\ndshift(1, scale = 2)", {}, { functions })))).place.line).toBe(2);
  });
});
