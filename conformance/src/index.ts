// Runs each component of some plugins through the suite for its kind.
import type { Kind, Plugin, Supplied } from "@firstpass/core";
import { costSuite } from "./costs.ts";
import { modelSuite } from "./models.ts";
import { optimizerSuite } from "./optimizers.ts";
import { priorSuite } from "./priors.ts";
import { type Finding, messageOf, type Property, runProperty } from "./property.ts";
import { samplerSuite } from "./samplers.ts";
import type { Setting } from "./setting.ts";
import { Bench } from "./solvers/bench.ts";
import { lawsOf } from "./solvers/laws.ts";
import { relationsOf } from "./solvers/relations.ts";

export type { Finding } from "./property.ts";
export type { Reference, Setting } from "./setting.ts";

type Checked = Exclude<Kind, "functions">;

const suites: { [K in Checked]: (component: Supplied<K>, setting: Setting) => Property[] } = {
  models: modelSuite,
  solvers(solver, setting) {
    const bench = new Bench(solver, setting);
    return [...lawsOf(bench), ...relationsOf(bench)];
  },
  priors: priorSuite,
  costs: costSuite,
  optimizers: optimizerSuite,
  samplers: samplerSuite,
};

export interface Candidate<K extends Checked = Checked> {
  readonly plugin: string;
  readonly kind: K;
  readonly component: Supplied<K>;
}

export interface Verdict {
  readonly plugin: string;
  readonly kind: Checked;
  readonly name: string;
  readonly passed: boolean;
  readonly findings: readonly Finding[];
}

export interface Conformance {
  readonly passed: boolean;
  /** The same seed and runs give the same cases. */
  readonly seed: number;
  readonly runs: number;
  readonly components: readonly Verdict[];
}

/** Everything in these plugins for which there is a suite. */
export function candidatesOf(plugins: readonly Plugin[]): Candidate[] {
  return (Object.keys(suites) as Checked[]).flatMap((kind) =>
    plugins.flatMap((plugin) => (plugin[kind] ?? []).map((component) => ({ plugin: plugin.name, kind, component }))),
  );
}

/** `runs` is about how many cases each property gets. With `wanted`, only the properties whose names it likes are run. */
export async function examine<K extends Checked>(
  { plugin, kind, component }: Candidate<K>,
  setting: Setting,
  runs: number,
  wanted: (property: string) => boolean = () => true,
): Promise<Verdict> {
  const findings: Finding[] = [];
  try {
    for (const property of suites[kind](component, setting))
      if (wanted(property.name)) findings.push(await runProperty(property, { runs, seed: setting.seed }));
  } catch (error) {
    findings.push({
      property: "cases can be drawn for it",
      status: "failed",
      cases: 0,
      skipped: {},
      message: messageOf(error),
    });
  }
  return { plugin, kind, name: component.name, passed: findings.every(({ status }) => status !== "failed"), findings };
}
