import { isInputError } from "@firstpass/core";
import fc from "fast-check";
import { gzipSync } from "fflate";
import { describe, expect, test } from "vitest";
import { decodeText, readTable, readTables, readTrials, tableFrom, writeCsv } from "../src/index.ts";
import { bytesOf, design, memory, read, timesOf, workbook } from "./support.ts";

const header = ["ID", "RT", "Error", "Cond"];
const rows = [
  ["José", 0.512, 0, "comp"],
  ["José", 1.25, 1, "incomp"],
  ["01", 0.43, 0, "incomp"],
  ["01", 0.401, 0, "incomp"],
];
const expected = {
  José: [
    [[0.512], []],
    [[], [1.25]],
  ],
  "01": [
    [[], []],
    [[0.401, 0.43], []],
  ],
};
const lines = (separator) => [header, ...rows].map((row) => row.join(separator));
const csv = `${lines(",").join("\n")}\n`;
const commas = (separator) => lines(separator).join("\n").replaceAll(".", ",");
const each = (change) => lines(",").map(change).join("\n");
const objects = rows.map((row) => Object.fromEntries(header.map((name, i) => [name, row[i]])));
const columns = Object.fromEntries(header.map((name, i) => [name, rows.map((row) => row[i])]));

describe("a file as people save it reads like the clean one", () => {
  test.each(
    Object.entries({
      clean: csv,
      "byte-order mark, CRLF, no final newline": `\ufeff${lines(",").join("\r\n")}`,
      "CR alone": lines(",").join("\r"),
      "UTF-16LE with a mark": Buffer.from(`\ufeff${csv}`, "utf16le"),
      "UTF-16BE without one": Buffer.from(csv, "utf16le").swap16(),
      "Windows-1252": Buffer.from(csv, "latin1"),
      "decomposed accents": csv.normalize("NFD"),
      tabs: lines("\t").join("\n"),
      "runs of spaces": ` ${lines("   ").join("\n ")}`,
      "semicolons and decimal commas": commas(";"),
      "spaces and decimal commas": commas(" "),
      "no zero before the comma": commas(";").replaceAll(";0,", ";,"),
      "quoted decimal commas": csv.replaceAll(/(\d)\.(\d+)/g, '"$1,$2"'),
      exponents: csv.replace("0.512", "5.12e-01"),
      "Excel's sep= line": `sep=;\n${lines(";").join("\n")}`,
      "an unnamed index": each((line, i) => `${i || ""},${line}`),
      "a header one field short": each((line, i) => (i ? `${i},${line}` : line)),
      "a trailing separator": each((line) => `${line},`),
      "a trailing separator after the header only": each((line, i) => (i ? line : `${line},`)),
      "a trailing separator after the trials only": each((line, i) => (i ? `${line},` : line)),
      "titles and empty rows": `Flanker task, session 2\nRun:,3,,\n\n${each((line) => `${line}\n,,,`)}`,
      "a header behind #": `# ${lines(" ").join("\n")}\n# end`,
      "two files in one": [...lines(",").slice(0, 3), lines(",")[0], ...lines(",").slice(3)].join("\n"),
      "quotes, case and padding": csv
        .replaceAll(/[^,\n]+/g, ' "$& "')
        .replace("comp", "COMP")
        .replace("RT", "rt"),
      "separators and line breaks in quotes": each((line, i) => `${i ? '"{""a"": 1,\n""b"": 2}"' : "note"},${line}`),
      "backslashed quotes": each((line, i) => `${i ? '"[\\"a\\",\\"b\\"]"' : "note"},${line}`),
      "lists of one": csv.replaceAll(/\d\.\d+/g, "[$&]"),
      "other codes": csv
        .replace(",0,", ",FALSE,")
        .replace(",1,", ",true,")
        .replace(",0,", ",0.0,")
        .replace("incomp", "incongruent"),
      gzip: gzipSync(bytesOf(csv)),
      "JSON rows": JSON.stringify(objects),
      "JSON columns": JSON.stringify(columns),
      "JSON split": JSON.stringify({ columns: header, data: rows }),
      "JSON in a wrapper, with a comment": `// run 1\n${JSON.stringify({ version: 2, trials: objects })}`,
      "JSON lines": objects.map((row) => JSON.stringify(row)).join("\n"),
      xlsx: workbook({
        notes: [["R&D"]],
        trials: [["A title"], [], ["note", ...header], ...rows.map((row) => [null, ...row])],
      }),
    }),
  )("%s", (_, content) => expect(timesOf(read(content))).toEqual(expected));

  test("without a header, once the columns are named", () => {
    const content = lines(" ").slice(1).join("\n");
    expect(() => read(content)).toThrow(/no column for the response times among V1, V2/);
    expect(timesOf(read(content, { format: { names: header } }))).toEqual(expected);
  });

  test("columns or rows in memory", () => {
    for (const value of [columns, objects])
      expect(timesOf(readTrials([tableFrom(value, "data")], {}, design))).toEqual(expected);
    expect(() => tableFrom({ a: [1], b: [1, 2] }, "data")).toThrow(/b has 2 values, but a has 1/);
  });

  test.each([
    ['rt,correct\n512,1\n"1,234",1\n734,1', ","],
    ["rt;correct\n512;1\n1.234;1\n734;1", "."],
  ])("thousands among milliseconds: %j", (content) => {
    const trials = read(content, { unit: "ms" }, { ...design, factors: {} });
    expect(timesOf(trials)).toEqual({ 1: [[[0.512, 0.734, 1.234], []]] });
    expect(trials.reading.notes.join()).toMatch(/data.format.decimal/);
  });

  test("says what it detected", () => {
    expect(read(Buffer.from(commas(";"), "latin1")).reading.notes.join(" ")).toMatch(
      /Windows-1252.*semicolons.*RT with decimal commas/,
    );
    expect(decodeText(Uint8Array.of(0x80, 0x93), "x")).toBe("€“");
    expect(decodeText(Buffer.concat([bytesOf("éé # "), Uint8Array.of(0xe9)]), "x")).toBe("éé # \ufffd");
    expect(decodeText(Uint8Array.of(0xe8), "x", "windows-1250")).toBe("č");
  });
});

test("a file for each participant is joined by column name, and named after its file", () => {
  const files = memory({ "study/01.csv": "rt,correct\n0.5,1", "study/02.csv": "correct;rt\n0;0,6" });
  const trials = readTrials(readTables({ files: ["*.csv"] }, files, "study/m.yaml"), {}, { ...design, factors: {} });
  expect(timesOf(trials)).toEqual({ "01": [[[0.5], []]], "02": [[[], [0.6]]] });
  expect([...trials.subjects[1].cells[0].rows[1]]).toEqual([1]);
  expect(() => readTables({ files: ["*.txt"] }, files, "study/m.yaml")).toThrow(/No file matches/);
});

test("data sets become the levels of a factor", () => {
  const files = memory({ "a.csv": "id,rt,acc\n1,0.5,1", "b.csv": "id,rt,acc\n1,0.6,1" });
  const data = { sets: { factor: "task", files: { flanker: ["a.csv"], simon: ["b.csv"] } } };
  const trials = readTrials(readTables(data, files, "m.yaml"), data, { ...design, factors: { task: [] } });
  expect(trials.factors).toEqual({ task: ["flanker", "simon"] });
  expect(timesOf(trials)).toEqual({
    1: [
      [[0.5], []],
      [[0.6], []],
    ],
  });
});

test.each([
  [csv.replace("1.25", "1,25"), /line 3: This line has 5 fields/],
  [csv.replace("1.25,", ""), /line 3: This line has 3 fields/],
  [csv.replace("01,0.43", '"01,0.43'), /line 4: A quote opens/],
  [csv.replace("1.25", '"[0.5, 0.7]"'), /line 3.*list of several times/],
  [each((line, i) => `${line},${i || "RT"}`), /Several columns are called "RT"/],
  [Buffer.concat([bytesOf(csv), Uint8Array.of(0xff)]), /line 6: The file is UTF-8, but/],
  ["", /empty/],
  ['[{"rt": 1,\n "a" 2}]', /not valid JSON/],
  ["[".repeat(1e5), /nest more than 32/],
  ["a,".repeat(2e4), /more than 16384 columns/],
  [Uint8Array.of(0xd0, 0xcf, 0x11, 0xe0), /old Excel file/],
  [workbook({ a: [header, rows[0]], b: [header, rows[1]] }), /Several sheets.*a, b/],
  [workbook({ a: [header] }).subarray(0, 200), /damaged/],
])("refuses with the cause, case %#", (content, message) => expect(() => read(content)).toThrow(message));

test("refuses by the stated size what would unpack to too much", () => {
  const zip = Buffer.from(
    workbook({ a: Array.from({ length: 9000 }, (_, i) => [1, 2, 3].map((k) => Math.sin(i * k))) }),
  );
  zip.writeUInt32LE(2 ** 28 + 1, zip.indexOf("PK\x01\x02") + 24);
  expect(() => read(zip)).toThrow(/limit is 256 MiB/);
  const gzip = Buffer.from(gzipSync(bytesOf(csv)));
  gzip.writeUInt32LE(2 ** 31, gzip.length - 4);
  expect(() => read(gzip)).toThrow(/limit is 256 MiB/);
});

test("written text comes back, and no field starts a formula", () => {
  expect(
    writeCsv(
      ["a", "=b"],
      [
        ["=1+1", -1],
        ['x,"y"', NaN],
      ],
    ),
  ).toBe('a,\'=b\n\'=1+1,-1\n"x,""y""",NA\n');
  const text = fc.string({ unit: fc.constantFrom(..."=+-@'\",;# \nab") }).map((inner) => `${inner.trim()}x`);
  fc.assert(
    fc.property(fc.array(text, { minLength: 1 }), (values) => {
      const table = readTable(
        bytesOf(
          writeCsv(
            ["rt", "label"],
            values.map((value) => [0.5, value]),
          ),
        ),
        "x",
      );
      expect(table.columns.get("label")).toEqual(values);
    }),
  );
});

test("damaged files end in trials or an error that names the file", () => {
  const seeds = [
    csv,
    commas(";"),
    JSON.stringify(objects),
    JSON.stringify(columns),
    workbook({ a: [header, ...rows] }),
    gzipSync(bytesOf(csv)),
    "*** Header Start ***\nSubject: 1\nLevel: 2\nS.RT: 0.5\nS.ACC: 1\nCond: comp",
  ].map(bytesOf);
  const byte = fc.oneof(fc.nat(255), fc.constantFrom(...bytesOf('",;\t\n[]{}\\# -.0')));
  fc.assert(
    fc.property(
      fc.constantFrom(...seeds),
      fc.array(fc.tuple(fc.nat(), fc.nat(6), fc.array(byte, { maxLength: 3 })), { maxLength: 5 }),
      (seed, edits) => {
        const bytes = [...seed];
        for (const [at, removed, added] of edits) bytes.splice(at % bytes.length, removed, ...added);
        try {
          for (const time of Object.values(timesOf(read(Uint8Array.from(bytes)))).flat(3))
            expect(time).toBeGreaterThan(0);
        } catch (error) {
          if (!isInputError(error) || !error.place.file) throw error;
        }
      },
    ),
    { numRuns: Number(process.env.FUZZ_RUNS ?? 800) },
  );
});
