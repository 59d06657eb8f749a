import { InputError } from "@firstpass/core";
import { InvalidArgumentError, Option, type Command } from "commander";
import { repeatable, wholeNumber, type ModelFlags } from "./flags.ts";
import { addReportFlag, checkReportFlag, type ReportFlags } from "./report-flag.ts";

export interface RunFlags extends ModelFlags, ReportFlags {
  readonly threads?: number;
  readonly resume?: boolean;
  readonly shard?: { readonly index: number; readonly count: number };
  readonly cluster?: "slurm";
  readonly partition?: string;
  readonly time?: string;
  readonly account?: string;
  readonly sbatch?: readonly string[];
  readonly detach?: boolean;
}

function parseShard(text: string): RunFlags["shard"] {
  const [index, count] = (/^(\d+)\/(\d+)$/.exec(text) ?? []).slice(1).map(Number);
  if (!(index >= 1 && index <= count && count <= 1e5))
    throw new InvalidArgumentError("Write it as i/n, with i from 1 to n.");
  return { index, count };
}

export function addOutputFlags(command: Command): Command {
  return addReportFlag(command.option("--out <file>", "write a result file (.json), or a table (.csv)")).option(
    "--threads <count>",
    "worker threads (default: the cores available); results do not depend on it",
    wholeNumber(1),
  );
}

/** Adds the flags of `RunFlags`. */
export function addRunFlags(command: Command): Command {
  const long = (flags: string, description: string): Option =>
    new Option(flags, description).helpGroup("Long runs (with --out):");
  return addOutputFlags(command)
    .addOption(long("--resume", "finish a run that was cut short or detached"))
    .addOption(
      long("--shard <i/n>", "do the i-th of n parts; merge joins them").argParser(parseShard).conflicts("cluster"),
    )
    .addOption(long("--cluster <kind>", "spread the work over a job array").choices(["slurm"]))
    .addOption(long("--partition <name>", "passed to sbatch"))
    .addOption(long("--time <limit>", "passed to sbatch, for each task"))
    .addOption(long("--account <name>", "passed to sbatch"))
    .addOption(
      long("--sbatch <option>", "any other option of sbatch, as --sbatch=--mem=2G; repeatable").argParser(repeatable),
    )
    .addOption(long("--detach", "submit and return; --resume collects"));
}

export function checkRunFlags(flags: RunFlags): void {
  const given = (...names: (keyof RunFlags)[]): string | undefined => names.find((name) => flags[name] !== undefined);
  const [long, slurm] = [
    given("resume", "shard", "cluster"),
    given("partition", "time", "account", "sbatch", "detach"),
  ];
  if (long && !flags.out) throw new InputError(`--${long} needs --out, beside which the run keeps its work.`);
  if (slurm && !flags.cluster) throw new InputError(`--${slurm} needs --cluster slurm.`);
  if (flags.shard && /\.csv$/i.test(flags.out ?? ""))
    throw new InputError("A shard is not a table. Give it an --out that ends in .json, and the .csv to merge.");
  if (flags.shard && flags.report) throw new InputError("A shard is only part of a result. Give --report to merge.");
  checkReportFlag(flags);
}

export function sbatchOptions({ partition, time, account, sbatch = [] }: RunFlags): string[] {
  const named = Object.entries({ partition, time, account }).filter(([, value]) => value !== undefined);
  return [...named.map(([name, value]) => `--${name}=${value}`), ...sbatch];
}

/** The flags that decide what is computed, without those that say where, or what to write. */
export function computingFlags(flags: RunFlags): Record<string, unknown> {
  const others = "out threads resume shard json plugin report draws".split(" ");
  return Object.fromEntries(Object.entries(flags).filter(([name]) => !others.includes(name)));
}
