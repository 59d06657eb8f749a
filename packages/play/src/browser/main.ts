// The playground's one script runs twice: in the page, and in the worker that the page starts for a fit.
import { startApp } from "./app.ts";
import { serveFit } from "./fitting.ts";

if (typeof document === "undefined") serveFit();
else startApp(document.currentScript?.textContent ?? "");
