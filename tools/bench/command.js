// Timing the built command from outside, by the wall clock.
import { execFile, spawnSync } from "node:child_process";
import { promisify } from "node:util";

// Loading extra certificates doubles the time that Node takes to start, which would flatter the ratios.
delete process.env.NODE_EXTRA_CA_CERTS;

/** Runs Node with these arguments, and gives the seconds that it took and what it printed. */
export function wallTime(args) {
  const before = performance.now();
  const { status, stdout, stderr } = spawnSync(process.execPath, args, { encoding: "utf8", maxBuffer: 2 ** 30 });
  if (status !== 0) throw new Error(`node ${args.join(" ")} failed: ${stderr}`);
  return { seconds: (performance.now() - before) / 1000, stdout, stderr };
}

export function medianWallTime(args, runs) {
  return Array.from({ length: runs }, () => wallTime(args)).sort((a, b) => a.seconds - b.seconds)[runs >> 1];
}

/** The seconds until all of several Node processes, started together, have ended. */
export async function wallTimeTogether(commands) {
  const before = performance.now();
  await Promise.all(commands.map((args) => promisify(execFile)(process.execPath, args, { maxBuffer: 2 ** 30 })));
  return { seconds: (performance.now() - before) / 1000 };
}
