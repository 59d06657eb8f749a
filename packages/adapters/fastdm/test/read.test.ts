import { isInputError } from "@firstpass/core";
import { checkSpec } from "@firstpass/spec";
import fc from "fast-check";
import { expect, test } from "vitest";
import { memory } from "../../../data/test/support.ts";
import { readControl, readFastdmDialect } from "../src/index.ts";

const files = memory({
  "p01.dat": '# a note\n1 "very low" new 1 0.5\n2 high old 0 0.9 # late\n',
  "p02.dat": "1 high new 1 0.4\n",
});
const request = (text, more = {}) => ({ file: "e.ctl", text, files, functions: [], ...more });
const tail = 'format * freq d RESPONSE TIME\nload "p*.dat"\nlog out.txt';
const port = (text, more = {}) => readControl(request(`${text}\n${tail}`, more))[0];

test("everything not set is free, in fast-dm's order and under its names", () => {
  const { spec, tables, skipped } = port(
    "method cs\nset d 0\nset sv 1\ndepends v freq\ndepends v d\ndepends zr d\ndepends st0 d",
  );
  expect(Object.keys(spec.parameters)).toEqual([
    "zr_new",
    "zr_old",
    "a",
    "v_very low_new",
    "t0",
    "d",
    "szr",
    "sv",
    "st0_new",
    "v_high_old",
    "st0_old",
    "v_high_new",
  ]);
  expect(spec.inputs.t0).toEqual({ by: ["d.level"], levels: { new: "t0 - st0_new / 2", old: "t0 - st0_old / 2" } });
  expect(spec.cost).toEqual({ name: "fastdm_cs" });
  expect(tables.map((table) => table.columns.get(spec.data.columns.subject[0])[0])).toEqual(["01", "02"]);
  expect(skipped).toMatchObject([{ line: 10 }]);
});

test("contaminants count under ml alone, and the default method is ks", () => {
  expect(port("method ml").spec.observation).toEqual({ lapse: { share: "p", window: [0.4, 0.9] } });
  const { spec, differences } = port("");
  expect(spec).toMatchObject({ cost: { name: "fastdm_ks" } });
  expect(spec.observation).toBeUndefined();
  expect(differences.join()).toMatch(/no notice of p/);
});

test("other files can stand in, and absent ones leave the model", () => {
  expect(port("", { data: ["p02.dat"] }).tables).toHaveLength(1);
  expect(readControl(request("format RESPONSE TIME\nload q*.dat"))[0].missingData).toMatch(/No file matches/);
});

test.each([
  ["set z 0.5", /line 1: .*zr/],
  ["set a 1\nset a 2", /line 2: a is both/],
  ["set v 1\ndepends v freq", /line 2: v is both/],
  ["set a 1,5", /not a number/],
  ["depends v frq", /line 1: .*Did you mean "freq"/],
  ["metod ml", /Did you mean "method"/],
  ['save "x', /quote is not closed/],
])("refuses %j", (text, message) => expect(() => port(text)).toThrow(message));

test("the dialect gives what the control file gives", () => {
  const document = {
    dialect: "fast-dm",
    method: ["ml"],
    set: { p: 0 },
    depends: { v: "freq" },
    format: "* freq d RESPONSE TIME",
    load: "p*.dat",
  };
  expect(readFastdmDialect(document, request(""))[0].spec).toEqual(port("method ml\nset p 0\ndepends v freq").spec);
});

test("damaged files and documents end in a spec or a located error", () => {
  const commands = ["method", "set", "depends", "format", "load", "precision"];
  const word = fc.constantFrom(...'ml v p t0 zr freq d * RESPONSE TIME p*.dat p01.dat 0.5 -1 # " __proto__'.split(" "));
  const line = fc
    .tuple(fc.constantFrom(...commands), fc.array(word, { maxLength: 3 }))
    .map((words) => words.flat().join(" "));
  const document = fc.dictionary(
    fc.constantFrom(...commands),
    fc.oneof(word, fc.jsonValue({ maxDepth: 2 }), fc.dictionary(word, word)),
  );
  const endsWell = (read) => {
    try {
      checkSpec(read().spec);
    } catch (error) {
      if (!isInputError(error) || !error.place.file) throw error;
    }
  };
  fc.assert(
    fc.property(fc.array(line, { maxLength: 2 }), document, (lines, given) => {
      endsWell(() => port(lines.join("\n")));
      endsWell(() => readFastdmDialect({ format: "* freq d RESPONSE TIME", ...given }, request(""))[0]);
    }),
    { numRuns: 500 },
  );
});

test("a document may list its set lines, or name the parameters outright", () => {
  const { spec } = readControl(request("set zr 0.4\nset a 2\nformat RESPONSE TIME"))[0];
  expect(readFastdmDialect({ set: ["zr 0.4", "a 2"], load: {} }, request(""))[0].spec).toEqual(spec);
  expect(readFastdmDialect({ zr: [0.4], a: 2 }, request(""))[0].spec).toEqual(spec);
});
