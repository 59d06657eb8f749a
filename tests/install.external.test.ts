// Installs the package as a user would, in an empty folder outside the checkout.
import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { expect, test } from "vitest";
import { root, scratch } from "./support/command.ts";

const program = `
import { fit, InputError, type Fits } from "firstpass";

const result: Fits = await fit("node_modules/firstpass/specs/examples/dmc.yaml", { subjects: ["1", "2"], threads: 2 });
// @ts-expect-error The types know that a cost is an object.
const wrong: number = result.fits[0].cost;
const refused = await fit({ model: "dcm" }).catch((error: unknown) => error instanceof InputError);
console.log(JSON.stringify({ refused, fits: result.fits }));
`;

const run = (cwd, command, ...args) =>
  execFileSync(command, args, { cwd, encoding: "utf8", stdio: ["ignore", "pipe", "pipe"] });

const sources = {
  "the tarball of npm pack": (folder) => {
    const [{ filename }] = JSON.parse(
      run(root, "npm", "pack", "--json", "--ignore-scripts", "--pack-destination", folder),
    );
    return `./${filename}`;
  },
  "a git URL": () => `git+${pathToFileURL(root).href}`,
};

test.each(Object.keys(sources))("%s gives a command and a typed library", { timeout: 600_000 }, (source) => {
  const folder = scratch({ "package.json": '{"type": "module"}', "program.ts": program });
  run(folder, "npm", "install", sources[source](folder));

  const spec = "node_modules/firstpass/specs/examples/dmc.yaml";
  const { fits } = JSON.parse(
    run(folder, "node_modules/.bin/firstpass", "fit", spec, "--subject", "1,2", "--threads", "2", "--json"),
  );
  expect(fits.map(({ converged }) => converged)).toEqual([true, true]);

  run(
    folder,
    join(root, "node_modules/.bin/tsc"),
    "program.ts",
    "--strict",
    "--module",
    "nodenext",
    "--target",
    "es2022",
  );
  expect(JSON.parse(run(folder, process.execPath, "program.js"))).toEqual({ refused: true, fits });
});
