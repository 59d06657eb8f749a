// The methods paragraph: sentences on what was done, each with the works that its component asks to have cited.
import { defaultTolerance, Predictor } from "@firstpass/analysis/predictor";
import { subjectTrials, type Study } from "@firstpass/analysis/study";
import { version } from "@firstpass/analysis/version";
import { isInvalid, type Component, type Kind } from "@firstpass/core";
import { printSpec } from "@firstpass/spec";
import { counted, listed, plain } from "../format.ts";
import type { Block, Section } from "../page.ts";
import { fixedValue } from "../parameters.ts";

/** A description's first word, unless that is someone's name. */
const commonWord = /^(?!Metropolis|Monte|Nelder|Kolmogorov|Volterra|Wald|Wiener|Pearson)[A-Z][a-z-]*(?=[ ,])/;

/** "Ratcliff & McKoon, 2008" for a reference in APA's style. */
function citationOf(reference: string): string[] {
  const [, authors, year] = /^(.+?) \((\d{4}[a-z]?)\)/.exec(reference) ?? [];
  if (!authors) return [];
  const names = authors.split(/,\s*(?:&\s*)?/).filter((part) => !part.endsWith("."));
  return [`${names.length > 2 ? `${names[0]} et al.` : names.join(" & ") || authors}, ${year}`];
}

export class Methods {
  private readonly study: Study;
  private readonly sentences: string[] = [];
  private readonly references = new Set<string>();

  constructor(study: Study) {
    this.study = study;
  }

  say(...sentences: (string | false | undefined)[]): this {
    for (const sentence of sentences) if (sentence) this.sentences.push(sentence);
    return this;
  }

  /** A component's name, with its description and citations in brackets. */
  cite({ name, description, references = [] }: Component): string {
    for (const reference of references) this.references.add(reference);
    const gloss = description?.replace(commonWord, (word) => word.toLowerCase());
    const notes = [gloss, ...references.flatMap(citationOf)].filter(Boolean);
    return `“${name}”${notes.length > 0 ? ` (${notes.join("; ")})` : ""}`;
  }

  citeByName(kind: Exclude<Kind, "functions">, name: string): string {
    const found = this.study.registry.all(kind).find((one) => one.name === name);
    return found ? this.cite(found) : `“${name}”`;
  }

  model(): this {
    const { model, table } = this.study;
    const free = table.free.map(({ name }) => name);
    const fixed = [...table.entries.values()].filter(
      ({ name, expression }) => expression === undefined && !free.includes(name),
    );
    const values = fixed.map((entry) => `${entry.name} = ${plain(fixedValue(this.study, entry))}`);
    return this.say(
      `The model was ${this.cite(model.component)}.`,
      free.length > 0 && `It had ${counted(free.length, "free parameter")}: ${listed(free)}.`,
      values.length > 0 && `The fixed values were ${listed(values)}.`,
    );
  }

  /** The solvers that serve at this point, and what is made of their distributions. */
  solvers(point: Float64Array): this {
    const predictor = new Predictor(this.study);
    const processes = predictor.processes(point);
    const solvers = isInvalid(processes) ? [] : [...new Set(processes.map((process) => predictor.solverFor(process)))];
    const cited = solvers.flatMap((solver) => (isInvalid(solver) ? [] : this.cite(solver)));
    const { solver, observation: { horizon, conditional, lapse, floor } = {} } = this.study.spec;
    const tolerance = (solver?.tolerance ?? defaultTolerance).toExponential().replace("-", "−");
    return this.say(
      cited.length > 0 &&
        `Its distributions were computed by the solver ${listed(cited)}, with a tolerance of ${tolerance} on cumulative probabilities.`,
      horizon !== undefined &&
        (conditional
          ? `They were conditional on a response within ${horizon} s.`
          : `Responses later than ${horizon} s counted as undecided.`),
      lapse && `A share of trials (${lapse.share}) was taken to be lapses.`,
      Boolean(floor) && `A floor of ${floor} was added to each density.`,
    );
  }

  data(): this {
    const { trials } = this.study;
    if (!trials) return this;
    const total = trials.subjects.reduce((sum, subject) => sum + subjectTrials(subject), 0);
    const leftOut = trials.reading.leftOut
      .filter(({ rows }) => rows > 0)
      .map(({ rule, rows }) => `${counted(rows, "row")} (${rule})`);
    return this.say(
      `The data were ${counted(total, "trial")} from ${counted(trials.subjects.length, "subject")}.`,
      leftOut.length > 0 && `Of the data as read, ${listed(leftOut)} had been left out.`,
    );
  }

  /** `madeWith` is the release that did the work, if that was not this one. */
  section(madeWith: string = version): Section {
    this.say(`The computations used firstpass ${madeWith}, with the seed ${this.study.seed}.`);
    const references = [...this.references].sort((a, b) => a.localeCompare(b, "en"));
    const blocks: Block[] = [
      { kind: "text", text: this.sentences.join(" ") },
      ...(references.length > 0 ? [{ kind: "list", items: references } as const] : []),
      { kind: "fold", summary: "The spec", blocks: [{ kind: "code", text: printSpec(this.study.spec) }] },
    ];
    return { title: "Methods", blocks };
  }
}
