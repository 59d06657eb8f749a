const opening = /^\s*(`{3,})\s*\{r(?:[\s,](.*))?\}\s*$/i;
const switchedOff = /\beval\s*=\s*F(ALSE)?\b/;
const switchedOn = /\beval\s*=\s*T(RUE)?\b/;

const computed = /\beval\s*=\s*((?:[^,()]|\([^()]*\))+)/;

/** The header's `params`, as far as each is one plain value. Any other is an unknown value. */
function paramsOf(header: readonly string[]): string {
  const rest = header.slice(header.findIndex((line) => /^params:\s*$/.test(line)) + 1 || header.length);
  const block = rest.slice(
    0,
    [...rest, "end"].findIndex((line) => /^\S/.test(line)),
  );
  const indent = block[0]?.search(/\S/);
  const items = block
    .filter((line) => line.search(/\S/) === indent)
    .flatMap((line) => {
      const [, name, text] = /^\s+([\w.]+):(.*)$/.exec(line) ?? [];
      return name ? [`\`${name}\` = ${literalOf(text.split(" #")[0].trim())}`] : [];
    });
  return items.length > 0 ? `params <- list(${items.join(", ")})` : "";
}

function literalOf(text: string): string {
  if (/^(true|yes|false|no)$/i.test(text)) return /^[ty]/i.test(text) ? "TRUE" : "FALSE";
  if (/^-?\d*\.?\d+$/.test(text)) return text;
  const quoted = /^"([^"\\]*)"$|^'([^']*)'$/.exec(text);
  return quoted || /^[\w./]/.test(text) ? JSON.stringify(quoted?.slice(1).join("") ?? text) : "yaml()";
}

/** The R code of a file. In R Markdown and Quarto all else is blanked, so that lines keep their numbers. */
export function codeOf(file: string, text: string): string {
  const lines = text.replace(/^\uFEFF/, "").split(/\r\n?|\n/);
  if (!/\.(rmd|qmd|rmarkdown)$/i.test(file)) return lines.join("\n");
  const code = lines.map(() => "");
  const header = lines[0].trim() === "---" ? lines.slice(1, lines.indexOf("---", 1)) : [];
  code[0] = paramsOf(header);
  let byDefault = !header.some((line) => /^\s+eval:\s*false\b/.test(line));
  for (let start = 0; start < lines.length; start++) {
    const [, fence, options = ""] = opening.exec(lines[start]) ?? [];
    if (!fence) continue;
    let end = start + 1;
    while (end < lines.length && !lines[end].trim().startsWith(fence)) end++;
    const body = lines.slice(start + 1, end);
    const comments = body.filter((line) => line.trimStart().startsWith("#|")).join("\n");
    const own = `${options} ${comments.replace(/eval:\s*(true|false)/i, (_, flag: string) => `eval=${flag.toUpperCase()}`)}`;
    const condition = switchedOn.test(own) || switchedOff.test(own) ? undefined : computed.exec(options)?.[1];
    if (condition) [code[start], code[end]] = [`if (${condition}) {`, "}"];
    if (condition || switchedOn.test(own) || (byDefault && !switchedOff.test(own))) {
      body.forEach((line, i) => (code[start + 1 + i] = line));
      const [defaults = ""] = /opts_chunk\$set\([^)]*/.exec(body.join(" ")) ?? [];
      byDefault = switchedOn.test(defaults) || (byDefault && !switchedOff.test(defaults));
    }
    start = end;
  }
  return code.join("\n");
}
