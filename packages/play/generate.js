// Bundles the playground's script, with the built-in plugins and their kernels, and its style.
import { bundlePage } from "../report/bundle-page.js";

await bundlePage("packages/play");
