// Bundles the script and the style that every report carries.
import { bundlePage } from "./bundle-page.js";

await bundlePage("packages/report");
