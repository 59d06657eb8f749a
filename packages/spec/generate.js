// Compiles the schemas in specs/ to validators, so that no schema is compiled when the command starts.
import { readFileSync } from "node:fs";
import Ajv from "ajv";
import standaloneCode from "ajv/dist/standalone/index.js";
import { globSync } from "tinyglobby";
import { writeGenerated } from "../../tools/build/generated.js";

const schemas = globSync("specs/*.schema.json")
  .sort()
  .map((file) => JSON.parse(readFileSync(file, "utf8")));
const ajv = new Ajv({
  schemas,
  code: { source: true, esm: true },
  strict: false,
  verbose: true,
  messages: false,
  unicode: false,
  logger: false,
  inlineRefs: false,
  ownProperties: true,
});
const code = standaloneCode(ajv, { specValidator: "spec.schema.json", resultValidator: "result.schema.json" })
  .replaceAll(/export const (\w+) =/g, "export const $1: unknown =")
  .replaceAll('require("ajv/dist/runtime/equal").default', "equal");

const byId = Object.fromEntries(schemas.map((schema) => [schema.$id, schema]));
writeGenerated(
  "packages/spec/src/generated/validators.ts",
  `// @ts-nocheck
const equal = (a, b) => JSON.stringify(a) === JSON.stringify(b);
export const schemas: unknown = ${JSON.stringify(byId)};
${code}\n`,
);
