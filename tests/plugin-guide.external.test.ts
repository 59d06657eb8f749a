// Follows docs/plugins.md as an outsider would: in an empty folder, against the packed package.
import { execFileSync } from "node:child_process";
import { expect, test } from "vitest";
import { root, scratch } from "./support/command.ts";
import { guideFiles } from "./support/guide.ts";

const run = (cwd, command, line, ...more) =>
  execFileSync(command, [...line.split(" "), ...more], { cwd, encoding: "utf8", stdio: ["ignore", "pipe", "pipe"] });

test("the guide's solver conforms, and fits on two threads", { timeout: 600_000 }, () => {
  const files = guideFiles();
  expect(files["series.mjs"].trimEnd().split("\n").length).toBeLessThan(60);
  const folder = scratch({ "package.json": "{}", ...files });
  const [{ filename }] = JSON.parse(run(root, "npm", "pack --json --ignore-scripts --pack-destination", folder));
  run(folder, "npm", `install ./${filename}`);
  const firstpass = (line) => run(folder, "node_modules/.bin/firstpass", line);

  const { passed, components } = JSON.parse(firstpass("conform ./series.mjs --json"));
  expect([passed, components.map(({ name }) => name)]).toEqual([true, ["series"]]);

  firstpass("simulate plain.yaml --subjects 4 --trials 300 --out trials.csv");
  const fitsWith = (flags) => JSON.parse(firstpass(`fit plain.yaml trials.csv --json ${flags}`)).fits;
  const [own, builtIn] = [fitsWith("--plugin ./series.mjs --solver series --threads 2"), fitsWith("--threads 1")];
  expect(own.map(({ converged }) => converged)).toEqual([true, true, true, true]);
  own.forEach(({ cost }, i) => expect(cost.value).toBeCloseTo(builtIn[i].cost.value, 2));
});
