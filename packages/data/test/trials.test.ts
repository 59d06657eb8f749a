import { describe, expect, test } from "vitest";
import { readTables, readTrials } from "../src/index.ts";
import { design, memory, read, timesOf } from "./support.ts";

const plain = { ...design, factors: {} };
const one = (content, data = {}, layout = plain) => read(content, data, layout);
const leftOut = ({ reading }) => Object.fromEntries(reading.leftOut.map(({ rule, rows }) => [rule, rows]));
const timeouts = ({ subjects }) => subjects[0].cells.flatMap((cell) => [...cell.timeouts]);
const many = (count, row) => Array.from({ length: count }, (_, i) => row(i)).join("\n");

describe("values", () => {
  test.each(["", " ", ".", "NA", "NaN", "None", "null", "NULL", "undefined", "#NULL!"])("%j is missing", (spelling) => {
    const content = `rt,correct,c\n0.5,1,a\n${spelling},1,a\n0.6,${spelling},a\n0.7,1,${spelling}`;
    const trials = one(content, {}, { ...design, factors: { c: [] } });
    expect(timesOf(trials)).toEqual({ 1: [[[0.5], []]] });
    expect(trials.reading).toMatchObject({ rows: 4, kept: 1, warnings: { length: 3 } });
  });

  test("a code that the spec states is not missing", () => {
    const data = { files: ["a"], responses: { correct: ["."], error: ["/"] } };
    const tables = readTables(data, memory({ a: "rt,key\n0.5,.\n0.6,/" }), "m");
    expect(timesOf(readTrials(tables, data, plain))).toEqual({ 1: [[[0.5], [0.6]]] });
  });

  test.each([0, -1, 99, 999, -999])("the stand-in %d stops the reading unless declared", (value) => {
    const content = `rt,correct\n0.5,1\n0.6,1\n0.7,0\n${value},0`;
    expect(() => one(content)).toThrow(new RegExp(`line 5: rt is ${value}.*missing: \\[${value}\\]`));
    expect(one(content, { missing: [String(value)] }).reading.kept).toBe(3);
  });

  test("999 ms is a real time unless it piles up", () => {
    const content = `rt,correct\n${many(30, (i) => `${500 + 37 * i},1`)}\n999,1`;
    expect(one(content, { unit: "ms" }).reading.kept).toBe(31);
    expect(() => one(`${content}\n999,0\n999,0\n999,0`, { unit: "ms" })).toThrow(/999 in 4 rows/);
  });

  test("a sign is a response only on request", () => {
    expect(() => one("rt,correct\n0.5,1\n-0.6,1")).toThrow(/data.coding: sign/);
    expect(timesOf(one("rt\n0.5\n-0.6", { coding: "sign" }))).toEqual({ 1: [[[0.5], [0.6]]] });
  });

  test("a wrong unit is refused with the fix, before trimming hides it", () => {
    expect(() => one("rt,acc\n512,1", { trim: [0.2, 3] })).toThrow(/milliseconds, not seconds. Set data: {unit: ms}/);
    expect(() => one("rt,acc\n512,1", { unit: "s" })).toThrow(/unit: ms/);
    expect(() => one("rt,acc\n0.5,1", { unit: "ms" })).toThrow(/unit: s/);
    expect(() => one(`id,rt,acc\n${many(20, (i) => (i < 6 ? `b,${400 + i},1` : `a,0.${40 + i},1`))}`)).toThrow(
      /subject b/,
    );
    expect(timesOf(one("rt,acc\n45,1", { unit: "s" }))).toEqual({ 1: [[[45], []]] });
    expect(timesOf(one("RT (ms),acc\n512,1"))).toEqual({ 1: [[[0.512], []]] });
  });
});

describe("responses", () => {
  test.each([
    ["Error", "0", "1", undefined],
    ["acc", "1.0", "0", undefined],
    ["correct", "True", "FALSE", undefined],
    ["response", "Correct", "incorrect", undefined],
    ["response", "2", "1", { correct: ["2"], error: ["1"] }],
    ["R", "1", "-1", { correct: ["1"], error: ["-1"] }],
    ["key", "F", "j", { correct: ["f"], error: ["j"] }],
  ])("column %s with %s and %s", (name, right, wrong, responses) => {
    const content = `rt,${name}\n0.5,${right}\n0.6,${wrong}`;
    const trials = one(content, { responses });
    expect(timesOf(trials)).toEqual({ 1: [[[0.5], [0.6]]] });
    expect(trials.reading.notes).toContain(`Responses: column ${name}, where ${right} is correct, ${wrong} is error.`);
    expect(() => one(`${content}\n0.7,7`, { responses })).toThrow(/line 4: "7" in column .* no known response/);
  });

  test.each([
    ["rt,response\n0.5,1\n0.6,0", /data.responses/],
    ["rt,correct\n0.5,1\n0.6,2", /no known response/],
    ["rt,RT,acc\n0.5,0.6,1", /Several columns could hold the rt/],
    ["subject,participant,rt,acc\n1,2,0.5,1", /Several columns could hold the subject/],
    ["rt,x\n0.5,1", /no column for the responses/],
  ])("never guesses in %j", (content, message) => expect(() => one(content)).toThrow(message));

  const sides = { factors: { S: ["l", "r"] }, responses: ["left", "right"] };
  const correct = { by: ["S"], levels: { l: "left", r: "right" } };
  const judged = "S,rt,acc\nl,0.5,1\nl,0.6,0\nr,0.7,1\nr,0.8,0";

  test("accuracies become responses where the correct one is stated", () => {
    expect(timesOf(one(judged, {}, { ...sides, correct }))).toEqual({
      1: [
        [[0.5], [0.6]],
        [[0.8], [0.7]],
      ],
    });
    expect(() => one(judged, {}, sides)).toThrow(/no known response/);
    expect(one(judged, {}, { ...sides, correct }).fingerprint).toBe(one(judged).fingerprint);
  });

  test("three responses need a column of responses", () => {
    const three = { factors: {}, responses: ["a", "b", "c"] };
    expect(timesOf(one("rt,R\n0.5,c\n0.6,a", {}, three))).toEqual({ 1: [[[0.6], [], [0.5]]] });
    expect(() => one(judged, { coding: "accuracy" }, three)).toThrow(/the model has 3/);
  });
});

describe("timeouts", () => {
  const exports = {
    PsychoPy: ["intro.rt,key_resp.keys,key_resp.corr,key_resp.rt,participant,\n,f,1,[0.5],p1,\n,None,0,,p1,", "s"],
    jsPsych: ['[{"rt":500,"response":"f","correct":true},{"rt":null,"response":null,"correct":false}]', "ms"],
    OpenSesame: ["subject_nr,correct,response,response_time\n1,1,z,500\n1,0,None,2001.3", "ms"],
    "E-DataAid": ["C:\\run.edat3\nSubject\tStim.ACC\tStim.RESP\tStim.RT\n1\t1\tz\t500\n1\t0\t\t0", "ms"],
    "E-Prime": [
      "*** Header Start ***\nSubject: 1\nLevel: 2\nS.RT: 500\nS.ACC: 1\nS.RESP: z\nLevel: 2\nS.RT: 0\nS.ACC: 0\nS.RESP:\nLevel: 1\nA: b",
      "ms",
    ],
  };
  test.each(Object.entries(exports))("of %s are no errors", (_, [content, unit]) => {
    const dropped = one(content, { unit });
    expect(Object.values(timesOf(dropped))).toEqual([[[[0.5], []]]]);
    expect(dropped.reading.warnings.join()).toMatch(/1 trial without a response.*biases/);
    expect(timeouts(one(content, { unit, timeouts: { deadline: 2 } }))).toEqual([2]);
  });

  test("logged as an error with no time, 0, the deadline or a code", () => {
    const content = "rt,correct\n0.5,1\n,0\n0,0\n2,0\n1.99,-1";
    expect(timeouts(one(content, { timeouts: { deadline: 2, codes: ["-1"] } }))).toEqual([2, 2, 2, 2]);
    expect(leftOut(one(content, { timeouts: { deadline: 2, codes: ["-1"], drop: true } }))).toEqual({
      "no response": 4,
    });
  });

  test("errors piled at an unstated deadline are refused", () => {
    const content = `rt,correct\n${many(30, (i) => (i < 4 ? "1.5,0" : `0.${40 + i},1`))}`;
    expect(() => one(content)).toThrow(/4 trials end at exactly 1.5 s.*deadline: 1.5/);
    expect(one(content, { timeouts: { deadline: Infinity } }).reading.kept).toBe(30);
  });
});

describe("designs", () => {
  const content =
    "id,block,a,b,rt,acc\n1,practice,x,u,0.4,1\n1,test,x,u,0.1,0\n1,test,y,u,0.5,1\n2,test,y,v,0.6,0\n2,test,,,,";

  test("counts what each rule leaves out, and keeps empty cells defined", () => {
    const trials = one(
      content,
      { filter: ['block != "practice"'], trim: [0.2, 2] },
      { ...design, factors: { a: [], b: [] } },
    );
    expect(Object.values(leftOut(trials))).toEqual([1, 1, 1]);
    expect(trials.cells).toEqual([
      { a: "x", b: "u" },
      { a: "y", b: "u" },
      { a: "y", b: "v" },
    ]);
    expect(timesOf(trials)).toEqual({
      1: [
        [[], []],
        [[0.5], []],
        [[], []],
      ],
      2: [
        [[], []],
        [[], []],
        [[], [0.6]],
      ],
    });
    expect(trials.subjects[0].cells[0].trimmed).toEqual([0, 1]);
  });

  test("derives columns", () => {
    const data = { derive: { speed: 'if(rt < 0.45, "fast", "slow")' } };
    expect(one(content, data, { ...design, factors: { speed: [] } }).factors).toEqual({ speed: ["fast", "slow"] });
  });

  test.each([
    [{ columns: { rt: ["rtt"] } }, {}, /no column "rtt".*Did you mean "rt"/],
    [{ columns: { subjet: ["id"] } }, {}, /Did you mean "subject"/],
    [{}, { a: ["x", "z"] }, /line 4: "y" is no level of a/],
    [{ filter: ["rt > 9"] }, {}, /No trials are left of 5 rows/],
    [{}, { constructor: [] }, /no column for the factor constructor/],
  ])("refuses %j", (data, factors, message) =>
    expect(() => one(content, data, { ...design, factors })).toThrow(message),
  );

  test("refuses a continuous factor", () => {
    expect(() => one(`c,rt,acc\n${many(10_001, (i) => `${i},0.5,1`)}`, {}, { ...design, factors: { c: [] } })).toThrow(
      /more than 10000 design cells/,
    );
  });
});

test("the fingerprint follows the trials, not the format or the model", () => {
  const content = "id,c,rt,acc\n1,x,0.5123,1\n1,y,0.6,0\n1,x,0.7,1\n2,y,0.8,1";
  const { fingerprint, subjects } = one(content);
  const renamed = { factors: { c: ["y", "x"] }, responses: ["b", "a"] };
  expect(one(content, { responses: { a: ["1"], b: ["0"] } }, renamed).fingerprint).toBe(fingerprint);
  expect(one("id;rt;Error\n2;800;0\n1;700;0\n1;600;1\n1;512,3;0", { unit: "ms" }).fingerprint).toBe(fingerprint);
  for (const [from, to] of [
    ["0.7,1", "0.7,0"],
    ["0.7", "0.701"],
    ["2,y", "3,y"],
  ])
    expect(one(content.replace(from, to)).fingerprint).not.toBe(fingerprint);
  expect(
    one(content.replace("0.8", "0.9")).subjects.map((subject, i) => subject.fingerprint === subjects[i].fingerprint),
  ).toEqual([true, false]);
});
