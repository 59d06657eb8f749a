// pandas' merge, on columns, keeping the order of the left rows.
import { spend } from "./budget.ts";
import { checkLength, keyOf, tuple } from "./collections.ts";
import type { Columns, Frame } from "./frame.ts";
import { asText, itemsOf, oneOrMore, toText, Unknown, type Arguments } from "./values.ts";

/** `args` start at the one after the right frame. */
export function merged(left: Frame, right: Frame, args: Arguments): Frame {
  const given = args.bind(["how", "on", "left_on", "right_on", "suffixes"], ["validate"]);
  const how = asText(given.how ?? "inner");
  if (how !== "inner" && how !== "left")
    throw new Unknown(
      `merge with how="${how}" is not supported; put the trials on the left, and use "left" or "inner"`,
    );
  const shared = [...left.columns.keys()].filter((name) => right.columns.has(name));
  const [leftNames, rightNames] = [given.left_on ?? given.on, given.right_on ?? given.on].map((names) =>
    names === undefined || names === null ? shared : oneOrMore(names).map(toText),
  );
  if (leftNames.length === 0 || leftNames.length !== rightNames.length)
    throw new Unknown("merge needs as many key columns on the left as on the right; name them with on");
  const keysOf = (frame: Frame, names: readonly string[]): string[] => {
    const columns = names.map((name) => frame.values(name));
    spend(10 * columns.length * frame.length());
    return frame.rows().map((row) => keyOf(tuple(...columns.map((column) => column[row]))));
  };
  const partners = new Map<string, number[]>();
  keysOf(right, rightNames).forEach((key, row) => partners.get(key)?.push(row) ?? partners.set(key, [row]));
  const matches = keysOf(left, leftNames).map((key) => partners.get(key) ?? (how === "left" ? [-1] : []));
  checkLength(matches.reduce((count, rows) => count + rows.length, 0));
  const result = left.take(matches.flatMap((rows, row) => rows.map(() => row)));
  const rightRows = matches.flat();
  spend(rightRows.length * right.columns.size);

  const isKey = (name: string): boolean => rightNames.some((one, k) => one === name && leftNames[k] === name);
  const suffixes = itemsOf(given.suffixes ?? tuple("_x", "_y")).map((suffix) => toText(suffix ?? ""));
  const label = (name: string, side: number): string =>
    shared.includes(name) && !isKey(name) ? name + suffixes[side] : name;
  const columns: Columns = new Map([...result.columns].map(([name, column]) => [label(name, 0), column]));
  for (const [name, column] of right.columns)
    if (!isKey(name))
      columns.set(label(name, 1), column instanceof Unknown ? column : rightRows.map((row) => column[row] ?? NaN));
  return Object.assign(result, { columns, index: result.rows() });
}
