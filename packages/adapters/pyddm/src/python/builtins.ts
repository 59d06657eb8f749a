// Python's built-in functions, and the few of the standard library that scripts use to find their files.
import { call } from "@firstpass/spec";
import { checkLength, Dict, dictOf, distinct, List, pairsOf, sorted, tuple } from "./collections.ts";
import { Frame } from "./frame.ts";
import { extreme, formulaFunction, GridAxis, gridSteps, rounded } from "./numpy.ts";
import { Class } from "./objects.ts";
import { binary, isTrue } from "./operators.ts";
import { baseName, folderOf, joinPaths, Path, splitExtension, type Disk } from "./paths.ts";
import { Accessor, converted } from "./series.ts";
import {
  Arguments,
  asNumber,
  asScalar,
  callValue,
  expected,
  itemsOf,
  known,
  Native,
  Symbolic,
  Thing,
  toText,
  Unknown,
  type Run,
  type Value,
} from "./values.ts";
import { spend, stepCost } from "./budget.ts";

export function natives(prefix: string, table: Readonly<Record<string, Run>>): [string, Value][] {
  return Object.entries(table).map(([name, run]) => [prefix + name, new Native(name, run)]);
}

const first: Run = ({ positional }) => positional[0] ?? null;
const listed = ({ positional }: Arguments): readonly Value[] => (positional.length > 0 ? itemsOf(positional[0]) : []);
const mapped: Run = ({ positional: [run, items] }) =>
  new List(itemsOf(items).map((item) => (spend(stepCost), callValue(run, item))));
const onlyPrints: Run = () => new Unknown("It only prints");

export function builtins(): Map<string, Value> {
  const functions = natives("", {
    print: onlyPrints,
    display: onlyPrints,
    ...Object.fromEntries(
      ["open", "repr", "type", "isinstance", "dir", "help", "input", "hasattr", "format"].map((name) => [
        name,
        () => new Unknown(`${name} is not supported`),
      ]),
    ),
    abs: formulaFunction("abs"),
    pow: ({ positional: [base = null, power = null] }) => binary("**", base, power),
    round: rounded,
    min: extreme("min"),
    max: extreme("max"),
    sum: (args) => listed(args).reduce((total, item) => (spend(4), binary("+", total, item)), args.positional[1] ?? 0),
    any: (args) => listed(args).some(isTrue),
    all: (args) => listed(args).every(isTrue),
    str: (args) => toText(first(args)),
    bool: ({ positional: [value = false] }) => (value instanceof Symbolic ? binary("!=", value, 0) : isTrue(value)),
    float: ({ positional: [value] }) => (value instanceof Symbolic ? value : converted(asScalar(value), "float")),
    int: ({ positional: [value] }) =>
      value instanceof Symbolic ? new Symbolic(call("int", value.node)) : converted(asScalar(value), "int"),
    list: (args) => (first(args) instanceof GridAxis ? first(args) : new List(listed(args))),
    tuple: (args) => new List(listed(args), "tuple"),
    set: (args) => new List(distinct(listed(args))),
    dict: dictOf,
    reversed: (args) => new List(listed(args).toReversed()),
    sorted: (args) => new List(sorted(listed(args), args.bind(["iterable", "reverse"]).reverse)),
    map: mapped,
    len({ positional: [value] }) {
      if (typeof value === "string") return value.length;
      if (known(value) instanceof Thing) return (value as Thing).length();
      throw expected("a list", value);
    },
    enumerate(args) {
      const start = asNumber(args.bind(["iterable", "start"]).start ?? 0);
      return new List(listed(args).map((item, i) => (spend(20), tuple(start + i, item))));
    },
    zip({ positional }) {
      const lists = positional.map(itemsOf);
      const length = lists.length > 0 ? Math.min(...lists.map((list) => list.length)) : 0;
      spend(20 * length * lists.length);
      return new List(Array.from({ length }, (_, i) => tuple(...lists.map((list) => list[i]))));
    },
    range(args) {
      const { positional } = args;
      const counted = gridSteps(args);
      if (counted) return counted;
      const [from, to, step = 1] = (positional.length < 2 ? [0, positional[0]] : positional).map(asNumber);
      const length = Math.max(0, Math.ceil((to - from) / step));
      checkLength(length);
      return new List(Array.from({ length }, (_, i) => from + i * step));
    },
    getattr({ positional: [owner, name = null] }) {
      if (known(owner) instanceof Thing) return (owner as Thing).attribute(toText(name));
      throw expected("an object", owner);
    },
  });
  return new Map([...functions, ["object", new Class("object", [], new Map())]]);
}

function copied(value: Value, depth: number): Value {
  spend(stepCost);
  const inner = (item: Value): Value => (depth > 0 ? copied(item, depth - 1) : item);
  if (value instanceof List) return new List(value.values.map(inner), value.type);
  if (value instanceof Dict) return new Dict(pairsOf(value).map(([key, item]) => [key, inner(item)]));
  return value instanceof Frame || (value instanceof Thing && value.type === "model")
    ? callValue(value.attribute("copy"))
    : value;
}

export function standardLibrary(disk: Disk): [string, Value][] {
  const path = (args: Arguments): string => toText(first(args));
  // Work that a script spreads over processes is the same work in a loop.
  const pool: Run = () =>
    new Accessor({
      attribute: (name) =>
        name === "map" ? new Native(name, mapped) : new Unknown(`.${name} of a pool is not supported`),
    });
  const functions = natives("", {
    "os.path.join": ({ positional }) => joinPaths(positional),
    "os.path.basename": (args) => baseName(path(args)),
    "os.path.dirname": (args) => folderOf(path(args)),
    "os.path.splitext": (args) => tuple(...splitExtension(path(args))),
    "os.path.abspath": path,
    "os.path.realpath": path,
    "os.path.exists": (args) => disk.exists(path(args)),
    "os.path.isfile": (args) => disk.exists(path(args)),
    "os.getcwd": () => ".",
    "os.listdir": ({ positional }) => new List(disk.glob(joinPaths([...positional, "*"])).map(baseName)),
    "glob.glob": (args) => new List(disk.glob(path(args))),
    "pathlib.Path": ({ positional }) => new Path(joinPaths(positional), disk),
    "copy.copy": (args) => copied(first(args), 0),
    "copy.deepcopy": (args) => copied(first(args), 8),
    "itertools.product": ({ positional }) =>
      new List(
        positional
          .map(itemsOf)
          .reduce(
            (rows: Value[][], list) => (
              spend(stepCost * rows.length * list.length),
              rows.flatMap((row) => list.map((item) => [...row, item]))
            ),
            [[]],
          )
          .map((row) => tuple(...row)),
      ),
    "tqdm.tqdm": first,
    "tqdm.auto.tqdm": first,
    "tqdm.notebook.tqdm": first,
    "joblib.delayed": first,
    "joblib.Parallel": () => new Native("Parallel", first),
    "multiprocessing.Pool": pool,
    "concurrent.futures.ProcessPoolExecutor": pool,
  });
  // The script is followed as if it were run without arguments.
  return [...functions, ["sys.argv", new List(["script.py"])]];
}
