// The playground's elements, and what its controls do.
import { parseResult, studyOf } from "@firstpass/analysis/result";
import { subjectTrials } from "@firstpass/analysis/study";
import { Registry } from "@firstpass/core";
import { checkBytes } from "@firstpass/data/limits";
import { defaultPlugins } from "@firstpass/library/plugins";
import { blockOf, chooser, drawFigures, showBlocks, warningsOf } from "@firstpass/report/browser/blocks";
import { button, content, download, element } from "@firstpass/report/browser/dom";
import { counted } from "@firstpass/report/format";
import { titleOf } from "@firstpass/report/pages/common";
import { fitTable } from "@firstpass/report/pages/fit";
import type { PlayNames } from "../index.ts";
import { Workbench } from "../workbench.ts";
import { messageOf, startFit, type Reply } from "./fitting.ts";
import { slidersOf, type Sliders } from "./sliders.ts";

class App {
  private readonly bench: Workbench;
  private readonly script: string;
  private sliders?: Sliders;
  private stopFit?: () => void;
  private drawing = false;

  private readonly title = element("h1");
  private readonly controls = element("fieldset", { "aria-label": "Parameters" });
  private readonly subjects = element("div");
  private readonly picker = element("input", { type: "file", multiple: "", hidden: "" });
  private readonly fit = button("Fit", () => this.attempt(() => this.startFit()), { class: "primary" });
  private readonly cancel = button("Cancel", () => this.endFit("The fit was cancelled."), { hidden: "" });
  private readonly progress = element("progress", { hidden: "", "aria-label": "Fitting" });
  private readonly status = element("p", { class: "note status", role: "status" });
  private readonly cost = element("output", { class: "cost" });
  private readonly fault = element("p", { class: "fault", role: "alert", hidden: "" });
  private readonly scene = element("div", { class: "scene" });
  private readonly doubts = element("div");
  private readonly outcome = element("div", { class: "outcome" });
  private readonly editor = element("textarea", {
    rows: 20,
    spellcheck: "false",
    wrap: "off",
    "aria-label": "The spec",
  });
  /** What the editor was last given. Other text there is the user's, and is left alone. */
  private offered = "";

  constructor(script: string) {
    const stored = parseResult(content(), "page");
    const { name } = stored.output as PlayNames;
    this.script = script;
    this.bench = new Workbench(studyOf(stored, new Registry(defaultPlugins)));

    const save = button("Save spec", () => this.attempt(() => download(name, this.bench.specText(), "text/yaml")));
    const reset = button("Reset", () => this.change(() => this.bench.reset()), { class: "quiet" });
    const apply = button("Apply", () => this.change(() => this.bench.edit(this.editor.value), true));
    const choose = button("Choose data…", () => this.picker.click());
    const sidebar = element(
      "aside",
      { class: "controls" },
      element("div", { class: "heading" }, element("h3", {}, "Parameters"), reset),
      this.controls,
    );
    const stage = element(
      "div",
      { class: "stage" },
      element(
        "div",
        { class: "toolbar" },
        choose,
        this.picker,
        this.subjects,
        this.fit,
        this.cancel,
        this.progress,
        save,
        this.cost,
      ),
      ...[this.status, this.fault, this.scene, this.doubts, this.outcome],
      element("details", {}, element("summary", {}, "Edit the spec"), this.editor, apply),
      element(
        "footer",
        {},
        `Made with firstpass ${stored.versions.firstpass}. Everything is computed in this page; your data go nowhere.`,
      ),
    );
    const header = element("header", {}, element("p", { class: "kind" }, "Playground"), this.title);
    document.body.append(element("main", { class: "playground" }, header, stage, sidebar));
    this.listen();
    this.change(() => {});
  }

  private listen(): void {
    this.picker.addEventListener("change", () => {
      void this.load([...(this.picker.files ?? [])]);
      // So that the same file can be chosen again, once it is mended.
      this.picker.value = "";
    });
    const hover = (on: boolean) => (event: DragEvent) => {
      if (!event.dataTransfer?.types.includes("Files")) return;
      event.preventDefault();
      document.body.classList.toggle("dropping", on);
    };
    addEventListener("dragover", hover(true));
    addEventListener("dragleave", hover(false));
    addEventListener("drop", hover(false));
    addEventListener("drop", ({ dataTransfer }) => void this.load([...(dataTransfer?.files ?? [])]));
    addEventListener("resize", drawFigures);
  }

  /** Shows a fault instead of throwing it, and says whether there was none. */
  private attempt(work: () => void): boolean {
    try {
      work();
      this.fault.hidden = true;
    } catch (error) {
      this.complain(messageOf(error));
    }
    return Boolean(this.fault.hidden);
  }

  private complain(message: string): void {
    this.fault.textContent = message;
    this.fault.hidden = false;
  }

  private async load(files: readonly File[]): Promise<void> {
    if (files.length === 0 || !this.attempt(() => files.forEach(({ size, name }) => checkBytes(size, name)))) return;
    try {
      const read = await Promise.all(
        files.map(async (file) => [file.name, new Uint8Array(await file.arrayBuffer())] as const),
      );
      this.change(() => this.bench.load(new Map(read)));
    } catch {
      this.complain("That cannot be read. Choose files, not a folder.");
    }
  }

  /** Changes the study, and then builds the controls anew. */
  private change(work: () => void, fromEditor = false): void {
    if (!this.attempt(work)) return;
    if (fromEditor) this.offered = this.editor.value;
    const { bench } = this;
    const { trials } = bench.base;
    this.title.textContent = titleOf(bench.base);
    this.sliders = slidersOf(bench.base, (name, value) => {
      bench.move(name, value);
      this.drawSoon();
    });
    this.controls.replaceChildren(this.sliders.element);
    const names = trials?.subjects.map(({ name }) => `Subject ${name}`) ?? [];
    const all = `All subjects, ${bench.base.spec.fit?.by === "average" ? "averaged" : "pooled"}`;
    const choose = (index: number): void => {
      bench.subject = index - 1;
      this.refresh();
    };
    this.subjects.replaceChildren(...(names.length > 1 ? [chooser([all, ...names], choose, bench.subject + 1)] : []));
    this.refresh();
  }

  /** After a change of trials, to which no fit applies. */
  private refresh(): void {
    const { trials } = this.bench.base;
    const shown = trials?.subjects.filter((_, s) => [-1, s].includes(this.bench.subject));
    const count = shown?.reduce((sum, subject) => sum + subjectTrials(subject), 0) ?? 0;
    const leftOut = trials?.reading.leftOut
      .map(({ rule, rows }) => ` Left out of all data: ${counted(rows, "row")} (${rule}).`)
      .join("");
    this.endFit(
      trials
        ? `${counted(count, "trial")} shown.${leftOut}`
        : "There are no trials. Drop a CSV file on the page to compare the model with it, and to fit it.",
    );
    this.outcome.replaceChildren();
    this.draw();
  }

  /** Moves that come while a drawing is due share it. */
  private drawSoon(): void {
    if (this.drawing) return;
    this.drawing = true;
    requestAnimationFrame(() => {
      this.drawing = false;
      this.draw(true);
    });
  }

  private draw(hurried = false): void {
    this.cost.textContent = "";
    const drawn = this.attempt(() => {
      if (this.editor.value === this.offered) this.editor.value = this.offered = this.bench.specText();
      const { blocks, cost = "", warnings } = this.bench.scene();
      showBlocks(this.scene, blocks, hurried);
      this.cost.textContent = cost;
      this.doubts.replaceChildren(warningsOf(warnings, "About these figures") ?? "");
    });
    this.scene.classList.toggle("stale", !drawn);
  }

  private startFit(): void {
    const study = this.bench.study();
    const began = performance.now();
    const seconds = (): string => `${((performance.now() - began) / 1000).toFixed(1)} s`;
    const hear = (reply: Reply): void => {
      if ("log" in reply)
        this.status.textContent = `Fitting, ${seconds()}: ${reply.log.replace(/^subject .*?: (?=\S+ starts|has reached|ends with)| at .*$/gs, "")}`;
      else if ("error" in reply) {
        this.endFit("The fit failed.");
        this.complain(reply.error);
      } else {
        const {
          fits: [fit],
          warnings,
        } = reply.fits;
        const caveat = warnings.length > 0 ? `, with ${counted(warnings.length, "warning")}` : "";
        this.endFit(
          `Fitted in ${seconds()}${caveat}. The sliders show the estimates, and the details are below the figures.`,
        );
        for (const [name, value] of Object.entries(fit.parameters)) {
          this.bench.move(name, value);
          this.sliders?.show(name, value);
        }
        this.draw();
        this.outcome.replaceChildren(
          element("h3", {}, "The last fit"),
          blockOf(fitTable(study, fit)),
          warningsOf(warnings, "Before you rely on this") ?? "",
        );
      }
    };
    this.stopFit = startFit(this.script, study, hear);
    this.showFitting(true, "Fitting…");
    this.cancel.focus();
  }

  private endFit(status: string): void {
    this.stopFit?.();
    this.stopFit = undefined;
    this.showFitting(false, status);
  }

  private showFitting(running: boolean, status: string): void {
    this.controls.disabled = this.fit.hidden = running;
    this.cancel.hidden = this.progress.hidden = !running;
    this.fit.disabled = !this.bench.base.trials;
    this.status.textContent = status;
  }
}

/** `script` is the page's own text, for its worker. */
export function startApp(script: string): void {
  new App(script);
}
