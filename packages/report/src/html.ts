// One HTML file with everything in it.

/** What bundle-page.js generates. */
export interface Assets {
  readonly script: string;
  /** The script's SHA-256, in base64. */
  readonly hash: string;
  readonly style: string;
}

/**
 * A page that runs its one script on `json`. Its policy forbids every request and every other script. With `computes`
 * the script may compile WebAssembly and start a worker.
 */
export function htmlOf(title: string, json: string, { script, hash, style }: Assets, computes = false): string {
  const policy = [
    "default-src 'none'",
    `script-src 'sha256-${hash}'${computes ? " 'wasm-unsafe-eval'; worker-src blob:" : ""}`,
    "style-src 'unsafe-inline'",
    "img-src data:",
    "base-uri 'none'",
    "form-action 'none'",
  ];
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${policy.join("; ")}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${title.replaceAll(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`)}</title>
<link rel="icon" href="data:,">
<style>${style}</style>
</head>
<body>
<noscript>This page draws its figures with JavaScript. Open it in a browser that allows scripts.</noscript>
<script type="application/json" id="content">${json.replaceAll("<", "\\u003c")}</script>
<script>${script}</script>
</body>
</html>
`;
}
