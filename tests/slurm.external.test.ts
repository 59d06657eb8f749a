import { existsSync, renameSync, rmSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, expect, test } from "vitest";
import { firstpass } from "./support/command.ts";
import { fragileFit, kept, read, start, study, until } from "./support/long-run.ts";
import { startSlurm } from "./support/slurm.ts";

let slurm;
beforeAll(async () => void (slurm = await startSlurm(4)));
afterAll(() => slurm?.stop());

const onCluster = ["--cluster", "slurm", "--out", "out.json"];
const running = () =>
  slurm.ask("squeue", "--noheader", "--array", "--states=RUNNING", "--format=%i %P %l %C").stdout.trim();

function local(cwd, args) {
  firstpass([...args, "--out", "local.json"], { cwd });
  return read(cwd, "local.json");
}

test("a task that is cancelled midway is submitted again, and the result is that of a local run", async () => {
  const cwd = study({ stall: "" });
  const { ended } = start([...fragileFit, ...onCluster, "--partition", "short", "--time", "5"], {
    cwd,
    env: slurm.env,
  });
  await until(() => kept(cwd, "out.json", "done").length === 5 && /^\d+_3 [^\n]*$/.test(running()));
  const [task, ...settings] = running().split(" ");
  expect(settings).toEqual(["short", "5:00", "1"]);
  slurm.ask("scancel", task);
  await until(() => !running().includes(task) && slurm.ask("squeue", "--noheader", `--jobs=${task}`).stdout === "");
  rmSync(join(cwd, "stall"));

  const { status, stderr } = await ended;
  expect(stderr).toMatch(/6 units in 4 tasks.*Resubmitted lost work.*1 units in 1 tasks/s);
  expect(status).toBe(0);
  expect(read(cwd, "out.json")).toBe(local(cwd, fragileFit));
});

test("a detached run is collected later, whatever its folder is called", async () => {
  const cwd = study();
  const out = "it's $(touch made) 50%a.json";
  const args = ["sample", "model.yaml", "--subject", "1", "--ess", "200", "--threads", "2"];
  const submitted = [...args, "--cluster", "slurm", "--out", out];
  expect(firstpass([...submitted, "--detach"], { cwd, env: slurm.env }).status).toBe(0);
  expect(existsSync(join(cwd, out))).toBe(false);
  expect(firstpass([...submitted, "--resume"], { cwd, env: slurm.env })).toMatchObject({ status: 0 });
  renameSync(join(cwd, out), join(cwd, "out.json"));
  expect(read(cwd, "out.json")).toBe(local(cwd, args));
});

test("Ctrl-C cancels the array and keeps the finished units", async () => {
  const cwd = study({ stall: "" });
  const { child, ended } = start([...fragileFit, ...onCluster], { cwd, env: slurm.env });
  await until(() => kept(cwd, "out.json", "done").length === 5);
  child.kill("SIGINT");
  expect((await ended).status).toBe(130);
  await until(() => running() === "");
  expect(kept(cwd, "out.json", "done")).toHaveLength(5);
});

test("what sbatch refuses is shown, and leaves nothing behind", () => {
  const cwd = study();
  const { status, stderr } = firstpass(["fit", "model.yaml", ...onCluster, "--partition", "none"], {
    cwd,
    env: slurm.env,
  });
  expect([status, stderr]).toEqual([2, expect.stringMatching(/sbatch failed.*partition/)]);
  expect(existsSync(join(cwd, "out.json.checkpoint"))).toBe(false);
});
