// From points (values of the free coefficients) to distributions: table, model, solver, observation.
import {
  InputError,
  isInvalid,
  type Cell,
  type Design,
  type Distribution,
  type Invalid,
  type Process,
  type Solver,
  type SolveRequest,
} from "@firstpass/core";
import { conditionOf, type OfPoint } from "@firstpass/spec";
import { observerOf, solverHorizon, type Observer } from "./observation.ts";
import { needValues, type Study } from "./study.ts";

/** The largest error of a CDF, where a spec gives none. */
export const defaultTolerance = 1e-5;

/** How exactly to solve, and the resolutions that are being held. */
export interface Precision {
  readonly tolerance: number;
  /** Solve each process's approximation, where it has one. */
  readonly approximate?: boolean;
  readonly plans?: ReadonlyMap<Solver, unknown>;
}

export class Predictor {
  readonly study: Study;
  readonly cells: readonly Design[];
  /** What the spec asks for. */
  readonly precision: Precision;
  private readonly horizon: number;
  private readonly compiled: readonly OfPoint<Cell | Invalid>[];
  private readonly observers: readonly Observer[];
  private readonly ranked: readonly Solver[];

  /** `needed` is the latest time that the distributions will be asked for. */
  constructor(study: Study, cells: readonly Design[] = study.cells, needed: number = Infinity) {
    this.study = study;
    this.cells = cells;
    this.precision = { tolerance: study.spec.solver?.tolerance ?? defaultTolerance };
    this.horizon = solverHorizon(study.spec.observation ?? {}, needed);
    this.compiled = cells.map((cell) => study.table.cell(cell));
    this.observers = cells.map((cell) => observerOf(study, cell));
    const automatic = study.registry.all("solvers").filter(({ rank }) => rank !== undefined);
    this.ranked = automatic.sort((a, b) => Number(a.rank) - Number(b.rank));
  }

  /** A process for each cell. */
  processes(point: Float64Array): Process[] | Invalid {
    const processes = [];
    for (let i = 0; i < this.compiled.length; i++) {
      const cell = this.compiled[i](point);
      const process = isInvalid(cell) ? cell : this.study.definition.process(cell);
      if (isInvalid(process)) return this.inCell(i, process);
      processes.push(process);
    }
    return processes;
  }

  /** The spec's solver, or else the first by rank that accepts. */
  solverFor(process: Process): Solver | Invalid {
    const named = this.study.solver?.component;
    const refusal = named?.accepts(process);
    if (named && refusal === true) return named;
    for (let i = 0; i < this.ranked.length; i++) {
      const solver = this.ranked[i];
      if (solver.accepts(process) !== true) continue;
      // Passing over such points would narrow a search in silence.
      if (named)
        throw this.study.source.fault(
          ["solver"],
          `${named.name} cannot solve this model: ${refusal}. ${solver.name} can.`,
        );
      return solver;
    }
    const reasons = (named ? [named] : this.ranked).map((solver) => `${solver.name}: ${solver.accepts(process)}`);
    return { invalid: `no solver accepts this process (${reasons.join("; ")})` };
  }

  /** Holds, for points near this one, the resolutions that meet `precision` here. */
  plan(point: Float64Array, precision: Precision): Precision {
    const plans = new Map<Solver, unknown>();
    for (const [solver, { processes }] of this.batches([point], precision).batches)
      plans.set(solver, solver.plan?.(processes, this.request(solver, precision)));
    return { ...precision, plans };
  }

  /** For each point, a distribution for each cell. All go to a solver in one call. */
  solve(points: readonly Float64Array[], precision: Precision = this.precision): (Distribution[] | Invalid)[] {
    const { batches, results } = this.batches(points, precision);
    const width = this.cells.length;
    for (const [solver, { processes, slots }] of batches) {
      const solved = solver.solve(processes, this.request(solver, precision));
      for (let k = 0; k < slots.length; k++) {
        const p = Math.floor(slots[k] / width);
        const i = slots[k] % width;
        const row = results[p];
        const distribution = solved[k];
        if (!Array.isArray(row)) continue;
        const observed = isInvalid(distribution) ? distribution : this.observers[i](distribution, points[p]);
        if (isInvalid(observed)) results[p] = this.inCell(i, observed);
        else row[i] = observed;
      }
    }
    return results;
  }

  /** The distributions at one point, by default the spec's values. Throws if the point is invalid. */
  at(point: Float64Array = needValues(this.study)): Distribution[] {
    return valid(this.study, this.solve([point])[0]);
  }

  /** Warnings about solved distributions: an error above the tolerance, or a family that is not a proper one. */
  doubts(distributions: readonly Distribution[]): string[] {
    const { tolerance } = this.precision;
    const error = distributions.reduce((largest, one) => Math.max(largest, one.error), 0);
    // Conditioning on a horizon scales the error up, so a small excess means nothing.
    const rough = `The solver's estimated error, ${error.toPrecision(1)}, is above the tolerance of ${tolerance}. Try another solver with crosscheck.`;
    return [
      ...(error <= 2 * tolerance ? [] : [rough]),
      ...new Set(distributions.flatMap(({ improper }) => improper ?? [])),
    ];
  }

  private batches(points: readonly Float64Array[], { approximate }: Precision) {
    const batches = new Map<Solver, { processes: Process[]; slots: number[] }>();
    const results = points.map((point, p): Distribution[] | Invalid => {
      const processes = this.processes(point);
      if (isInvalid(processes)) return processes;
      for (let i = 0; i < processes.length; i++) {
        const process = (approximate && !this.study.solver && processes[i].approximation) || processes[i];
        const solver = this.solverFor(process);
        if (isInvalid(solver)) return this.inCell(i, solver);
        let batch = batches.get(solver);
        if (!batch) batches.set(solver, (batch = { processes: [], slots: [] }));
        batch.processes.push(process);
        batch.slots.push(p * processes.length + i);
      }
      return [];
    });
    return { batches, results };
  }

  private request(solver: Solver, { tolerance, plans }: Precision): SolveRequest {
    const { seed, solver: named } = this.study;
    return { tolerance, horizon: this.horizon, options: named?.options ?? {}, seed, plan: plans?.get(solver) };
  }

  private inCell(i: number, { invalid }: Invalid): Invalid {
    const single = this.study.cells.length === 1;
    return {
      invalid: single ? invalid : `in condition ${conditionOf(this.study.factors, this.cells[i].levels)}, ${invalid}`,
    };
  }
}

/** For values that the user gave, where being invalid is a fault. */
export function valid<T extends object>(study: Study, value: T | Invalid): T {
  if (!isInvalid(value)) return value;
  throw new InputError(`The model cannot be solved at these values: ${value.invalid.replace(/\.$/, "")}.`, {
    file: study.source.file,
  });
}
