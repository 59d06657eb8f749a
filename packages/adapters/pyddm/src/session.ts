// The pyddm module as a script sees it. It solves and fits nothing: it records which model meets which trials.
import type { Place } from "@firstpass/core";
import { assemble, modelArguments } from "./assemble.ts";
import { componentClasses } from "./components.ts";
import { gddm } from "./gddm.ts";
import { fittable, Fittable, type Definition, type Parts } from "./model.ts";
import { makeSolution } from "./own-overlay.ts";
import { spend, stepCost } from "./python/budget.ts";
import { natives } from "./python/builtins.ts";
import { Dict, List, pairsOf } from "./python/collections.ts";
import type { Evaluator } from "./python/evaluator.ts";
import type { Query } from "./python/frame.ts";
import { Class } from "./python/objects.ts";
import { Accessor, Series } from "./python/series.ts";
import {
  Arguments,
  asNumber,
  expected,
  isScalar,
  itemsOf,
  known,
  Native,
  Thing,
  toText,
  Unknown,
  type Run,
  type Value,
} from "./python/values.ts";
import { Sample, sampleOfArray, sampleOfFrame } from "./sample.ts";

const usesResults = (): Unknown => new Unknown("It uses results", true);

export interface Search {
  readonly method?: Value;
  readonly settings?: Value;
}

/** A model at the moment when it is fitted or scored, or as the script leaves it. */
export interface Use {
  readonly model: Model;
  readonly place: Place;
  readonly parts: Parts | Unknown;
  readonly values: ReadonlyMap<string, number> | Unknown;
  readonly sample?: Sample | Unknown;
  readonly loss?: Value;
  readonly search?: Search;
  /** The script neither fits nor scores it, and `sample` is just its last one. */
  readonly idle?: boolean;
  /** The values of the loops around it. */
  readonly labels: readonly string[];
}

export class Model extends Thing {
  readonly type: string = "model";
  readonly definition: Definition | Unknown;
  readonly place: Place;
  /** The variable that holds it. */
  name?: string;
  values: ReadonlyMap<string, number> | Unknown = new Map();
  fitted = false;
  /** The conditions that it was solved for, and the number of trials drawn. */
  readonly solved: Dict[] = [];
  draws?: number;
  private readonly session: Session;

  constructor(definition: Definition | Unknown, session: Session) {
    super();
    this.definition = definition;
    this.session = session;
    this.place = session.evaluator.place;
  }

  private get free(): string[] {
    return [...known(this.definition).parameters]
      .filter(([, value]) => value instanceof Fittable)
      .map(([name]) => name);
  }

  override attribute(name: string): Value {
    if (name === "fit")
      return new Native(name, (args) =>
        this.session.fit(
          this,
          args.bind(["sample", "fitparams", "fitting_method", "lossfunction", "verify", "method", "verbose"]),
        ),
      );
    if (name === "set_model_parameters") return new Native(name, ({ positional }) => this.setValues(positional[0]));
    if (name === "get_model_parameter_names") return new Native(name, () => new List(this.free));
    if (name === "copy")
      return new Native(name, () =>
        Object.assign(new Model(this.definition, this.session), { values: this.values, name: this.name }),
      );
    if (name.startsWith("solve")) return new Native(name, (args) => this.solve(args));
    if (name === "T_dur") return known(this.definition).horizon;
    return usesResults();
  }

  override setAttribute(name: string, value: Value): void {
    if (!/^(name|dt|dx|fitresult)$/.test(name)) super.setAttribute(name, value);
  }

  noteLevels(conditions: Dict): void {
    for (const [name, levels] of pairsOf(conditions))
      for (const level of levels instanceof List || levels instanceof Series ? levels.values : [levels])
        if (isScalar(level)) this.solved.push(new Dict([[name, level]]));
  }

  private setValues(given: Value | undefined): null {
    const { evaluator } = this.session;
    this.session.taken++;
    const values = evaluator.attempt(evaluator.place, () => {
      const { free } = this;
      const inOrder =
        given instanceof Dict && given.length() === free.length ? free.map((name) => given.item(name)) : itemsOf(given);
      if (given instanceof Dict && inOrder.length !== free.length)
        throw new Unknown(`set_model_parameters takes the free parameters alone; give values for ${free.join(", ")}`);
      const numbers = inOrder.map((value) => asNumber(value instanceof Fittable ? value.value : value));
      if (numbers.length !== free.length)
        throw new Unknown(`set_model_parameters needs ${free.length} values, for ${free.join(", ")}`);
      return new Map(free.map((name, i) => [name, numbers[i]]));
    });
    // Values from an earlier fit are no more at hand than that fit is; the parameters stay free.
    this.values = values instanceof Unknown && values.absent ? new Map() : values;
    return null;
  }

  private solve({ positional, named }: Arguments): Value {
    const conditions = named.get("conditions") ?? positional[0];
    if (conditions instanceof Dict) this.noteLevels(conditions);
    const draw = new Native("sample", (args) => {
      const count = args.named.get("k") ?? args.positional[0];
      if (typeof count === "number") this.draws = count;
      return new Unknown(
        "The script simulates its trials; draw them with firstpass simulate, and pass that file",
        true,
      );
    });
    return new Accessor({ attribute: (name) => (name === "sample" || name === "resample" ? draw : usesResults()) });
  }
}

/** The conditions that a model is shown for are the levels of its factors. */
const showModel: Run = ({ positional, named }) => {
  const [model, conditions] = [named.get("model") ?? positional[0], named.get("conditions")];
  if (model instanceof Model && conditions instanceof Dict) model.noteLevels(conditions);
  return new Unknown("It only plots");
};

export class Session {
  readonly evaluator: Evaluator;
  readonly models: { model: Model; labels: readonly string[] }[] = [];
  readonly uses: Use[] = [];
  /** The last sample that the script made. */
  sample?: Sample | Unknown;
  /** Counts the calls that are carried over. */
  taken = 0;

  constructor(evaluator: Evaluator) {
    this.evaluator = evaluator;
  }

  build(define: () => Definition): Model {
    spend(100 * stepCost);
    const model = new Model(this.evaluator.attempt(this.evaluator.place, define), this);
    this.models.push({ model, labels: [...this.evaluator.labels] });
    this.taken++;
    return model;
  }

  snapshot(model: Model, more: Partial<Use>): Use {
    spend(100 * stepCost);
    const { evaluator } = this;
    const parts = evaluator.attempt(model.place, () => known(known(model).definition).parts());
    return { model, parts, values: model.values, place: evaluator.place, labels: [...evaluator.labels], ...more };
  }

  fit(
    model: Value | undefined,
    given: Partial<Record<"sample" | "fitparams" | "fitting_method" | "lossfunction", Value>>,
  ): Model {
    const fitted = this.record(model, given.sample, given.lossfunction, {
      method: given.fitting_method,
      settings: given.fitparams,
    });
    fitted.fitted = true;
    return fitted;
  }

  private record(given: Value | undefined, trials: Value | undefined, loss: Value | undefined, search?: Search): Model {
    const { evaluator } = this;
    // A fit of something that could not be followed must stop the port, not drop out of it.
    if (!(given instanceof Model) && !search) throw expected("a model", given);
    const model =
      given instanceof Model
        ? given
        : this.build(() => {
            throw expected("a model", given);
          });
    if (model.fitted && !search) return model;
    const sample = evaluator.attempt(evaluator.place, () => {
      if (trials instanceof Sample) return trials;
      throw expected("a Sample", trials);
    });
    this.uses.push(this.snapshot(model, { sample, loss, search }));
    this.taken++;
    return model;
  }

  library(query: Query): [string, Value][] {
    const { evaluator } = this;
    const sampling = (name: string, make: (args: Arguments) => Sample): [string, Value] => [
      name,
      new Native(name, (args) => {
        this.taken++;
        return (this.sample = evaluator.attempt(evaluator.place, () => make(args)));
      }),
    ];
    const makers = new Map([
      sampling("from_pandas_dataframe", sampleOfFrame),
      sampling("from_numpy_array", (args) => sampleOfArray(args, query)),
    ]);
    const losses = ["Likelihood", "RobustLikelihood", "BIC", "RobustBIC", "SquaredError", "Function"].map(
      (name) => `Loss${name}`,
    );
    const classes = [
      ...componentClasses().values(),
      new Class("Sample", [], makers),
      ...losses.map((name) => new Class(name, [], new Map())),
    ];
    const ignored = [
      "display_model",
      "set_N_cpus",
      "set_log_level",
      "solve_partial_conditions",
      "solve_all_conditions",
      "hit_boundary",
    ];
    const fitOptions = ["fitparams", "fitting_method", "lossfunction", "verify", "method", "verbose"] as const;
    const functions: Record<string, Run> = {
      ...Object.fromEntries(
        ignored.map((name) => [
          name,
          () => (name.startsWith("set") ? new Unknown("It only sets up PyDDM") : usesResults()),
        ]),
      ),
      Solution: makeSolution,
      "solution.Solution": makeSolution,
      "plot.model_gui": showModel,
      "plot.model_gui_jupyter": showModel,
      gddm: (args) => this.build(() => gddm(args, evaluator)),
      Model: (args) => this.build(() => assemble(args.bind(modelArguments), evaluator)),
      Fittable: (args) => fittable(args, false),
      Fitted: (args) => fittable(args, true),
      get_model_loss: (args) => {
        const { model, sample, lossfunction } = args.bind(["model", "sample", "lossfunction", "method"]);
        this.record(model, sample, lossfunction);
        return usesResults();
      },
      fit_adjust_model: (args) => {
        const given = args.bind(["sample", "model", ...fitOptions]);
        return this.fit(given.model, given);
      },
      fit_model: (args) => {
        const given = args.bind([
          "sample",
          "drift",
          "noise",
          "bound",
          "IC",
          "dt",
          "dx",
          "fitparams",
          "fitting_method",
          "method",
          "overlay",
          "lossfunction",
          "verbose",
          "name",
          "verify",
        ]);
        const { sample, dt = 0.005 } = given;
        const model = this.build(() => {
          if (!(sample instanceof Sample)) throw expected("a Sample, whose longest time gives T_dur", sample);
          const horizon = Number((Math.ceil(sample.longest / asNumber(dt)) * asNumber(dt)).toPrecision(12));
          return assemble(
            {
              ...given,
              T_dur: Math.max(horizon, sample.longest),
              choice_names: new List(sample.responses.map(toText)),
            },
            evaluator,
          );
        });
        return this.fit(model, given);
      },
    };
    return [...natives("pyddm.", functions), ...classes.map((one): [string, Value] => [`pyddm.${one.name}`, one])];
  }
}
