// Lists the public surface, a line for each thing that a user's program may rely on.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { defaultPlugins } from "@firstpass/library/plugins";
import { globSync } from "tinyglobby";
import ts from "typescript";
import { firstpass, root } from "../support/command.ts";

/** The library's exports, and every type that they reach. The types of results are also the command's JSON. */
export function library() {
  const file = ts.createSourceFile(
    "index.d.ts",
    readFileSync(join(root, "dist/index.d.ts"), "utf8"),
    ts.ScriptTarget.Latest,
  );
  const printer = ts.createPrinter({ removeComments: true });
  // The bundler numbers types of the same name, in an order that may change.
  const text = (node) =>
    printer.printNode(ts.EmitHint.Unspecified, node, file).replaceAll(/\$\d+/g, "").replaceAll(/\s+/g, " ");
  return file.statements.flatMap((statement) => {
    if (ts.isExportDeclaration(statement))
      return statement.exportClause.elements.map(({ name }) => `export ${name.text}`);
    if (!statement.members) return text(statement);
    const name = text(statement.name);
    return [...(statement.heritageClauses ?? []), ...statement.members].map((part) => `${name}: ${text(part).trim()}`);
  });
}

export function command() {
  const help = (...verb) => firstpass([...verb, "--help"]).stdout;
  const verbs = [
    ...help()
      .split("Commands:")[1]
      .matchAll(/^ {2}(?!help)(\w+)/gm),
  ].map(([, verb]) => verb);
  return verbs.flatMap((verb) =>
    [...help(verb).matchAll(/^ {2}(?:-\w, )?(--[\w-]+(?: [<[])?)/gm)].map(
      ([, flag]) => `${verb} ${flag.replace(/ .$/, " VALUE")}`,
    ),
  );
}

function keysOf(schema, path) {
  const children = [
    ...Object.entries({ ...schema.properties, ...schema.$defs }),
    ...[schema.additionalProperties, schema.items].filter((one) => typeof one === "object").map((one) => ["*", one]),
  ];
  return [
    path,
    ...(schema.enum ?? []).map((value) => `${path} = ${value}`),
    ...(schema.anyOf ?? schema.oneOf ?? []).flatMap((one) => keysOf(one, path)),
    ...children.flatMap(([key, child]) => keysOf(child, `${path}.${key}`)),
  ];
}

/** The keys of specs and results, and the names and options of all that the built-in plugins supply. */
export function specs() {
  const schemas = globSync("specs/*.schema.json", { cwd: root, absolute: true }).map((file) =>
    JSON.parse(readFileSync(file, "utf8")),
  );
  const supplied = defaultPlugins.flatMap((plugin) =>
    Object.entries(plugin).flatMap(([kind, list]) =>
      kind === "name" ? [] : list.map((one) => [`${kind} ${one.name}`, one]),
    ),
  );
  return [
    ...schemas.flatMap((schema) => keysOf(schema, schema.$id.split(".")[0])),
    ...supplied.flatMap(([name, one]) =>
      one.arguments ? `${name}(${one.arguments.join(", ")})` : keysOf(one.options ?? {}, name),
    ),
  ];
}
