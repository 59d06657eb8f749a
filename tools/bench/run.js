// Runs the rows and prints their table. See README.md.
import { readdirSync } from "node:fs";
import { cpus } from "node:os";
import { resolve } from "node:path";
import { parseArgs } from "node:util";
import { runBundled } from "./bundled.js";

process.chdir(resolve(import.meta.dirname, "../.."));
const { values: flags, positionals: words } = parseArgs({
  options: { json: { type: "boolean" }, "no-peers": { type: "boolean" } },
  allowPositionals: true,
});

function runRow(file) {
  const contents = `import row from "./rows/${file}"; import { measure } from "./measure.js"; await measure(row);`;
  console.error(`Measuring ${file}`);
  const { status, stdout } = runBundled(file, contents, flags["no-peers"] ? ["--no-peers"] : []);
  if (status !== 0) return { job: file, order: Infinity, ours: {}, theirs: {}, verdict: "failed to run" };
  const row = JSON.parse(stdout.trim().split("\n").at(-1));
  const ratio = row.theirs.seconds / row.ours.seconds;
  return { ...row, ratio, verdict: verdictOf(row, ratio) };
}

function verdictOf({ ours, theirs, must, aim }, ratio) {
  if (ours.accurate === false) return "not accurate enough";
  if (ours.skipped ?? theirs.skipped) return `skipped: ${ours.skipped ?? theirs.skipped}`;
  return ratio >= aim ? "aim met" : ratio >= must ? "must met" : "short of must";
}

const rounded = (x) => (Number.isFinite(x) ? Number(x.toPrecision(3)).toLocaleString("en") : "-");

function duration({ seconds }) {
  if (seconds === undefined) return "-";
  const [unit, size] = Object.entries({ s: 1, ms: 1e-3, µs: 1e-6 }).find(([, one]) => seconds >= one) ?? ["ns", 1e-9];
  return `${rounded(seconds / size)} ${unit}`;
}

const files = readdirSync("tools/bench/rows").filter(
  (file) => words.length === 0 || words.some((word) => file.includes(word)),
);
const rows = files.map(runRow).sort((a, b) => a.order - b.order);
const machine = `${cpus()[0].model}, ${cpus().length} cores, Node ${process.versions.node}`;

if (flags.json) console.log(JSON.stringify({ machine, rows }, null, 2));
else {
  const line = (cells) => console.log(`| ${cells.join(" | ")} |`);
  const remarks = (side) => [side.accuracy, side.note].filter(Boolean).join("; ") || "-";
  const header = ["Job", "Ours", "Peer", "Ratio", "Must / aim", "Verdict", "Our accuracy", "Peer's accuracy"];
  [header, header.map(() => "---")].forEach(line);
  for (const { job, peer = "", ours, theirs, ratio, must, aim, verdict } of rows) {
    const targets = `${rounded(must)} / ${rounded(aim)}`;
    line([
      job,
      duration(ours),
      `${peer} ${duration(theirs)}`,
      rounded(ratio),
      targets,
      verdict,
      remarks(ours),
      remarks(theirs),
    ]);
  }
  console.log(`\n${machine}`);
}
process.exitCode = rows.some(({ verdict }) => !/ met$|^skipped/.test(verdict)) ? 1 : 0;
