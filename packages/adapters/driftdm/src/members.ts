// The parts of a model that scripts reach directly, by $, [[ or attr(), and not through its functions.
import {
  attribute,
  define,
  doubles,
  known,
  matrix,
  nameOf,
  unsupported,
  withAttributes,
  type Args,
  type Functions,
  type Interpreter,
  type Value,
} from "@firstpass/adapter-r";
import type { ParameterSet } from "./parameters.ts";

/** Each with its getter. */
const getters = new Map(
  Object.entries({
    prms_solve: "prms_solve",
    solver: "solver",
    comp_funs: "comp_funs",
    flex_prms_obj: "flex_prms",
    ddm_opts: "ddm_opts",
    cost_function: "cost_function",
  }),
);

const written = (args: Args): string => nameOf(args.code("name")) ?? "";

function read(args: Args, r: Interpreter, name: string): Value {
  const getter = getters.get(name);
  return getter ? r.call(getter, [args.get("object")]) : r.result();
}

function write(args: Args, r: Interpreter, name: string): Value {
  const value = args.get("value");
  const getter =
    (name === "obs_data" && value.type === "null" ? name : getters.get(name)) ??
    unsupported(`Setting $${name} of a model is not followed. Use dRiftDM's replacement functions, such as coef<-.`);
  return known(r.call(`${getter}<-`, [args.get("object"), ["value", value]]));
}

function valuesOf(args: Args, name: string): Value {
  const object = args.get("object");
  if (name !== "prms_matrix" || object.type !== "foreign")
    return unsupported("Of a flex_prms object only $prms_matrix is followed. Use coef().");
  const { cells, conditions } = object.payload as ParameterSet;
  const values = [...cells.values()].flatMap((row) => row.map(({ value }) => value));
  return matrix(doubles(values), [conditions.length, cells.size], [conditions, [...cells.keys()]]);
}

const readOnly = define("...", () =>
  unsupported(
    'Changing a flex_prms object directly is not followed. Use coef<-, or an instruction such as "b ~ => 0.5".',
  ),
);

export const members: Functions = {
  "$.drift_dm": define("object, name", (args, r) => read(args, r, written(args))),
  "[[.drift_dm": define("object, name", (args, r) => read(args, r, args.string("name"))),
  "$<-.drift_dm": define("object, name, value", (args, r) => write(args, r, written(args))),
  "[[<-.drift_dm": define("object, name, value", (args, r) => write(args, r, args.string("name"))),
  "names.drift_dm": define("x", (_, r) => r.result()),
  "attr.drift_dm": define("x, which, ...", (args, r) =>
    args.string("which") === "b_coding"
      ? r.call("b_coding", [args.get("x")])
      : attribute(args.get("x"), args.string("which")),
  ),
  "attr<-.drift_dm": define("x, which, value", (args, r) =>
    args.string("which") === "b_coding"
      ? r.call("b_coding<-", [args.get("x"), ["value", args.get("value")]])
      : withAttributes(args.get("x"), { [args.string("which")]: args.get("value") }),
  ),
  "$.flex_prms": define("object, name", (args) => valuesOf(args, written(args))),
  "[[.flex_prms": define("object, name", (args) => valuesOf(args, args.string("name"))),
  "$<-.flex_prms": readOnly,
  "[[<-.flex_prms": readOnly,
};
