// The processes that one solver accepts, and its answers, which its properties share.
import { isInvalid } from "@firstpass/core";
import type { Distribution, Invalid, Options, Process, Solver, SolveRequest } from "@firstpass/core";
import fc from "fast-check";
import { type ModelCase, modelCases, modelProcess } from "../model-cases.ts";
import { usualOptions } from "../options.ts";
import { demand, narrowed, type Property, shown, type Skipped } from "../property.ts";
import type { Setting } from "../setting.ts";
import { type DiffusionCase, diffusionOf, diffusionSources } from "./diffusions.ts";
import { solveAll, timesOf, USELESS } from "./solved.ts";

export interface SolverCase {
  readonly process: DiffusionCase | ModelCase;
  readonly tolerance: number;
  readonly options: Options;
}

export interface Solved {
  readonly process: Process;
  readonly request: SolveRequest;
  readonly distribution: Distribution;
  /** Ascending, from its first to its last thousandth. */
  readonly times: readonly number[];
}

export class Bench {
  readonly solver: Solver;
  readonly setting: Setting;
  readonly sources: readonly fc.Arbitrary<SolverCase>[];
  private readonly known = new Map<string, Solved | Skipped>();

  constructor(solver: Solver, setting: Setting) {
    this.solver = solver;
    this.setting = setting;
    const fromModels = setting.registry.all("models").flatMap((model) => {
      // What is wrong with a model is for its own suite to report.
      try {
        return [modelCases(model)];
      } catch {
        return [];
      }
    });
    const accepted = (sample: SolverCase["process"]): boolean => {
      const process = this.processOf(sample);
      return !isInvalid(process) && this.accepts(process);
    };
    this.sources = [...diffusionSources, ...fromModels]
      .flatMap((source: fc.Arbitrary<SolverCase["process"]>) => narrowed(source, accepted, setting.seed))
      .map((process) =>
        fc.record({ process, tolerance: fc.constantFrom(1e-5, 1e-4, 1e-3), options: usualOptions(solver) }),
      );
  }

  accepts(process: Process): boolean {
    const verdict: unknown = this.solver.accepts(process);
    demand(
      verdict === true || typeof verdict === "string",
      () => `accepts() must return true or a reason, but returned ${shown(verdict)}`,
    );
    return verdict === true;
  }

  processOf(sample: SolverCase["process"], reversed: boolean = false): Process | Invalid {
    if (!("model" in sample)) return diffusionOf(sample);
    try {
      const process = modelProcess(this.setting.registry.get("models", sample.model), sample, reversed);
      return isInvalid(process) || typeof process.kind === "string" ? process : { invalid: "it has no kind" };
    } catch {
      return { invalid: "the model threw" };
    }
  }

  requestOf({ tolerance, options }: Omit<SolverCase, "process">): SolveRequest {
    return { tolerance, options, horizon: Infinity, seed: this.setting.seed };
  }

  /** The answer, unless it is a refusal or too rough to judge. */
  attempt(process: Process, request: SolveRequest): Distribution | Skipped {
    if (!this.accepts(process)) return { skipped: "it does not accept the process" };
    const [result] = solveAll(this.solver, [process], request);
    if (isInvalid(result)) return { skipped: "it calls the values invalid" };
    return result.error <= USELESS ? result : { skipped: `it states an error above ${USELESS}` };
  }

  solved(sample: SolverCase): Solved | Skipped {
    const key = fc.stringify(sample);
    if (this.known.size > 500) this.known.clear();
    let solved = this.known.get(key);
    if (solved) return solved;
    const [process, request] = [this.processOf(sample.process) as Process, this.requestOf(sample)];
    const distribution = this.attempt(process, request);
    solved =
      "skipped" in distribution ? distribution : { process, request, distribution, times: timesOf(distribution) };
    this.known.set(key, solved);
    return solved;
  }

  /** A statement about every answer. */
  property(name: string, check: (solved: Solved, sample: SolverCase) => Skipped | undefined): Property<SolverCase> {
    return {
      name,
      sources: this.sources,
      check: (sample) => {
        const solved = this.solved(sample);
        return "skipped" in solved ? solved : check(solved, sample);
      },
    };
  }
}
