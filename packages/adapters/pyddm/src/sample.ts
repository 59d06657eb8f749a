// pyddm.Sample: trials whose columns have their roles.
import { responsesOf } from "./gddm.ts";
import { distinct, elementAt, List, sorted } from "./python/collections.ts";
import { Frame, type Query } from "./python/frame.ts";
import { binary, isTrue } from "./python/operators.ts";
import { frameOf } from "./python/pandas.ts";
import { isMissing, Series } from "./python/series.ts";
import {
  asNumber,
  asText,
  callValue,
  expected,
  isScalar,
  itemsOf,
  known,
  Native,
  Thing,
  toText,
  Unknown,
  type Arguments,
  type Value,
} from "./python/values.ts";

export class Sample extends Thing {
  readonly type: string = "Sample";
  readonly frame: Frame;
  readonly rt: string;
  readonly choice: string;
  readonly responses: readonly string[];

  constructor(frame: Frame, rt: string, choice: string, responses: readonly string[]) {
    super();
    this.frame = frame.with(frame.columns);
    this.rt = rt;
    this.choice = choice;
    this.responses = responses;
    const odd = frame
      .values(choice)
      .find(
        (value) => !isMissing(value) && (typeof value === "string" || (Number(value) !== 0 && Number(value) !== 1)),
      );
    if (odd !== undefined)
      throw new Unknown(
        `Column ${choice} holds ${toText(odd)}, but PyDDM takes 1 for the upper choice and 0 for the lower`,
      );
    const text = frame.values(rt).find((value) => typeof value === "string");
    if (text !== undefined) throw new Unknown(`Column ${rt} holds "${text}", which is not a number`);
  }

  get longest(): number {
    return this.frame
      .values(this.rt)
      .reduce((most: number, time) => (isMissing(time) ? most : Math.max(most, asNumber(time))), 0);
  }
  override length(): number {
    return this.frame.length();
  }
  override attribute(name: string): Value {
    if (name === "subset") return new Native(name, ({ named }) => this.subset(named));
    if (name === "condition_values")
      return new Native(name, ({ positional }) => new List(sortedLevels(this.frame, positional[0] ?? null)));
    return new Unknown("It describes the data", true);
  }

  private subset(tests: ReadonlyMap<string, Value>): Sample {
    let { frame } = this;
    for (const [name, test] of tests) {
      const column = frame.item(name) as Series;
      const passes = isScalar(test)
        ? binary("==", column, test)
        : test instanceof List || test instanceof Series
          ? binary("in", column, test)
          : column.map((value) => isTrue(callValue(test, value)));
      frame = frame.item(passes) as Frame;
    }
    return new Sample(frame, this.rt, this.choice, this.responses);
  }
}

const sortedLevels = (frame: Frame, name: Value): Value[] => sorted(distinct(frame.values(name)));

export function sampleOfFrame(args: Arguments): Sample {
  const given = args.bind(["df", "rt_column_name", "choice_column_name", "choice_names", "correct_column_name"]);
  const frame = known(given.df);
  if (!(frame instanceof Frame)) throw expected("a DataFrame", frame);
  return new Sample(
    frame,
    toText(given.rt_column_name ?? null),
    toText(given.choice_column_name ?? given.correct_column_name ?? null),
    responsesOf(given.choice_names),
  );
}

/** The columns are the time, the choice, and then the conditions. */
export function sampleOfArray(args: Arguments, query: Query): Sample {
  const {
    data = null,
    column_names: conditions = new List([]),
    choice_names: responses,
  } = args.bind(["data", "column_names", "choice_names"]);
  const frame = frameOf(data, undefined, query);
  const columns = [...frame.columns.values()];
  const names = ["rt", "choice", ...itemsOf(conditions ?? new List([])).map(asText)];
  return new Sample(
    frame.with(names.map((name, i) => [name, elementAt(columns, i)])),
    "rt",
    "choice",
    responsesOf(responses),
  );
}
