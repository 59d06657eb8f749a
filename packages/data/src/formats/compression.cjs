// fflate builds its tables as it loads, which takes 10 ms. Only CommonJS can put that off until a synchronous call needs it.
/* global exports, require */
// eslint-disable-next-line @typescript-eslint/no-require-imports -- an import would load it at start-up
exports.compression = () => require("fflate/browser");
