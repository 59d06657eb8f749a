import { runBundled } from "./bundled.js";

process.exitCode = runBundled("accuracy", 'import "./accuracy.js";', [], "inherit").status;
