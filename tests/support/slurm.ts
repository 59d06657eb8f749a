// A private one-node Slurm cluster on the loopback address, with its daemons in the foreground.
import { spawn, spawnSync } from "node:child_process";
import { randomBytes } from "node:crypto";
import { once } from "node:events";
import { chmodSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { createServer } from "node:net";
import { hostname, tmpdir, userInfo } from "node:os";
import { join } from "node:path";
import { until } from "./long-run.ts";

async function freePort() {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address();
  server.close();
  return port;
}

export async function startSlurm(maxArraySize) {
  const folder = mkdtempSync(join(tmpdir(), "firstpass-slurm-"));
  const at = (name) => join(folder, name);
  chmodSync(folder, 0o755);
  for (const name of ["state", "spool"]) mkdirSync(at(name));
  writeFileSync(at("munge.key"), randomBytes(128), { mode: 0o600 });
  const { username } = userInfo();
  const settings = `
ClusterName=test
SlurmctldHost=${hostname().split(".")[0]}(127.0.0.1)
SlurmctldPort=${await freePort()}
SlurmdPort=${await freePort()}
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
SlurmUser=${username}
SlurmdUser=${username}
AuthInfo=socket=${at("munge.socket")}
StateSaveLocation=${at("state")}
SlurmdSpoolDir=${at("spool")}
SlurmctldPidFile=${at("slurmctld.pid")}
SlurmdPidFile=${at("slurmd.pid")}
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
MailProg=/bin/true
SlurmdParameters=config_overrides
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=batch_sched_delay=0,sched_min_interval=0
KillWait=2
MaxArraySize=${maxArraySize}
NodeName=node NodeAddr=127.0.0.1 CPUs=4
PartitionName=main Nodes=node Default=YES State=UP
PartitionName=short Nodes=node State=UP
`;
  writeFileSync(at("slurm.conf"), settings);
  const env = { ...process.env, SLURM_CONF: at("slurm.conf"), PATH: `${process.env.PATH}:/usr/sbin` };
  const ask = (command, ...args) => spawnSync(command, args, { env, encoding: "utf8" });
  const daemon = (command, ...args) => spawn(command, args, { env, stdio: "ignore" });

  const files = ["key-file=munge.key", "socket=munge.socket", "pid-file=munge.pid", "seed-file=munge.seed"];
  const daemons = [
    daemon("munged", "--foreground", "--force", ...files.map((file) => `--${file.replace("=", `=${folder}/`)}`)),
  ];
  await until(() => ask("munge", "--no-input", `--socket=${at("munge.socket")}`).status === 0);
  daemons.push(daemon("slurmctld", "-D"), daemon("slurmd", "-D", "-N", "node"));
  await until(() => ask("sinfo", "--noheader", "--format=%T").stdout.trim() === "idle");

  async function stop() {
    ask("scancel", `--user=${username}`);
    await until(() => ask("squeue", "--noheader").stdout === "");
    for (const child of daemons.reverse()) if (child.kill("SIGKILL")) await once(child, "exit");
    rmSync(folder, { recursive: true });
  }
  return { env, ask, stop };
}
