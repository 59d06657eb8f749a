// Sets up the evaluator with its libraries, and runs source code in it.
import type { Place } from "@firstpass/core";
import { decodeText, type PortRequest } from "@firstpass/data";
import { resetBudget, spend, stepCost } from "./python/budget.ts";
import { builtins, standardLibrary } from "./python/builtins.ts";
import { Evaluator } from "./python/evaluator.ts";
import { evaluate } from "./python/expressions.ts";
import type { Frame } from "./python/frame.ts";
import { numericLibrary } from "./python/numpy.ts";
import { Module, Scope, type Library } from "./python/objects.ts";
import { DataFiles, pandasLibrary } from "./python/pandas.ts";
import { parsePython } from "./python/parse.ts";
import { baseName } from "./python/paths.ts";
import { Unknown, type Value } from "./python/values.ts";
import { Model, Session } from "./session.ts";

export class Script {
  readonly session: Session;
  readonly evaluator: Evaluator;
  readonly globals: Scope;
  private readonly request: PortRequest;
  private readonly library: Library;
  private readonly root = new Scope();
  private readonly modules = new Map<string, Module>();

  constructor(request: PortRequest) {
    resetBudget();
    this.request = request;
    this.evaluator = new Evaluator({
      importModule: (name) => this.importModule(name),
      named(name, value) {
        if (value instanceof Model) value.name ??= name;
      },
      matters: (text) => /\b(gddm|Model|fit_model|fit_adjust_model|get_model_loss)\(|\.fit\(/.test(text),
      progress: () => this.session.taken,
    });
    this.session = new Session(this.evaluator);
    const files = new DataFiles(request);
    const query = (text: string, frame: Frame): Value => this.query(text, frame);
    this.library = new Map([
      ...standardLibrary(files),
      ...numericLibrary(),
      ...pandasLibrary(files, query),
      ...this.session.library(query),
    ]);
    for (const [name, value] of builtins()) this.root.set(name, value);
    this.root.set("open", this.library.get("open") as Value);
    this.globals = this.moduleScope("__main__");
  }

  run(text: string, file: string, scope: Scope = this.globals): void {
    spend(text.length * 10);
    this.evaluator.runScript(parsePython(text, file), scope);
  }

  /** The value of one expression, given as text at `place`. */
  evaluate(text: string, place: Place, scope: Scope = this.globals): Value {
    spend(50 * stepCost + text.length * stepCost);
    const statements = parsePython(`(${text}\n)`, this.request.file, place);
    const [only] = statements;
    if (statements.length !== 1 || only.kind !== "expression") throw new Unknown(`${text} is not one expression`);
    return evaluate(only.value, scope, this.evaluator);
  }

  private moduleScope(name: string): Scope {
    const scope = new Scope(this.root);
    scope.set("__name__", name);
    scope.set("__file__", baseName(this.request.file));
    return scope;
  }

  /** A library, or a file beside the script. */
  private importModule(name: string): Module {
    let module = this.modules.get(name);
    if (module) return module;
    const { files, file } = this.request;
    const path = files.resolve(file, `${name}.py`);
    let text: string | undefined;
    try {
      if (!/^(pyddm|ddm|numpy|pandas|scipy|math)$/.test(name)) text = decodeText(files.read(path), path);
    } catch {
      // Then it is an installed package, of which only the supported names are known.
    }
    const scope = text === undefined ? undefined : this.moduleScope(name);
    this.modules.set(name, (module = new Module(name, this.library, scope)));
    if (text !== undefined) this.run(text, path, scope);
    return module;
  }

  /** In a query, & and | bind like and and or, @name is a variable, and `a name` is a column. */
  private query(text: string, frame: Frame): Value {
    const outer = this.evaluator.scope;
    const scope = new Scope(outer);
    for (const [name, column] of frame.columns) scope.set(name, column instanceof Unknown ? column : frame.item(name));
    const source = text.replaceAll(
      /"[^"]*"|'[^']*'|`([^`]*)`|@(\w+)|[&|]/g,
      (token, column?: string, variable?: string, at?: number) => {
        if (token === "&" || token === "|") return token === "&" ? " and " : " or ";
        if (column === undefined && variable === undefined) return token;
        scope.set(
          `_query${at}`,
          column === undefined
            ? (outer.get(variable as string) ?? new Unknown(`${variable} is not defined`))
            : frame.item(column),
        );
        return `_query${at}`;
      },
    );
    return this.evaluate(source, this.evaluator.place, scope);
  }
}
