// The state of a playground, apart from its elements: a study, the values that were moved, and whose trials are shown.
import { withFitOverrides } from "@firstpass/analysis/fit";
import { groupsOf, pooledCells } from "@firstpass/analysis/fit/groups";
import { valid } from "@firstpass/analysis/predictor";
import { Scorer } from "@firstpass/analysis/scorer";
import { openStudy, reopen, type Study } from "@firstpass/analysis/study";
import { InputError } from "@firstpass/core";
import { readTables, readTrials, type TrialDesign, type Trials } from "@firstpass/data";
import { trace } from "@firstpass/library/tracers";
import { agreementFigures, agreementTable } from "@firstpass/report/agreement/figures";
import { Comparer } from "@firstpass/report/agreement/numbers";
import { figures } from "@firstpass/report/format";
import type { Block } from "@firstpass/report/page";
import { omittedDelay } from "@firstpass/report/pages/common";
import { centralValues } from "@firstpass/report/parameters";
import { processFigures } from "@firstpass/report/process";
import { parseSpec, printSpec, setValues, Source, type Spec } from "@firstpass/spec";

export interface Scene {
  readonly blocks: readonly Block[];
  /** The cost at the values, or why there is none. */
  readonly cost?: string;
  readonly warnings: readonly string[];
}

export class Workbench {
  /** As it was before any value was moved. */
  base: Study;
  /** The position of the subject who is shown; -1 for all. */
  subject = -1;
  private readonly moved = new Map<string, number>();
  /** The files that were chosen in the page. Without them, any trials came with it. */
  private files?: ReadonlyMap<string, Uint8Array>;
  private end = 0;

  constructor(study: Study) {
    this.base = study;
    this.restart(study);
  }

  private restart(study: Study): void {
    const together = (study.spec.fit?.by ?? "subject") !== "subject" && study.trials?.subjects.length !== 1;
    this.subject = together ? -1 : 0;
    this.base = study;
    this.reset();
  }

  reset(): void {
    this.moved.clear();
    this.end = 0;
  }

  move(name: string, value: number): void {
    this.moved.set(name, value);
  }

  private spec(): Spec {
    const { spec, table } = this.base;
    return this.moved.size > 0 ? setValues(spec, table, Object.fromEntries(this.moved)) : spec;
  }

  /** With the moved values and the shown subjects: what a fit starts from. Throws if a value is not allowed. */
  study(): Study {
    const { trials, spec } = this.base;
    const alone = trials && this.subject >= 0;
    const study = reopen(
      this.base,
      this.spec(),
      alone ? { ...trials, subjects: [trials.subjects[this.subject]] } : trials,
    );
    return withFitOverrides(study, { by: alone ? "subject" : spec.fit?.by === "average" ? "average" : "pooled" });
  }

  /** The spec with the values that the figures show. */
  specText(): string {
    const study = reopen(this.base, this.spec());
    const point = centralValues(study);
    const values = Object.fromEntries(study.table.free.map(({ name }, i) => [name, point[i]]));
    return printSpec(setValues(study.spec, study.table, values));
  }

  /** Reads trial files as the spec's `data` says. Nothing changes if they cannot be read. */
  load(files: ReadonlyMap<string, Uint8Array>): void {
    const spec = this.spec();
    const data = { ...spec.data, files: [...files.keys()] };
    delete data.sets;
    this.open({ ...spec, data }, new Source(), files);
  }

  /** Takes an edited spec. Nothing changes if it has a fault. */
  edit(text: string): void {
    const { spec, source } = parseSpec(text, "spec");
    const reading = ({ model, data, factors, responses, correct }: Spec): string =>
      JSON.stringify([model.name, data, factors, responses, correct]);
    // Trials that came with the page were sorted under the old spec, and their files are not here to read again.
    const same = reading(spec) === reading(parseSpec(printSpec(this.base.spec), "spec").spec);
    const [subject, count] = [this.subject, this.base.trials?.subjects.length];
    this.open(spec, source, this.files, same ? this.base.trials : undefined);
    if (this.base.trials?.subjects.length === count) this.subject = subject;
  }

  private open(spec: Spec, source: Source, files?: ReadonlyMap<string, Uint8Array>, kept?: Trials): void {
    const trials = (design: TrialDesign): Trials | undefined => {
      if (!files) return kept;
      const memory = {
        read: (name: string) => files.get(name) as Uint8Array,
        match: (name: string) => [name],
        resolve: (_: string, name: string) => name,
      };
      return readTrials(readTables(spec.data ?? {}, memory, source.file, [...files.keys()]), spec.data ?? {}, design);
    };
    const study = openStudy({ spec, source, registry: this.base.registry, trials });
    centralValues(study);
    this.files = files;
    this.restart(study);
  }

  /** Solves the model at the values. Throws if it cannot be. */
  scene(): Scene {
    const study = this.study();
    const point = centralValues(study);
    const comparer = new Comparer(study);
    const solved = valid(study, comparer.solve(point));
    const subjects = study.trials?.subjects;
    const groups = subjects && (study.spec.fit?.by === "average" ? subjects : [{ cells: pooledCells(subjects) }]);
    const members = groups?.map(({ cells }) => ({ cells, solved })) ?? [{ solved }];
    // A time axis that followed every move would hide what the move does.
    const needed = comparer.endOf(members);
    if (subjects || needed > this.end || needed < this.end / 2.5) this.end = subjects ? needed : 1.25 * needed;
    const data = comparer.compare(members, this.end);
    return {
      blocks: [
        {
          kind: "figures",
          figures: [
            ...agreementFigures(comparer.layout, data),
            ...processFigures(study, comparer, point, this.end, trace),
          ],
        },
        agreementTable(comparer.layout, data),
      ],
      cost: subjects && costAt(study, point),
      warnings: [
        ...study.table.warnings,
        ...(study.trials?.reading.warnings ?? []),
        ...solved.doubts,
        ...omittedDelay(study),
        ...(comparer.shown.length < study.cells.length
          ? [`The figures show ${comparer.shown.length} of the ${study.cells.length} conditions.`]
          : []),
      ],
    };
  }
}

function costAt(study: Study, point: Float64Array): string {
  try {
    const scorer = new Scorer(study, groupsOf(study)[0].subjects);
    return `${scorer.cost.name} ${figures(scorer.evaluate([point])[0], 6)}`;
  } catch (error) {
    // The figures are worth seeing even where the cost refuses these trials.
    if (error instanceof InputError) return error.reason;
    throw error;
  }
}
