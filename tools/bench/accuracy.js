// Our error and each installed peer's against the true values in conformance/: npm run accuracy
import { readdirSync, readFileSync } from "node:fs";
import { cpus } from "node:os";
import { call, score } from "@firstpass/library";
import { globSync } from "tinyglobby";
import { runPython, runR, Skip } from "./support.js";

const readJson = (path) => JSON.parse(readFileSync(path, "utf8"));
const line = (cells) => console.log(`| ${cells.join(" | ")} |`);
const table = (header) => [header, header.map(() => "---")].forEach(line);
const shown = (error) => (error === 0 || !Number.isFinite(error) ? String(error) : error.toExponential(0));
const numeric = (value) => (value === null ? NaN : Number(String(value).replace(/Inf$/, "Infinity")));

/** Undefined if the peer is not installed. */
function unlessSkipped(work) {
  try {
    return work();
  } catch (error) {
    if (error instanceof Skip) return undefined;
    throw error;
  }
}

/** The largest error among finite values (relative, for those above 1), and the cases that miss their tolerance or give no number. */
function judge(cases, answers) {
  let [worst, missed] = [0, 0];
  cases.forEach(({ expect, abs, rel }, i) => {
    const got = [answers[i] ?? []].flat().map(numeric);
    const holds = [expect]
      .flat()
      .map(numeric)
      .map((want, k) => {
        const error = Math.abs(got[k] - want);
        if (Number.isFinite(error)) worst = Math.max(worst, error / Math.max(1, Math.abs(want)));
        return Number.isFinite(want) ? error <= abs + rel * Math.abs(want) : Object.is(got[k], want);
      });
    if (holds.includes(false)) missed++;
  });
  return [shown(worst), missed];
}

function functions() {
  const all = globSync("conformance/reference/*.jsonl")
    .sort()
    .flatMap((file) =>
      readFileSync(file, "utf8")
        .trim()
        .split("\n")
        .map((text) => JSON.parse(text)),
    )
    .filter((one) => !one.error);
  table(["Function", "Cases", "Our largest error", "We miss", "Peer's largest error", "Peer misses"]);
  for (const fn of new Set(all.map((one) => one.fn))) {
    const cases = all.filter((one) => one.fn === fn);
    const theirs = unlessSkipped(() =>
      runR("reference-cases.R", [fn.split("::")[0]], { fn, cases: cases.map(({ args }) => args) }),
    );
    const ours = cases.map(({ args }) => call(fn, args));
    line([
      `\`${fn}\``,
      cases.length,
      ...judge(cases, ours),
      ...(theirs ? judge(cases, theirs) : ["not installed", "-"]),
    ]);
  }
}

const peers = {
  "driftdm/": (folder) => runR("script-cost.R", ["dRiftDM"], { folder }),
  "ggdmc/cran": (folder) => runR("script-cost.R", ["ggdmc"], { folder }),
  "pyddm/": (folder) => runPython("script-cost.py", "pyddm", { folder }),
};

async function scripts() {
  table(["Script", "True cost", "Our error", "Peer's error"]);
  for (const file of globSync("conformance/ports/*/*/expected.json").sort()) {
    const [folder, want] = [file.replace("/expected.json", ""), readJson(file).score];
    const name = folder.replace("conformance/ports/", "");
    const [, peer] = Object.entries(peers).find(([start]) => name.startsWith(start)) ?? [];
    if (!peer || want?.name !== "neg_log_like") continue;
    const { cost } = await score(`${folder}/${readdirSync(folder).find((one) => one.startsWith("analysis."))}`);
    const theirs = unlessSkipped(() => peer(folder));
    const errorOf = (value) => shown(Math.abs(value - want.value));
    line([name, want.value.toFixed(3), errorOf(cost.value), theirs ? errorOf(theirs.cost) : "not installed"]);
  }
}

functions();
console.log();
await scripts();
console.log(`\n${cpus()[0].model}, Node ${process.versions.node}`);
