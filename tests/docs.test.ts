// Runs the examples in the docs. A block with `title=NAME` is written to a file, a YAML block that starts with the
// format version is checked, and the firstpass and node lines of a shell block are run, in the page's order.
import { spawnSync } from "node:child_process";
import { chmodSync, cpSync, existsSync, mkdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { delimiter, dirname, join } from "node:path";
import { globSync } from "tinyglobby";
import { expect, test } from "vitest";
import { bin, firstpass, root, scratch } from "./support/command.ts";

const pages = globSync(["README.md", "docs/**/*.md"], { cwd: root }).sort();
const textOf = (page) => readFileSync(join(root, page), "utf8");
const blocksOf = (page) => [...textOf(page).matchAll(/^```(\w+)(?: title=(\S+))?\n(.*?)^```$/gms)];
const isSpec = (language, body) => language === "yaml" && /^(#.*\n)*firstpass: 1/.test(body);
const commandsOf = (language, body) =>
  language === "sh"
    ? body
        .replaceAll("\\\n", " ")
        .split("\n")
        .filter((line) => /(^|\| *)(firstpass|node) /.test(line))
    : [];

/** A folder with the examples, in which firstpass is both a command and a package. */
function workplace() {
  const folder = scratch({ "bin/firstpass": `#!/bin/sh\nexec "${process.execPath}" "${bin}" "$@"\n` });
  chmodSync(join(folder, "bin/firstpass"), 0o755);
  cpSync(join(root, "specs"), join(folder, "specs"), { recursive: true });
  mkdirSync(join(folder, "node_modules"));
  symlinkSync(root, join(folder, "node_modules/firstpass"), "junction");
  return folder;
}

const withExamples = pages.filter((page) =>
  blocksOf(page).some(([, language, , body]) => isSpec(language, body) || commandsOf(language, body).length > 0),
);

test.skipIf(process.platform === "win32").each(withExamples)("the examples of %s run", (page) => {
  const cwd = workplace();
  const env = { ...process.env, PATH: [join(cwd, "bin"), process.env.PATH].join(delimiter) };
  for (const [, language, title, body] of blocksOf(page)) {
    const file = title ?? "untitled.yaml";
    if (title || isSpec(language, body)) writeFileSync(join(cwd, file), body);
    // A named spec may need data that the page's commands make, and those commands test it.
    if (!title && isSpec(language, body))
      expect(firstpass(["check", file], { cwd }), body).toMatchObject({ status: 0 });
    for (const line of commandsOf(language, body)) {
      const { status, stderr } = spawnSync("bash", ["-o", "pipefail", "-c", line], {
        cwd,
        env,
        encoding: "utf8",
        maxBuffer: 2 ** 28,
      });
      expect(status, `${line}\n${stderr}`).toBe(0);
    }
  }
});

test.each(pages)("the links of %s lead somewhere", (page) => {
  const prose = textOf(page).replaceAll(/^```.*?^```$|`[^`\n]*`/gms, "");
  const targets = [...prose.matchAll(/\]\((?!https?:|#)([^)#]+)/g)].map(([, target]) => target);
  expect(targets.filter((target) => !existsSync(join(root, dirname(page), target)))).toEqual([]);
});

test("the README's table lists every page", () => {
  expect(pages.filter((page) => page !== "README.md" && !textOf("README.md").includes(`(${page})`))).toEqual([]);
});
