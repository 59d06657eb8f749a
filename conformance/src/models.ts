import { isDiffusion, isInvalid } from "@firstpass/core";
import type { Distribution, Model, ModelDefinition, Process } from "@firstpass/core";
import { valueAt } from "@firstpass/numerics/curve";
import fc from "fast-check";
import { cellOf, definitionOf, inDomain, type ModelCase, modelCases } from "./model-cases.ts";
import { usualOptions } from "./options.ts";
import { demand, demandClose, type Property, shown, type Skipped } from "./property.ts";
import { inOrderOfChoice, type Setting } from "./setting.ts";
import { demandSame, solveAll, timesOf } from "./solvers/solved.ts";

function isWellStated({ parameters, responses }: ModelDefinition): undefined {
  demand(
    Array.isArray(parameters) && Array.isArray(responses),
    "define() must return { parameters, responses, process }",
  );
  for (const names of [responses, parameters.map(({ name }) => name)])
    demand(
      names.every((name, i) => typeof name === "string" && names.indexOf(name) === i),
      `${shown(names)} are not distinct names`,
    );
  for (const parameter of parameters) {
    const { name, domain, value, range, fixed, derived } = parameter;
    demand(Array.isArray(domain) && domain[0] <= domain[1], `the domain of ${name} is ${shown(domain)}`);
    demand(!fixed || (value ?? derived) !== undefined, `${name} is fixed, and has no value`);
    demand(value === undefined || inDomain(parameter, value), `the value of ${name}, ${value}, is not in its domain`);
    demand(
      !range || (domain[0] <= range[0] && range[0] < range[1] && range[1] <= domain[1]),
      `the range of ${name}, ${shown(range)}, is not a part of its domain`,
    );
  }
}

function processOf(definition: ModelDefinition, sample: ModelCase): Process | Skipped {
  const process = definition.process(cellOf(definition, sample));
  demand(
    typeof process === "object" &&
      process !== null &&
      typeof (isInvalid(process) ? process.invalid : process.kind) === "string",
    () => `process() must return a process or { invalid: reason }, but returned ${shown(process)}`,
  );
  return isInvalid(process) ? { skipped: "it calls the values invalid" } : process;
}

function slopesAreDerivatives(process: Process): Skipped | undefined {
  const bound = isDiffusion(process) ? process.bound : 0;
  if (typeof bound === "number") return { skipped: "it has no moving bound" };
  const { slopes } = bound;
  demand(typeof slopes === "function", "a bound that moves needs slopes()");
  for (const time of [0.0137, 0.0713, 0.213, 0.571, 1.37]) {
    const step = 1e-6 * time;
    if (bound.breaks?.some((point) => Math.abs(point - time) <= step)) continue;
    const rise = (valueAt(bound, time + step) - valueAt(bound, time - step)) / (2 * step);
    const allowed = 1e-4 * (Math.abs(rise) + Math.abs(valueAt(bound, 0)));
    demandClose(
      valueAt({ values: slopes.bind(bound) }, time),
      rise,
      allowed,
      () => `the bound's slope at ${time} s is not its derivative`,
    );
  }
  return undefined;
}

function guessesNumbers(definition: ModelDefinition, sample: ModelCase): Skipped | undefined {
  if (!definition.guess) return { skipped: "it has no guess()" };
  // Cells without errors, and cells of one trial, are common.
  for (const counts of [
    [40, 8],
    [40, 0],
    [0, 3],
    [1, 0],
  ]) {
    const times = definition.responses.map((_, r) =>
      new Float64Array(counts[r] ?? 0).map((_, i) => 0.3 + 0.01 * i + 0.0003 * i * i),
    );
    const rows = times.map((own) => Int32Array.from(own.keys()));
    const guess = definition.guess(
      { times, rows, timeouts: new Float64Array(), trimmed: times.map(() => 0) },
      cellOf(definition, sample),
    );
    for (const [name, value] of Object.entries(guess))
      demand(
        Number.isFinite(value),
        `from ${counts.join(" and ")} trials of the responses, it guesses ${name} = ${value}`,
      );
  }
  return undefined;
}

export function modelSuite(model: Model, { registry, seed }: Setting): Property<ModelCase>[] {
  const sources = [modelCases(model)];
  const property = (
    name: string,
    check: (definition: ModelDefinition, sample: ModelCase) => Skipped | undefined,
  ): Property<ModelCase> => ({
    name,
    sources,
    check(sample) {
      const definition = definitionOf(model, sample.options);
      return isInvalid(definition) ? { skipped: "it refuses the options" } : check(definition, sample);
    },
  });
  const solve = (process: Process | Skipped): Distribution | Skipped => {
    if ("skipped" in process) return process;
    const solvers = inOrderOfChoice(registry.all("solvers"));
    const solver = solvers.find((one) => one.accepts(process) === true);
    demand(
      solver !== undefined,
      () =>
        `no solver accepts its process (${solvers.map((one) => `${one.name}: ${one.accepts(process)}`).join("; ")})`,
    );
    const [options] = fc.sample(usualOptions(solver), { seed, numRuns: 1 });
    const [result] = solveAll(solver, [process], { tolerance: 1e-3, horizon: Infinity, options, seed });
    return isInvalid(result) ? { skipped: `solver ${solver.name} calls the process invalid` } : result;
  };
  return [
    {
      ...property("its parameters are well stated", isWellStated),
      unlessJudged: 'it refuses all the options that were tried; add "examples" to its schema',
    },
    {
      ...property("its processes can be solved", (definition, sample) => {
        const solved = solve(processOf(definition, sample));
        if ("skipped" in solved) return solved;
        const { length } = definition.responses;
        return void demand(
          solved.responses === length,
          `it names ${length} responses, but its process has ${solved.responses}`,
        );
      }),
      unlessJudged: "no values in its parameters' ranges gave a process that could be solved",
    },
    {
      ...property("a process depends on its cell alone", (definition, sample) => {
        const process = processOf(definition, sample);
        const first = solve(process);
        if ("skipped" in first) return first;
        const times = timesOf(first);
        processOf(definition, { ...sample, values: {}, last: {} });
        for (const [how, again] of [
          ["after another was made", process],
          ["when it is made again", processOf(definition, sample)],
        ] as const) {
          const second = solve(again);
          demand(!("skipped" in second), `the process is invalid ${how}`);
          demandSame(first, second, times, how, { allowed: 1e-12 });
        }
        return undefined;
      }),
      share: 0.5,
    },
    property("a bound's slopes are its derivative", (definition, sample) => {
      const process = processOf(definition, sample);
      return "skipped" in process ? process : slopesAreDerivatives(process);
    }),
    { ...property("its guesses are numbers", guessesNumbers), share: 0.5 },
  ];
}
