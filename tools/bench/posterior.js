// The two posterior rows. Both sides give CPU seconds for one effective draw of the slowest parameter, warm-up counted.
import { readFileSync } from "node:fs";
import { resolve } from "node:path";
import { sample } from "@firstpass/library/verbs/sample";
import { runR, timeOnce } from "./support.js";

/** The largest error of a mean, in the true posterior's standard deviations. */
function errorOf(means, truth) {
  return Math.max(...Object.entries(truth).map(([name, { mean, sd }]) => Math.abs(means[name] - mean) / sd));
}

export function posteriorSides(name, seeds) {
  const folder = resolve("conformance/ports/ggdmc", name);
  const truth = JSON.parse(readFileSync(`${folder}/expected.json`, "utf8")).posterior;
  const words = (rhat, error) => `R-hat ${rhat.toFixed(3)}, means off by ${error.toFixed(2)} SD`;
  return {
    async ours() {
      const runs = [];
      for (let seed = 1; seed <= seeds; seed++) {
        const options = { seed, criteria: false, predictive: 0 };
        const { seconds, value } = await timeOnce(() => sample(`${folder}/spec.yaml`, options));
        const means = Object.fromEntries(Object.keys(truth).map((key) => [key, value.posterior[key].mean]));
        const ess = Math.min(...Object.keys(truth).map((key) => value.posterior[key].essBulk));
        const rhat = Math.max(...Object.values(value.posterior).map((one) => one.rhat));
        runs.push({ seconds: seconds / ess, rhat, error: errorOf(means, truth) });
      }
      const [rhat, error] = ["rhat", "error"].map((key) => Math.max(...runs.map((run) => run[key])));
      return {
        seconds: runs.map((run) => run.seconds).sort((a, b) => a - b)[seeds >> 1],
        accuracy: words(rhat, error),
        accurate: rhat <= 1.01 && error <= 0.25,
        note: `an effective draw, median of ${seeds} seeds; the first, with compilation, gave ${Math.round(1 / runs[0].seconds)} a second`,
      };
    },
    theirs() {
      const { seconds, ess, rhat, means } = runR("ggdmc-posterior.R", ["ggdmc", "posterior"], { folder });
      return { seconds: seconds / ess, accuracy: words(rhat, errorOf(means, truth)), note: "the case's own script" };
    },
  };
}
