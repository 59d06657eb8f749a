// Each simulated subject's true values of the free coefficients.
import { suggest, type Random } from "@firstpass/core";
import { randomStream } from "@firstpass/numerics/random";
import { rangeOf, type Choice, type Free, type Path, type SimulateSpec } from "@firstpass/spec";
import { definePrior } from "./priors.ts";
import { extremesOf } from "./scorer.ts";
import type { Study } from "./study.ts";

type Origin = (random: Random) => number;

export interface Truths {
  /** Whether a second call for one subject may give another point. */
  readonly drawn: boolean;
  point(subject: number, random: Random): Float64Array;
}

/** A row of `table` comes first, then `from`, then the coefficient's value. Covariates are added last. */
export function truthsOf(study: Study, settings: SimulateSpec): Truths {
  const { from = "values", table = [{}], covariates = {} } = settings;
  const { free } = study.table;
  const rows = table.map((row, i) => {
    const values = Object.entries(row).filter(([name]) => name !== "subject");
    return byCoefficient(study, values, ["simulate", "table", i]).map((value, k) => {
      if (value === undefined || typeof value === "number") return value;
      throw study.source.fault(["simulate", "table", i, free[k].name], `must be a number, but is "${value}".`);
    });
  });
  const shifts = byCoefficient(study, Object.entries(covariates), ["simulate", "covariates"]);
  const needed = free.map((_, k) => rows.some((row) => row[k] === undefined));
  const origins = free.map((one, k) => (needed[k] ? originOf(study, one, from) : undefined));
  const drawn = origins.some(Boolean);
  if (from !== "values" && !drawn && needed.includes(true))
    throw study.source.fault(
      ["simulate", "from"],
      `no free parameter has a ${from} to draw from. Give one, or use "values".`,
    );
  const lacking = free.find(({ value }, k) => needed[k] && !origins[k] && value === undefined);
  if (lacking)
    throw study.source.fault(
      lacking.path,
      `simulating needs a value for ${lacking.name}. Give it in the spec, or as --set ${lacking.name}=VALUE.`,
    );
  return {
    drawn,
    point: (subject, random) =>
      Float64Array.from(free, ({ value }, k) => {
        const shift = shifts[k] ?? [0];
        return (
          (rows[subject % rows.length][k] ?? origins[k]?.(random) ?? (value as number)) + shift[subject % shift.length]
        );
      }),
  };
}

/** For each free coefficient, the entry under its own name, or else under its parameter's. */
function byCoefficient<T>(study: Study, entries: readonly [string, T][], path: Path): (T | undefined)[] {
  const { free, entries: all } = study.table;
  for (const [name] of entries) {
    if (free.some((one) => one.name === name || one.parameter === name)) continue;
    const names = free.map((one) => one.name);
    const reason = all.has(name)
      ? `${name} is fixed or derived, so it cannot differ between subjects. Make it free, as in ${name}: {value: 1}.`
      : `there is no free parameter "${name}". ${suggest(name, names)}`;
    throw study.source.fault([...path, name], reason);
  }
  const given = new Map(entries);
  return free.map(({ name, parameter }) => given.get(name) ?? given.get(parameter));
}

function originOf(study: Study, free: Free, from: NonNullable<SimulateSpec["from"]>): Origin | undefined {
  if (from === "range") return free.range && uniformIn(study, free);
  const choice = from === "prior" ? free.prior : from === "population" ? populationOf(study, free) : undefined;
  const distribution = choice && definePrior(study, choice, [...free.path, from]);
  return distribution && ((random) => distribution.draw(random));
}

function uniformIn(study: Study, free: Free): Origin {
  const [lower, upper] = rangeOf(free, study.trials ? extremesOf(study.trials.subjects) : { minRt: NaN, maxRt: NaN });
  if (Number.isFinite(upper - lower) && lower < upper) return (random) => lower + (upper - lower) * random.uniform();
  throw study.source.fault(
    [...free.path, "range"],
    `to draw ${free.name} from its range, both ends must be finite numbers. An end that uses minRt or maxRt needs a data file.`,
  );
}

/** The population with both its leading options: as stated, or else drawn once from their priors. */
function populationOf(study: Study, { name, population, path }: Free): Choice | undefined {
  if (!population) return undefined;
  const { location, scale, ...choice } = population;
  const at = [...path, "population"];
  const leading = study.source.at(at, () => study.registry.get("priors", choice.name)).population ?? [];
  const random = randomStream(study.seed, "simulate", "population", name);
  leading.forEach((option, i) => {
    if (choice[option] !== undefined) return;
    const [role, prior] = i === 0 ? ["location", location] : ["scale", scale];
    if (!prior) throw study.source.fault(at, `to draw subjects from it, give its "${option}".`);
    choice[option] = definePrior(study, prior, [...at, role]).draw(random);
  });
  return choice as Choice;
}
