// Embeds those of the reference values that are CDFs of a model, for `conform` to hold solvers to.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { writeGenerated } from "../../tools/build/generated.js";

const read = (name) => readFileSync(join(import.meta.dirname, "../../conformance/reference", name), "utf8");
const isPlain = (value) => typeof value === "number" && Number.isFinite(value);

/** For each function: its arguments as times, responses (from 0) and a model's cell. */
const readers = {
  "rtdists::pdiffusion": ({ rt, response = "upper", ...values }) => ({
    times: rt,
    responses: [response].flat().map((name) => ["upper", "lower"].indexOf(name)),
    process: { model: "ddm", options: { start: "absolute" }, values },
    known: ["a", "v", "t0", "z", "d", "sz", "sv", "st0", "s"],
  }),
  "rtdists::pLBA": ({ rt, response, distribution = "norm", ...values }) => {
    // A parameter has one value, or one for each of two accumulators.
    const own = (i) => Object.fromEntries(Object.entries(values).map(([name, x]) => [name, x.length === 2 ? x[i] : x]));
    return {
      times: rt,
      responses: [response].flat().map((number) => number - 1),
      process: { model: "lba", options: { distribution, threshold: "absolute" }, values: own(0), last: own(1) },
      known: ["A", "b", "t0", "st0", "mean_v", "sd_v", "shape_v", "scale_v", "rate_v", "meanlog_v", "sdlog_v"],
    };
  },
  // bmm's CDF for the version crisk is that of the diffusion, not of the race.
  "bmm::pcswald": ({ q, response, version = "simple", ...values }) => ({
    times: q,
    responses: version === "simple" && response === 1 ? [0] : [-1],
    process: { model: "cswald", options: {}, values },
    known: ["drift", "bound", "ndt", "zr", "s"],
  }),
};

function fromCall({ id, fn, args, expect, abs, rel }) {
  if (!Object.hasOwn(readers, fn) || !Array.isArray(expect)) return [];
  const { times, responses, process, known } = readers[fn](args);
  const values = [process.values, process.last ?? {}].flatMap(Object.entries);
  if (!values.every(([name, value]) => known.includes(name) && isPlain(value))) return [];
  if (times.length !== expect.length || ![...times, ...expect].every(isPlain)) return [];
  const points = times.map((time, i) => ({ time, p: expect[i], response: responses[i % responses.length] }));
  return [0, 1].flatMap((response) => {
    const own = points.filter((point) => point.response === response).sort((a, b) => a.time - b.time);
    const reference = { id, process, response, times: own.map(({ time }) => time), cdf: own.map(({ p }) => p) };
    return own.length > 0 ? [{ ...reference, error: abs + rel }] : [];
  });
}

/** These quantiles are themselves off by some microseconds, though they are printed with more digits. */
function fromWalk({ id, options, parameters, horizon, cells }) {
  if (horizon) return [];
  return cells
    .filter(({ quantiles }) => quantiles)
    .map(({ condition, response, p, quantiles }) => ({
      id: `dmcfun-walk-${id}`,
      process: { model: "dmcfun", options, values: parameters, levels: { Cond: condition } },
      response: ["corr", "err"].indexOf(response),
      times: Object.values(quantiles),
      cdf: Object.keys(quantiles).map((level) => level * p),
      error: 1e-5,
    }));
}

const calls = ["wiener", "lba", "cswald"].flatMap((name) => read(`${name}.jsonl`).trim().split("\n"));
const references = [
  ...calls.flatMap((line) => fromCall(JSON.parse(line))),
  ...JSON.parse(read("dmcfun-walk.json")).cases.flatMap(fromWalk),
];

writeGenerated(
  join(import.meta.dirname, "src/generated/references.ts"),
  `import type { Reference } from "@firstpass/conformance";\n\nexport const references: readonly Reference[] = ${JSON.stringify(references)};\n`,
);
