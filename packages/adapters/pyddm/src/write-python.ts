// Expressions as Python, with NumPy as np and scipy.stats as stats.
import { atLevel, codeOf, levels, type Code, type Language } from "@firstpass/data/writing/code";
import { formula } from "@firstpass/data/writing/locals";
import { call, uses, type Node } from "@firstpass/spec";

export const reservedWords: readonly string[] =
  `False None True and as assert async await break class continue def del elif
  else except finally for from global if import in is lambda nonlocal not or pass raise return try while with yield
  np pd pyddm stats special`.split(/\s+/);

const inNumpy = new Map(Object.entries({ atan: "arctan", ceiling: "ceil", missing: "isnan" }));
const inSpecial = new Map(Object.entries({ gamma: "gamma", lgamma: "gammaln" }));

/** For each of R's families: SciPy's name, then its shapes, location and scale from R's arguments b and c. */
const families = new Map(
  Object.entries({
    norm: ["norm", "b", "c"],
    unif: ["uniform", "b", "c - b"],
    exp: ["expon", "0", "1 / b"],
    gamma: ["gamma", "b", "0", "1 / c"],
    beta: ["beta", "b", "c"],
    lnorm: ["lognorm", "c", "0", "exp(b)"],
    weibull: ["weibull_min", "b", "0", "c"],
  }),
);
const rewritten = new Map(Object.entries({ plogis: "1 / (1 + exp((b - a) / c))", qlogis: "b + c * log(a / (1 - a))" }));
const isComparison = (name: string): boolean => /^[=!<>]=$|^[<>]$/.test(name);
const isLogical = (name: string): boolean => isComparison(name) || ["&", "|", "!", "isin"].includes(name);

/** `spell` gives the code for a name. The names in `arrays` are NumPy arrays. */
export function pythonCode(
  node: Node,
  spell: (name: string) => string,
  arrays: readonly string[] = [],
  lowest = 0,
): string {
  const value = (arg: Node, least = 0): string => atLevel(codeOf(arg, language), least);
  const applied = (callee: string, args: readonly Node[]): Code => [
    `${callee}(${args.map((arg) => value(arg)).join(", ")})`,
    levels.atom,
  ];
  const isArray = (arg: Node): boolean => arrays.some((name) => uses(arg, name));

  const test = (arg: Node): Code => {
    if (arg.kind !== "call" || !isLogical(arg.name)) return [`${value(arg, levels.sum)} != 0`, levels.comparison];
    const [first, ...rest] = arg.args;
    if (isComparison(arg.name))
      return [arg.args.map((one) => value(one, levels.sum)).join(` ${arg.name} `), levels.comparison];
    if (arg.name === "isin")
      return test(rest.map((one) => call("==", first, one)).reduce((any, one) => call("|", any, one)));
    const word = arg.name === "&" ? "and" : arg.name === "|" ? "or" : "not";
    if (isArray(arg)) return [`np.logical_${word}(${arg.args.map((one) => test(one)[0]).join(", ")})`, levels.atom];
    const operands = arg.args.map((one) => atLevel(test(one), levels[word]));
    return [word === "not" ? `not ${operands[0]}` : operands.join(` ${word} `), levels[word]];
  };

  const choice = (condition: Node, yes: string, no: string): Code =>
    isArray(condition)
      ? [`np.where(${test(condition)[0]}, ${yes}, ${no})`, levels.atom]
      : [`${yes} if ${test(condition)[0]} else ${no}`, levels.choice];

  const other = (name: string, args: readonly Node[]): Code => {
    const [a, b, c] = args;
    if (isLogical(name)) return choice(call(name, ...args), "1", "0");
    if (name === "if") return choice(a, value(b, levels.or), value(c));
    if (name === "min" || name === "max")
      return applied(`np.${name}imum`, args.length > 2 ? [a, call(name, ...args.slice(1))] : args);
    if (name === "round")
      return [`np.round(${value(a)}, ${b.kind === "number" ? b.value : `int(${value(b)})`})`, levels.atom];
    if (rewritten.has(name)) return codeOf(formula(rewritten.get(name) as string, { a, b, c }), language);
    const [family, ...theirs] = (/^[dpq]/.test(name) && families.get(name.slice(1))) || [];
    if (family) {
      const method = { d: "pdf", p: "cdf", q: "ppf" }[name[0]];
      return applied(`stats.${family}.${method}`, [a, ...theirs.map((text) => formula(text, { b, c }))]);
    }
    return applied(inSpecial.has(name) ? `special.${inSpecial.get(name)}` : `np.${inNumpy.get(name) ?? name}`, args);
  };

  const language: Language = { power: " ** ", infinity: "np.inf", name: spell, call: other };
  return value(node, lowest);
}
