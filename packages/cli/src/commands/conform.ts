import type { Conformance, Finding, Verdict } from "@firstpass/conformance";
import { conform } from "@firstpass/library/verbs/conform";
import type { Command } from "commander";
import { addExamples, addPluginFlag, repeatable, wholeNumber } from "../flags.ts";
import { loadPlugins } from "../load-plugins.ts";
import { formatTable, jsonOf, printable, show } from "../output.ts";
import { ProgressBar } from "../progress.ts";

interface Flags {
  readonly only?: string[];
  readonly runs?: number;
  readonly seed?: number;
  readonly plugin?: string[];
  readonly json?: boolean;
}

export default function define(command: Command): void {
  addPluginFlag(command)
    .description(
      "Check every model, solver, prior, cost, optimizer and sampler of a plugin on generated cases. " +
        "Exit 1 if a property fails, and print the simplest case that fails it.",
    )
    .argument("[files...]", "the plugin modules to check (default: the built-in plugins)")
    .option("--only <names>", "check these components alone (commas, or repeat it)", repeatable)
    .option("--runs <count>", "about how many cases each property gets (default: 20)", wholeNumber(1))
    .option("--seed <number>", "the seed of the cases (default: 1)", wholeNumber(0))
    .option("--json", "print one JSON document instead of tables")
    .action(async (files: string[], flags: Flags) => {
      const [checked, plugins] = [await loadPlugins(files), await loadPlugins(flags.plugin)];
      const { runs, seed } = flags;
      const only = flags.only?.flatMap((names) => names.split(","));
      const bar = new ProgressBar();
      const stuck = (): void => {
        process.stderr.write("error: the plugin returned a promise that never settles.\n");
        process.exitCode = 1;
      };
      process.once("beforeExit", stuck);
      const result = await conform(checked, { plugins, only, runs, seed, onProgress: bar.watch.onProgress }).finally(
        () => {
          process.off("beforeExit", stuck);
          bar.clear();
        },
      );
      show(flags, result, render);
      if (!result.passed) process.exitCode = 1;
    });
  addExamples(command, "conform ./my-solver.js", "conform --only kfe --runs 200 --seed 7");
}

function noteOf({ skipped }: Finding): string {
  return Object.entries(skipped)
    .map(([reason, count]) => `${count} skipped: ${reason}`)
    .join("; ");
}

function sectionsOf({ kind, name, findings }: Verdict): string[] {
  const word = { passed: "ok", failed: "FAILED", "not applicable": "n/a" };
  const rows = findings.map((finding) => [finding.property, word[finding.status], finding.cases, noteOf(finding)]);
  const failures = findings
    .filter(({ status }) => status === "failed")
    .map(({ property, message, counterexample }) =>
      [
        `FAILED ${name}: ${property}`,
        message,
        counterexample !== undefined && `counterexample: ${jsonOf(counterexample)}`,
      ]
        .filter(Boolean)
        .join("\n  "),
    );
  return [formatTable([`${kind.slice(0, -1)} ${name}`, "", "cases", ""], rows), ...failures.map(printable)];
}

function render({ components, seed, runs }: Conformance): string[] {
  const failed = components.filter(({ passed }) => !passed).map(({ name }) => name);
  const summary = `${components.length - failed.length} of ${components.length} passed, with --seed ${seed} --runs ${runs}.`;
  return [
    ...components.flatMap(sectionsOf),
    printable(failed.length > 0 ? `${summary} Failed: ${failed.join(", ")}.` : summary),
  ];
}
