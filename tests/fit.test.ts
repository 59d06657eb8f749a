import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { ask, example, firstpass, publicData, root, scratch } from "./support/command.ts";

const spec = "firstpass: 1\nmodel: ddm\nparameters:\n  t0: { range: [0.2, 0.6] }\n";
const rows = (subject, fastest) =>
  Array.from({ length: 40 }, (_, k) => `${subject},${fastest + 0.0005 * k * k},${k % 5 ? "upper" : "lower"}`);
const files = {
  "model.yaml": spec,
  "trials.csv": ["subject,rt,response", ...rows("fast", 0.15), ...rows("slow", 0.4)].join("\n"),
};

test("a subject that cannot be fitted sets the exit code, and the others are printed and written", () => {
  const cwd = scratch(files);
  const { status, stdout, stderr } = firstpass(
    ["fit", "model.yaml", "trials.csv", "--out", "out.csv", "--threads", "1"],
    { cwd },
  );
  expect(status).toBe(2);
  expect(stderr).toMatch(/No fit for subject fast\..*0\.15 s in data row 1,/);
  expect(stdout).toContain("Subject slow, 40 trials");
  const [header, fitted, failed] = readFileSync(join(cwd, "out.csv"), "utf8").split("\n");
  expect(header).toMatch(/^subject,t0,a,v,neg_log_like,converged,trials,aic,bic,se.t0,lower.t0,upper.t0,/);
  expect(fitted).toMatch(/^slow,0\.\d+,.*,TRUE,40,/);
  expect(failed).toMatch(/^fast,NA,NA,NA,NA,FALSE,/);
});

test("compare reads result files, and names the models after them", () => {
  const cwd = scratch(files);
  const fit = (...flags) => ask(["fit", "model.yaml", "trials.csv", "--subject", "slow", ...flags], { cwd }).fits[0];
  const [full, fixed] = [fit("--out", "full.json"), fit("--fix", "v=0", "--out", "fixed.json")];
  const { group } = ask(["compare", "full.json", "fixed.json", "--criterion", "BIC"], { cwd });
  expect(group.best).toBe("full");
  expect(group.models[1].difference).toBeCloseTo(fixed.bic - full.bic, 9);
});

const { models } = JSON.parse(readFileSync(join(root, "conformance/reference/fits.json"), "utf8"));

test.for(models)("reaches the known optima of $id", { timeout: 120_000 }, ({ id, data, fits }, { skip }) => {
  const file = publicData(data) ?? skip();
  const subjects = fits.map(({ subject }) => subject).join(",");
  const found = ask(["fit", example(`public/${id}.yaml`), file, "--subject", subjects, "--threads", "1"]).fits;
  for (const { subject, cost, abs } of fits) {
    const fit = found.find((one) => one.subject === subject);
    expect(fit.cost.value).toBeLessThanOrEqual(cost + abs);
    expect(fit.cost.value).toBeGreaterThan(cost - 0.1);
    expect(fit.converged).toBe(true);
  }
});

test("reaches DMC's optimum for every flanker participant", { timeout: 120_000 }, ({ skip }) => {
  const known = JSON.parse(readFileSync(join(root, "conformance/reference/dmc-optima.json"), "utf8"));
  const { fits } = ask(["fit", example("dmc.yaml"), publicData(known.data) ?? skip(), "--threads", "1"]);
  for (const { subject, cost, abs } of known.fits)
    expect(Math.abs(fits.find((one) => one.subject === subject).cost.value - cost)).toBeLessThan(abs);
});
