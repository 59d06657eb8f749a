import { spawnSync } from "node:child_process";
import { existsSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { bin, example, firstpass } from "./support/command.ts";
import { fragileFit, kept, read, start, study, until } from "./support/long-run.ts";

function unbroken(cwd, args = fragileFit) {
  expect(firstpass([...args, "--threads", "1", "--out", "unbroken.json"], { cwd }).status).toBe(0);
  return read(cwd, "unbroken.json");
}

/** Stops a fit once all subjects but the stalled one are kept. */
async function cutShort(cwd, signal) {
  const { child, ended } = start([...fragileFit, "--threads", "2", "--out", "out.json"], { cwd });
  await until(() => kept(cwd, "out.json", "done").length === 5);
  child.kill(signal);
  const outcome = await ended;
  rmSync(join(cwd, "stall"));
  rmSync(join(cwd, "started"));
  return outcome;
}

describe.skipIf(process.platform === "win32")("a run that is cut short", () => {
  test.each(["SIGINT", "SIGKILL"])("by %s resumes to the same result, and repeats nothing", async (signal) => {
    const cwd = study({ stall: "", "out.json": "an earlier result" });
    const { status, stderr } = await cutShort(cwd, signal);
    if (signal === "SIGINT") expect([status, stderr]).toEqual([130, expect.stringContaining("--resume")]);
    expect(read(cwd, "out.json")).toBe("an earlier result");

    expect(firstpass([...fragileFit, "--out", "out.json", "--resume"], { cwd }).status).toBe(0);
    expect(new Set(read(cwd, "started").trim().split("\n"))).toEqual(new Set(["4"]));
    expect(read(cwd, "out.json")).toBe(unbroken(cwd));
    expect(existsSync(join(cwd, "out.json.checkpoint"))).toBe(false);
  });

  test("refuses to go on under another spec or other data, or without --resume, and keeps its work", async () => {
    const cwd = study({ stall: "" });
    await cutShort(cwd, "SIGKILL");
    writeFileSync(join(cwd, "other.csv"), `${read(cwd, "trials.csv")}${read(cwd, "trials.csv").split("\n")[1]}\n`);
    const attempts = [
      [[], /--resume/],
      [["--resume", "--seed", "2"], /another spec/],
      [["--resume", "other.csv"], /other data/],
    ];
    for (const [more, message] of attempts)
      expect(firstpass([...fragileFit, "--out", "out.json", ...more], { cwd })).toMatchObject({
        status: 2,
        stderr: expect.stringMatching(message),
      });
    expect(kept(cwd, "out.json", "done")).toHaveLength(5);
  });

  test("by a write that fails leaves the earlier result whole, and resumes", () => {
    const cwd = study({ "out.json": "an earlier result" });
    // Units fit under this limit on a file's size, and the result does not.
    const limited = ["-c", 'ulimit -f 4; exec "$@"', "bash", process.execPath, bin, ...fragileFit, "--out", "out.json"];
    expect(spawnSync("bash", limited, { cwd, encoding: "utf8" })).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/Cannot write it.*--resume/),
    });
    expect(read(cwd, "out.json")).toBe("an earlier result");
    expect(readdirSync(cwd).filter((name) => name.endsWith(".draft"))).toEqual([]);
    expect(kept(cwd, "out.json", "done")).toHaveLength(6);
    firstpass([...fragileFit, "--out", "out.json", "--resume"], { cwd });
    expect(read(cwd, "out.json")).toBe(unbroken(cwd));
  });

  test("in the middle of a chain goes on from its state, to the same draws", async () => {
    const cwd = study();
    const args = ["sample", example("lba-posterior.yaml"), "--ess", "3000", "--predictive", "0"];
    const { child, ended } = start([...args, "--out", "out.json"], {
      cwd,
      env: { ...process.env, FIRSTPASS_CHECKPOINT_SECONDS: "0" },
    });
    await until(() => kept(cwd, "out.json", "state").length > 0);
    child.kill("SIGKILL");
    await ended;
    expect(existsSync(join(cwd, "out.json"))).toBe(false);
    expect(firstpass([...args, "--out", "out.json", "--resume"], { cwd }).status).toBe(0);
    expect(read(cwd, "out.json")).toBe(unbroken(cwd, args));
  });
});

describe("a worker that dies", () => {
  test("is replaced", () => {
    const cwd = study({ die: "once" });
    expect(firstpass([...fragileFit, "--threads", "2", "--out", "out.json"], { cwd })).toMatchObject({
      status: 0,
      stderr: expect.stringMatching(/worker died/),
    });
    expect(read(cwd, "out.json")).toBe(unbroken(cwd));
  });

  test("every time is reported, and the other work is kept", () => {
    const cwd = study({ die: "always" });
    expect(firstpass([...fragileFit, "--threads", "1", "--out", "out.json"], { cwd })).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/died 3 times/),
    });
    expect(kept(cwd, "out.json", "done")).toHaveLength(3);
  });
});

describe("shards", () => {
  const verbs = {
    fit: ["fit", "model.yaml"],
    recover: ["recover", "model.yaml", "--runs", "3"],
    sample: ["sample", "model.yaml", "--subject", "1", "--ess", "200", "--predictive", "5"],
  };

  test.each(Object.keys(verbs))("of %s merge to the result of one run", (verb) => {
    const cwd = study();
    for (const i of [1, 2])
      expect(firstpass([...verbs[verb], "--shard", `${i}/2`, "--out", `part-${i}.json`], { cwd }).status).toBe(0);
    expect(firstpass(["merge", "part-*.json", "--out", "merged.json"], { cwd }).status).toBe(0);
    expect(read(cwd, "merged.json")).toBe(unbroken(cwd, verbs[verb]));
  });

  test("that are missing, from another run, or written over each other are refused", () => {
    const cwd = study();
    const shard = (...more) => firstpass([...verbs.fit, "--shard", ...more], { cwd });
    shard("1/2", "--out", "a.json");
    shard("2/2", "--out", "b.json", "--seed", "2");
    expect(shard("2/2", "--out", "a.json")).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(/holds shard 1\/2/),
    });
    expect(firstpass(["merge", "a.json"], { cwd })).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(/Shard 2 of 2 is missing/),
    });
    expect(firstpass(["merge", "a.json", "b.json"], { cwd })).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(/another spec/),
    });
  });
});

test("the output is the same on one thread and on three", () => {
  const cwd = study();
  const [one, three] = ["1", "3"].map(
    (threads) => firstpass(["fit", "model.yaml", "--json", "--threads", threads], { cwd }).stdout,
  );
  expect(JSON.parse(one).fits).toHaveLength(6);
  expect(three).toBe(one);
});
