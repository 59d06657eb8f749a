import { execFileSync } from "node:child_process";
import { expect, test } from "vitest";
import { ask, example, scratch } from "./support/command.ts";

test("R's posterior package reads the draws as they are, and finds the same diagnostics", () => {
  const cwd = scratch();
  const everyDraw = ["--max-draws", "300", "--keep", "1200", "--draws", "draws.csv"];
  const { posterior } = ask(["sample", example("ddm-hierarchy.yaml"), ...everyDraw], { cwd });
  const script = `draws <- posterior::as_draws_df(read.csv("draws.csv"))
    summary <- as.data.frame(posterior::summarise_draws(draws))
    cat(jsonlite::toJSON(list(chains = posterior::nchains(draws), summary = summary), digits = NA, auto_unbox = TRUE))`;
  const { chains, summary } = JSON.parse(execFileSync("Rscript", ["-e", script], { cwd, encoding: "utf8" }));
  expect(chains).toBe(4);
  expect(summary).toHaveLength(Object.keys(posterior).length);
  Object.values(posterior).forEach((ours, j) => {
    const { mean, sd, rhat, ess_bulk: essBulk, ess_tail: essTail } = summary[j];
    for (const [key, value] of Object.entries({ mean, sd, rhat, essBulk, essTail }))
      expect(ours[key] / value).toBeCloseTo(1, 6);
  });
});
