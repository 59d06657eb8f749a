import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { init } from "../packages/firstpass/src/verbs/init.ts";
import { check } from "../packages/firstpass/src/verbs/check.ts";
import { registryFor } from "../packages/firstpass/src/open.ts";
import { ask, firstpass, scratch } from "./support/command.ts";

const trial = (i) =>
  `1,${(0.3 - 0.12 * Math.log(((i * 37) % 300) / 301 + 0.002)).toFixed(3)},${Number(i % 11 === 0)},${i % 2 ? "comp" : "incomp"}`;
const flanker = ["ID,RT,Error,Cond", ...Array.from({ length: 300 }, (_, i) => trial(i))].join("\n");
const rows = (count, row) => Array.from({ length: count }, (_, i) => row(i, 400 + ((i * 137) % 300)));

test.each(
  registryFor({})
    .all("models")
    .map(({ name }) => name),
)("drafts a valid spec for %s, with no doubt about a plain file", async (model) => {
  const data = { name: "flanker.csv", content: flanker };
  const { text, doubts } = await init(data, { model });
  expect(doubts).toEqual([]);
  expect((await check({ name: "spec.yaml", content: text }, { data })).data.kept).toBe(300);
});

test("the spec fits from where it is saved, and no file is overwritten", () => {
  const cwd = scratch({ "trials.csv": flanker, "specs/.keep": "" });
  const args = ["init", "trials.csv", "--model", "ddm", "--out", "specs/ddm.yaml"];
  expect(firstpass(args, { cwd }).status).toBe(0);
  const written = readFileSync(join(cwd, "specs/ddm.yaml"), "utf8");
  expect(ask(["fit", "specs/ddm.yaml", "--threads", "1"], { cwd }).fits[0].converged).toBe(true);
  expect(firstpass(args.with(3, "lba"), { cwd })).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/never overwrites/),
  });
  expect(readFileSync(join(cwd, "specs/ddm.yaml"), "utf8")).toBe(written);
});

test("marks each guess about an unclear file", async () => {
  const data = rows(60, (i, time) => ({
    "lag\nx": i === 5 ? -1 : time,
    key: i % 5 ? "f" : "j",
    kind: i % 2 ? "a" : "b",
    phase: i < 4 ? "practice" : "main",
  }));
  const { text, doubts } = await init(data, { model: "dmc" });
  expect(doubts).toHaveLength(6);
  expect(text.match(/# CHECK:/g)).toHaveLength(6);
  expect((await check({ name: "spec.yaml", content: text }, { data })).data.kept).toBe(55);
});

test("keeps three responses for a race, and finds a stop-signal delay", async () => {
  const sides = ["a", "b", "c"];
  const three = rows(60, (i, time) => ({ rt: time, target: sides[i % 3], response: sides[(i % 7 ? i : i + 1) % 3] }));
  expect((await init(three, { model: "lba" })).text).toMatch(/responses: \[[abc], [abc], [abc]\]/);
  const data = rows(60, (i, time) => ({
    rt: i % 8 ? time : null,
    correct: i % 8 ? Number(i % 7 > 0) : null,
    ssd: i % 4 ? null : 250,
  }));
  const { text } = await init(data, { model: "stop_signal" });
  expect(await check({ name: "spec.yaml", content: text }, { data })).toMatchObject({
    factors: { SSD: ["0.25", "Infinity"] },
    data: { kept: 60 },
  });
});
