// Makes a clone ready to run: installs if need be (which builds), else builds.
import { execSync } from "node:child_process";
import { existsSync } from "node:fs";

const installed = existsSync("node_modules/.package-lock.json");
execSync(installed ? "npm run build --silent" : "npm ci", { stdio: ["ignore", 2, 2] });
